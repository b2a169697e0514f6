"""The NAFO paper on maturation from catch rates.

A table's tolerance is half its last digit, plus the effect of the rounding of its inputs.
"""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from capelin_lib import cpue
from capelin_lib.datasets import printed
from capelin_lib.errors import CapelinWarning
from capelin_lib.ledger._entry import Entry, Paper, rounding_effect

PAPER = Paper("nafo")
OTHER_INPUTS = Paper("nafo", inputs="other")
ARITHMETIC = Paper("nafo", kind="arithmetic")
CATCH_RATES = "Table 4: the catch rates"
MATURATION = "Table 5: the maturation rates"
HALF_DIGIT = 0.005
HAND_SOLVED = (
    "The cause is unknown. The paper does not say how closely it solved its two equations; "
    "we solve them exactly."
)


def entries() -> Iterator[Entry]:
    yield from _table_2()
    yield from _table_4()
    yield from _table_5()
    yield from _table_6()
    yield from _figures()
    yield from _text()


def _rates(catch_rates: pd.DataFrame | None = None, **assumed: Any) -> pd.DataFrame:
    catch_rates = printed.nafo_cpue() if catch_rates is None else catch_rates
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CapelinWarning)  # the rows below report the caps
        return cpue.maturation_rates(catch_rates, **assumed)


def _cells(table: pd.DataFrame) -> Iterator[tuple[Any, Any, float]]:
    for row in table.index:
        for column, value in table.loc[row].dropna().items():
            yield row, column, value


def _like(table: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(values, table.index, table.columns)


def _table_2() -> Iterator[Entry]:
    table, finding = printed.nafo_mortality(), "Table 2: the mortalities"
    for age in table.index:
        mean = (table.z_canada[age] + table.z_ussr[age]) / 2
        item = f"Table 2: mean Z, ages {age}-{age + 1}"
        yield ARITHMETIC.on(finding).number(item, table.z_mean[age], mean, 2 * HALF_DIGIT)
    for age in table.index:
        implied = (1 - np.exp(0.3 - table.z_mean[age])) / (1 - np.exp(-table.s[age]))
        yield OTHER_INPUTS.on(finding).lacking(
            f"Table 2: S at age {age}",
            float(table.s[age]),
            "It needs a maturation rate from a 1974 manuscript, which the paper does not print. "
            f"The printed S implies {implied:.2f}.",
        )


def _table_4() -> Iterator[Entry]:
    paper = ARITHMETIC.on(CATCH_RATES)
    catch, effort = printed.nafo_catch(as_read=True), printed.nafo_effort()
    table = printed.nafo_cpue(as_read=True)
    ours = cpue.catch_rates(catch, effort)
    causes: Mapping[tuple[int, int], str] = {
        (1973, 2): "Table 3 reads 5,540.0, where 5,554 would fit. One of the two is misprinted.",
        (1973, 4): "A misprint in our copy: the Z values beside it also give 86.53, which we use.",
        (1973, 5): "A misprint in our copy: Table 3 reads 581.1 for 518.1, which we use.",
        (
            1974,
            2,
        ): "One in the last digit, as if cut off and not rounded. The hours are our estimate.",
    }
    for year_class, age, value in _cells(table.drop(columns=3)):
        year, mine = year_class + age, ours[age][year_class]
        # Rounding of this catch, and of the two age-3 cells that give the year's effort.
        slack = 0.05 / catch[age][year] + 0.05 / catch[3][year] + HALF_DIGIT / table[3][year - 3]
        yield paper.number(
            f"Table 4: CPUE from Table 3, year class {year_class}, age {age}",
            value,
            mine,
            HALF_DIGIT + mine * slack,
            cause=causes.get((year_class, age), "The cause is unknown."),
        )
    table = printed.nafo_cpue()
    z = cpue.apparent_mortality(table)
    slack = rounding_effect(lambda x: cpue.apparent_mortality(_like(table, x)), table, HALF_DIGIT)
    for year_class, age, value in _cells(printed.nafo_apparent_mortality()):
        item = f"Table 4: Z, year class {year_class}, ages {age}/{age + 1}"
        mine, tolerance = z[age][year_class], HALF_DIGIT + slack[age][year_class]
        if value == 0:  # a tolerance cannot be judged against 0
            item, value, mine = f"{item}, as exp(Z)", 1, np.exp(mine)
        mended = year_class == 1973 and age in (3, 4)
        note = "With the catch rate at age 4 that Table 3 gives, 86.53." if mended else ""
        yield paper.number(item, value, mine, tolerance, note)


def _table_5() -> Iterator[Entry]:
    paper, table = PAPER.on(MATURATION), printed.nafo_cpue().loc[:1973]
    ours = _rates(table)
    slack = rounding_effect(lambda x: _rates(_like(table, x)), table, HALF_DIGIT)
    for year_class, age, value in _cells(printed.nafo_maturation_rates()):
        item, mine = f"Table 5: year class {year_class}, age {age}", ours[age][year_class]
        if mine == value == 1:
            capped = "Both are capped at 1, so any method that gave more than 1 would agree."
            yield paper.lacking(item, value, capped, mine)
        else:
            tolerance = HALF_DIGIT + slack[age][year_class]
            yield paper.number(item, value, mine, tolerance, cause=HAND_SOLVED)
    for age, mean in {3: 0.22, 4: 0.64, 5: 0.77, 6: 0.89}.items():
        tolerance = HALF_DIGIT + slack[age].mean()
        yield paper.number(f"Table 5: mean, age {age}", mean, ours[age].mean(), tolerance)


def _table_6() -> Iterator[Entry]:
    table, finding = printed.nafo_maturity_from_length(), "Table 6: maturity from length"
    # Where the sexes have the same value, their mean tests nothing.
    for age in table.index[table.male_percent != table.female_percent]:
        mean = (table.male_percent[age] + table.female_percent[age]) / 2
        item = f"Table 6: sexes combined, age {age}, %"
        yield ARITHMETIC.on(finding).number(item, table.combined_percent[age], mean, 0.5)
    yield OTHER_INPUTS.on(finding).lacking(
        "Table 6: percent mature by sex",
        "8 values",
        "They are read from ogives published elsewhere, which the paper does not print.",
    )


def _figures() -> Iterator[Entry]:
    def scaled_s(factor: float) -> dict[int, float]:
        return {age: factor * s for age, s in cpue.SPAWNING_MORTALITY.items()}

    base = _rates().loc[1970:1973]
    cases: list[tuple[str, dict[str, Any], int, int]] = [
        ("Figure 2: M less a third", {"m": 0.2}, 10, 17),
        ("Figure 2: M plus a third", {"m": 0.4}, -8, -14),
        ("Figure 3: S less a third", {"s": scaled_s(2 / 3)}, 16, 18),
        ("Figure 3: S plus a third", {"s": scaled_s(4 / 3)}, -8, -10),
    ]
    paper = PAPER.on("Figures 2 and 3: the effect of errors in M and S")
    rounding = (
        "The paper does not say whether it took these from rates rounded to two decimals, as in "
        f"Table 5. A step of 0.01 is up to {1 / base[3].min():.0f}% of a rate at age 3, and a "
        "tolerance that allowed for it would pass almost anything."
    )
    largest = 0.0
    for title, assumed, least, most in cases:
        rates = _rates(**assumed).loc[1970:1973]
        change = 100 * (rates / base - 1)
        largest = max(largest, change.abs().max().max())
        exact = sorted(change[3], key=abs)
        rounded = sorted(100 * (rates[3].round(2) / base[3].round(2) - 1), key=abs)
        age = " The text names no age for S. We take age 3, as for M." if "s" in assumed else ""
        for end, shown, i in [("smallest", least, 0), ("largest", most, -1)]:
            note = f"{rounding} From rounded rates ours is {rounded[i]:.1f}.{age}"
            yield paper.lacking(f"{title}, {end} change at age 3, %", float(shown), note, exact[i])
        size = change.abs().mean().loc[3:6]
        yield paper.claim(
            f"{title}, effect by age",
            "grows towards younger ages",
            ", ".join(f"{value:.1f}%" for value in size),
            size.is_monotonic_decreasing,
            "Means of the four year classes, ages 3 to 6.",
        )
    yield paper.claim(
        "Abstract: the error in a rate, against 33% in M or S",
        "considerably less",
        f"at most {largest:.0f}%",
        largest < 2 / 3 * 100 / 3,
        "Taken to mean under two thirds as large, in every year class and at every age.",
    )


def _text() -> Iterator[Entry]:
    table, rates = printed.nafo_cpue(), _rates()
    peaks = table.dropna(subset=[2, 3, 4]).idxmax(axis=1)
    yield ARITHMETIC.on(CATCH_RATES).claim(
        "Text: the catch rate peaks at catch age 3",
        "in nearly all year classes",
        f"in {(peaks == 3).sum()} of {len(peaks)}",
        (peaks != 3).sum() <= 1,
        "Of the year classes seen at ages 2, 3 and 4.",
    )
    best = table[[2, 3, 4]].idxmax()
    yield ARITHMETIC.on(CATCH_RATES).claim(
        "Text: the year class with the highest catch rates at ages 2-4",
        "1973",
        ", ".join(str(year_class) for year_class in best.unique()),
        (best == 1973).all(),
    )
    yield PAPER.on(MATURATION).claim(
        "Abstract: the share mature at age 4",
        "most",
        f"{rates[4].mean():.0%}",
        rates[4].mean() > 0.5,
    )
    tons = printed.nafo_tons_per_hour()
    yield ARITHMETIC.number("Text: highest over lowest catch rate", 5, tons.max() / tons.min(), 0.5)
    truth = rates.mean()
    fished = cpue.project(truth, f=0.3).cpue.to_frame().T.set_axis([0])
    bias = (_rates(fished).loc[0] - truth).loc[3:6]
    yield OTHER_INPUTS.claim(
        "Discussion: the bias from ignoring fishing mortality",
        "positive",
        f"{bias.min():+.3f} to {bias.max():+.3f}",
        np.all(bias.to_numpy() > 0),
        "On a simulated year class with the mean rates and F = 0.3.",
    )
    yield OTHER_INPUTS.lacking(
        "Text: the share of the 1978-79 catch that was maturing",
        "over 99%",
        "The samples are unpublished.",
    )
    yield OTHER_INPUTS.lacking(
        "Discussion: the change in the population for 1% in a rate",
        "2.8%",
        "It comes from a sequential population model that the paper does not give.",
    )
