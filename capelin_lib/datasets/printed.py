"""Tables printed in the papers. ``data/README.md`` gives their sources and corrections."""

import pandas as pd

from capelin_lib._paths import DATA


def cod_repeat_share() -> pd.Series:
    """Share of repeat spawners by age in the 1928 cohort of Northeast Arctic cod."""
    return _read("heino_cod_1928").set_index("age").repeat_share


def nafo_age_composition() -> pd.DataFrame:
    """Table 1: percent at each spawning age in the autumn catch and on next summer's beaches."""
    return _read("nafo_table1").set_index(["autumn_year", "spawning_age"])


def nafo_mortality() -> pd.DataFrame:
    """Table 2: total and spawning mortality by spawning age."""
    return _read("nafo_table2").set_index("spawning_age")


def nafo_catch(*, as_read: bool = False) -> pd.DataFrame:
    """Table 3: millions of fish caught, year by catch age. `as_read` keeps one wrong cell."""
    return _with_corrections(_read("nafo_table3_catch"), "year", as_read)


def nafo_tons_per_hour() -> pd.Series:
    """Table 3, last row: the catch rate of all ages by year."""
    return _read("nafo_table3_cpue").set_index("year").tons_per_hour


def nafo_cpue(*, as_read: bool = False) -> pd.DataFrame:
    """Table 4: thousands of fish an hour, year class by catch age. `as_read` as in Table 3."""
    return _with_corrections(_read("nafo_table4"), "year_class", as_read)


def nafo_apparent_mortality() -> pd.DataFrame:
    """Table 4: Z, year class by the catch age at which the year starts."""
    return (
        _read("nafo_table4")
        .dropna(subset="z")
        .pivot(index="year_class", columns="catch_age", values="z")
    )


def nafo_maturation_rates() -> pd.DataFrame:
    """Table 5: the share that spawns, year class by spawning age."""
    return _read("nafo_table5").pivot(index="year_class", columns="spawning_age", values="rate")


def nafo_maturity_from_length() -> pd.DataFrame:
    """Table 6: length (mm) and percent mature by spawning age and sex."""
    return _read("nafo_table6").set_index("spawning_age")


def nafo_effort() -> pd.Series:
    """Thousands of hours fished by year.

    The paper does not print this. It is Table 3 divided by Table 4 at catch age 3, which leaves
    the other four ages as a check.
    """
    per_hour = nafo_cpue()[3].dropna()
    return (nafo_catch()[3] / per_hour.set_axis(per_hour.index + 3)).rename("effort")


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / "printed" / f"{name}.csv")


def _with_corrections(cells: pd.DataFrame, rows: str, as_read: bool) -> pd.DataFrame:
    cells["value"] = cells.as_read if as_read else cells.corrected.fillna(cells.as_read)
    return cells.pivot(index=rows, columns="catch_age", values="value")
