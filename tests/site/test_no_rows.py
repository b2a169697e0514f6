"""The recorded run holds our results, and no stretch of a third-party table at any scale."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from capelin_lib import datasets
from capelin_lib._book import recording
from capelin_lib._paths import DATA
from capelin_lib.teaching import table

# Five weights in whole grams are matched by chance by any list of small counts. Seven are not.
RUN, RUN_OF_FISH = 5, 7


def shapes(values, length):
    """Each run of positive values, as the logarithms of their ratios, which no scale changes."""
    if len(values) < length:
        return np.empty((0, length - 1))
    runs = sliding_window_view(np.asarray(values, dtype=float), length)
    return np.diff(np.log(runs[(runs > 0).all(axis=1)]))


def telling_runs(columns, length):
    theirs = np.vstack([shapes(column, length) for column in columns])
    # A run with a step of 0, or of a simple ratio, also turns up by chance.
    simple = np.log(np.divide.outer(np.arange(1, 11), np.arange(1, 11))).ravel()
    telling = (abs(theirs[..., None] - simple) > 0.003).all(axis=2).sum(axis=1) >= RUN - 1
    return KDTree(theirs[telling])


@pytest.fixture
def copies(real_data):
    tables = [datasets.barents_survey(), datasets.barents_winter_catch(), datasets.barents_catch()]
    columns = [rows.number for fish in tables for _, rows in fish.groupby(["year", "age"])]
    weights = datasets.capelin_individuals().weight.fillna(0)
    trees = {RUN: telling_runs(columns, RUN), RUN_OF_FISH: telling_runs([weights], RUN_OF_FISH)}

    def count(text):
        numbers = [float(n) for n in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text)]
        # A printed column has the numbers of the other columns between its own.
        ours = [numbers[i::step] for step in range(1, 7) for i in range(step)]
        found = 0
        for length, tree in trees.items():
            runs = np.vstack([shapes(column, length) for column in ours])
            found += np.isfinite(tree.query(runs, p=np.inf, distance_upper_bound=5e-4)[0]).sum()
        return found

    return count


def test_no_recorded_page_holds_rows(copies):
    pages = {path.stem: recording.read(path) for path in DATA.glob("recorded/pages/*.json")}
    assert len(pages) > 5
    assert [name for name, page in pages.items() if copies(json.dumps(page.outputs))] == []


def test_printed_rows_and_their_shares_would_be_noticed(copies):
    rows = datasets.barents_survey().query("year == 2008 and age == 2")
    assert copies(table(rows, index=False).html)
    assert copies(json.dumps(pd.Series(100 * rows.number / rows.number.sum()).round(4).tolist()))
    assert copies(table(datasets.capelin_individuals()[["length", "weight"]].head(30)).html)
