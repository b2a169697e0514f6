"""Beyond the thesis: take a supposed winter's growth off the catch."""

import numpy as np
import pandas as pd

from capelin_lib import _checks as check
from capelin_lib._survey_table import cube
from capelin_lib.errors import InputError


def remove_growth(catch: pd.DataFrame, growth: float) -> pd.DataFrame:
    """The catch at its autumn lengths, if every fish has since grown by `growth` cm.

    Parameters
    ----------
    catch
        A row for each catch ``year``, catch ``age`` and ``length`` (cm), with ``number`` in any
        unit.
    growth
        The winter's growth, in cm.

    Returns
    -------
    pandas.DataFrame
        A catch table with the same columns.

    Notes
    -----
    See chapter 5. To estimate the growth, and not suppose it, use `fit_growth`.

    Fish are taken to lie evenly within a length group, so a part of a group's width moves that part
    of its fish to the group below. The table gains the shorter groups that this needs.

    References
    ----------
    The correction is ours. Seal's thesis checks for growth in its Figure 21.

    Examples
    --------
    >>> catch = pd.DataFrame({"year": 2001, "age": 3, "length": [15.25, 15.75], "number": [0, 10]})
    >>> remove_growth(catch, 0.1).set_index("length").number.round(1).to_dict()
    {14.75: 0.0, 15.25: 2.0, 15.75: 8.0}
    """
    growth, fish = check.number(growth, "growth", check.NOT_NEGATIVE), cube(catch, "catch")
    if len(fish.lengths) < 2:
        raise InputError("The catch needs two length groups or more, to show how wide they are.")
    width = np.diff(fish.lengths).min()
    whole, part = divmod(growth / width, 1)
    if fish.lengths[0] <= (whole + 1) * width:
        raise InputError(f"A growth of {growth:g} leaves the shortest fish no length. Is it in cm?")
    check.usual(growth, "growth", "cm in one winter", high=3)
    cells = fish.tidy(number=fish.number)
    moved = pd.concat(
        cells.assign(length=(cells.length - groups * width).round(6), number=cells.number * share)
        for groups, share in [(whole, 1 - part), (whole + 1, part)]
    )
    return moved.groupby(["year", "age", "length"])[["number"]].sum().reset_index()
