"""Each number among the README's findings, by a route that shares no code with the book's."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from capelin_lib import datasets
from capelin_lib._paths import ROOT
from capelin_site.cli import main
from tests.book.test_findings_quota import cost_of_14_cm, misses_in_other_years, sheet_for_2024
from tests.lib.ledger.test_counts import count_findings

WINTERS = [*range(2000, 2004), *range(2009, 2015)]
COD = [{"half_saturation": 200}, {}]  # the keener ones, and those of 2018
LENGTHS = np.arange(5.25, 22, 0.5)


def bullets(heading):
    section = (ROOT / "README.md").read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    return section.split("\n- ")[1:]


def stated(heading, place):
    """The numbers in one of the README's bullets, less that of its chapter."""
    words = re.sub(r"\(chapter \d+\)", "", bullets(heading)[place]).replace(",000", "000")
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", words)]


def finding(place):
    return stated("What the book finds", place)


def test_there_are_four_findings_at_most():
    assert len(bullets("What the book finds")) <= 4


def by_winter_age_and_length(fish, lag):
    """The two ages are 2 at the survey, and all that are older."""
    cells = np.zeros((len(WINTERS), 2, len(LENGTHS)))
    for row in fish.itertuples():
        if row.year + 1 - lag in WINTERS and row.age - lag >= 2:
            place = WINTERS.index(row.year + 1 - lag), int(row.age - lag > 2)
            cells[place][np.abs(LENGTHS - row.length).argmin()] += row.number
    return cells


def fit_to_the_winter_catch(*free):
    """L50 and then the `free` ones, of growth and scatter. Each group is 25 lengths that grow."""
    survey = by_winter_age_and_length(datasets.barents_survey(), 0)
    caught = by_winter_age_and_length(datasets.barents_winter_catch(), 1)
    caught /= caught.sum(axis=(1, 2), keepdims=True)
    starts = LENGTHS[:, None, None] + np.linspace(-0.24, 0.24, 25)[:, None]
    edges = np.append(LENGTHS - 0.25, 22)

    def misfit(guess):
        l50, slope, growth, scatter = *guess, *(0, 0.01)[len(free) :]
        reach = stats.norm.cdf(edges, starts + growth, abs(scatter)).mean(axis=1)
        leaving = survey / (1 + np.exp(slope * (l50 - LENGTHS)))
        predicted = leaving @ np.diff(reach) / leaving.sum(axis=(1, 2), keepdims=True)
        return -(caught * np.log(predicted + 1e-9)).sum()

    found = optimize.minimize(misfit, [14, 1, *free], method="Nelder-Mead", tol=1e-3)
    return found.x[0], *found.x[2:]


def test_the_length_at_which_half_mature(real_data):
    rule, low, high = finding(0)
    fits = [fit_to_the_winter_catch(*free) for free in ([], [0.4], [0.4, 0.5])]
    lengths = [l50 for l50, *_ in fits]
    assert (round(min(lengths), 1), np.ceil(10 * max(lengths)) / 10) == (low, high)
    assert all(growth < (low - rule) / 4 for _, growth, *_ in fits[1:])


def test_the_cost_of_counting_from_14_cm(real_data):
    found = pd.concat(cost_of_14_cm(**cod) for cod in COD)
    times, years = found.quota_by_14 / found.quota_by_truth, found.added_by_14
    ends = [round(end) for end in (times.min(), times.max(), years.min(), years.max())]
    assert finding(1) == [14, 1981, 2019, *ends, 100]


def test_the_surveys_uncertainty_sets_the_quota():
    found = pd.DataFrame(sheet_for_2024(**cod) for cod in COD)
    doubts, better = (100 * found.survey_cv).round(-1), 1000 * found["quota_at_cv_0.2"].round(-1)
    assert finding(2) == [1000 * found.quota.mean().round(), 2024, *doubts, 20, *better]


def test_the_count_of_the_papers_findings(ledger_rows, monkeypatch, capsys):
    monkeypatch.setattr("capelin_lib.ledger.entries", lambda: ledger_rows)
    main(["reproduce", "--json"])
    counts = count_findings(capsys.readouterr().out).values()
    assert finding(3) == [n for one in counts for n in (sum(one.values()), *one.values())]


def test_how_far_the_quota_model_misses(real_data):
    found = misses_in_other_years()
    model, fished, share, every, *over_all = stated("Limits", 0)
    assert (fished, every) == (14, 24)
    # The page's quotas are from random winters, which leaves them uncertain by 1% or 2%.
    assert [model, share, *over_all] == pytest.approx([*found["fished"], *found["all"]], rel=0.02)
