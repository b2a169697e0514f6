"""The Barents Sea capelin survey and catch."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from capelin_lib import simulate
from capelin_lib.datasets._loading import load

_FILES = ["cap.dat", "catch.dat"]
_AGES = ["1", "2", "3", "4", "5"]


def barents_survey(*, allow_simulated: bool = False) -> pd.DataFrame:
    """The autumn acoustic survey, 1972-2019: a row for each year, age and length group.

    ``length`` is the group's midpoint in cm, ``number`` is in billions of fish, and ``weight`` is
    the mean in grams, so number times weight is biomass in thousand tonnes.

    - The file's own mean lengths are 0 in 1982 and in places in 2012-16. We use the group number.
    - Its sum and biomass columns disagree with its ages in 2018. We use the ages in all years.
    - One group in 2004 has fish but no weight. It gets the median of that group's other years.
    - Its weights are by length alone, so all ages at a length have the same one.

    >>> barents_survey(allow_simulated=True).columns.tolist()
    ['year', 'age', 'length', 'number', 'weight']
    """
    return load(_FILES, _read_survey, lambda: simulate.survey(stand_in_stock()), allow_simulated)


def barents_catch(*, allow_simulated: bool = False) -> pd.DataFrame:
    """Catch of capelin under 14 cm, in billions: a row for each year, calendar month and age.

    The file's twelve columns run from October to December and then from January to September,
    all within the row's year, whatever their headers say.

    >>> barents_catch(allow_simulated=True).columns.tolist()
    ['year', 'month', 'age', 'number']
    """
    return load(_FILES, _read_catch, lambda: stand_in_stock().catch.copy(), allow_simulated)


@cache
def stand_in_stock() -> simulate.Population:
    """A stock with booms and collapses, fished in its early years."""
    fishing = np.where(np.arange(48) < 14, 0.01, 0)
    return simulate.population(simulate.Stock(fishing=fishing), seed=1972)


def _read_survey(path: Path, _: Path) -> pd.DataFrame:
    raw = pd.read_csv(path, sep=r"\s+")
    raw["length"] = 4.75 + 0.5 * raw["length.group"]
    weight = raw["meanweight(g)"]
    usual = weight.where(weight > 0).groupby(raw["length"]).transform("median")
    raw["weight"] = weight.mask((weight == 0) & (raw[_AGES].sum(axis=1) > 0), usual)
    tidy = raw.melt(["year", "length", "weight"], _AGES, "age", "number").astype({"age": int})
    columns = ["year", "age", "length", "number", "weight"]
    return tidy[columns].sort_values(columns[:3], ignore_index=True)


def _read_catch(_: Path, path: Path) -> pd.DataFrame:
    raw = pd.read_csv(path, sep=r"\s+").set_index(["year", "age"])
    raw = raw.set_axis([10, 11, 12, *range(1, 10)], axis=1).reset_index()
    tidy = raw.melt(["year", "age"], None, "month", "number").astype({"month": int})
    columns = ["year", "month", "age", "number"]
    return tidy[columns].sort_values(columns[:3], ignore_index=True)
