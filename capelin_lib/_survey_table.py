"""A checked table of fish by year, age and length, as arrays."""

import inspect
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capelin_lib import _checks as check
from capelin_lib._checks import Floats
from capelin_lib._maturity import is_missing_code
from capelin_lib.errors import InputError


@dataclass(frozen=True)
class Cube:
    """`number` and `weight` are indexed by year, age and length. A cell with no row holds 0."""

    years: NDArray[np.int64]
    ages: NDArray[np.int64]
    lengths: Floats
    number: Floats
    weight: Floats

    def shares(self, curve: Any) -> Floats:
        """A maturation curve's values, by age and length."""
        length, age = np.meshgrid(self.lengths, self.ages)
        try:
            inspect.signature(curve).bind(length, age)
        except TypeError:
            raise InputError(
                f"The curve is {curve!r}; give a function of length and age, such as "
                "cutoff.knife_edge(14) or lambda length, age: length > 14."
            ) from None
        values = np.broadcast_to(curve(length, age), length.shape)
        return check.numbers(
            values, "The curve", check.SHARE, lambda i: f"{length.flat[i]:g} cm, age {age.flat[i]}"
        )

    def tidy(self, **values: Floats) -> pd.DataFrame:
        keys = [self.years, self.ages, self.lengths]
        index = pd.MultiIndex.from_product(keys, names=["year", "age", "length"])
        return pd.DataFrame({name: v.ravel() for name, v in values.items()}, index).reset_index()


def warn_unless_cm(lengths: Floats, name: str) -> None:
    if not 2 < np.median(lengths) < 60:
        check.warn(
            f"Lengths in {name} run from {lengths.min():g} to {lengths.max():g}, and are taken as "
            "cm. If they are mm or metres, convert them."
        )


def cube(table: pd.DataFrame, name: str = "survey", *, weighed: bool = False) -> Cube:
    """Check a tidy table. With `weighed`, every cell that has fish must have a weight."""
    rules = {"year": check.COUNT, "age": check.COUNT, "length": check.POSITIVE}
    keys = check.columns(table, name, rules)
    labels, positions = zip(*(np.unique(key, return_inverse=True) for key in keys), strict=True)
    shape = tuple(len(label) for label in labels)

    def place(row: int) -> str:
        return f"year {keys[0][row]:g}, age {keys[1][row]:g}, length {keys[2][row]:g}"

    cells = np.ravel_multi_index(positions, shape)
    if (twice := np.flatnonzero(pd.Index(cells).duplicated())).size:
        raise InputError(f"{name} has two rows for {place(twice[0])}; sum them, or drop one.")
    warn_unless_cm(labels[2], name)
    number, weight = np.zeros((2, *shape))
    (counted,) = check.columns(table, name, {"number": check.NOT_NEGATIVE}, place)
    number.flat[cells] = counted
    if weighed:
        rows = np.flatnonzero(counted > 0)
        (weight.flat[cells[rows]],) = check.columns(
            table.iloc[rows], name, {"weight": check.POSITIVE}, lambda i: place(rows[i])
        )
        if (coded := rows[is_missing_code(weight.flat[cells[rows]])]).size:
            raise InputError(
                f"weight in {name} at {place(coded[0])} is {weight.flat[cells[coded[0]]]:g}, "
                "a code for a missing value. Supply a weight."
            )
    return Cube(labels[0].astype(np.int64), labels[1].astype(np.int64), labels[2], number, weight)
