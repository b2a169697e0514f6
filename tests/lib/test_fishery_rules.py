"""A rule means what it says for one future."""

import itertools
import random
from functools import lru_cache, partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from capelin_lib import fishery, quota
from capelin_lib.errors import CapelinWarning, InputError


def scores(rule):
    return fishery.run(rule, futures=200, years=20, seed=0).scores().mean()


def quotas(rule, futures=30):
    return fishery.run(rule, futures=futures, years=12).quota


@pytest.mark.parametrize(
    ("rule", "catch"),
    [
        (lambda m: 0.1 * m * (not np.any(m < 500)), 116.82),
        (lambda m, last_catch: 0.05 * m + 0.5 * np.mean([last_catch, 0.1 * m]), 113.02),
        (lambda m: np.ma.masked_where(m < 1000, 0.2 * m).filled(0), 208.00),
    ],
)
def test_the_catch_is_that_of_one_future_at_a_time(rule, catch):
    assert scores(rule).catch == pytest.approx(catch, abs=0.005)


def assigning(m):
    allowed = 0.1 * m
    allowed[m < m.mean()] = 0
    return allowed


@pytest.mark.parametrize(
    "mixing",
    [
        lambda m: 0.1 * np.minimum(m, np.quantile(m, 0.99)),
        lambda m: 0.1 * np.maximum(m, np.quantile(m, 0.01)),
        lambda m: 0.1 * np.sort(m),
        lambda m: 0.1 * m / len(m),
        lambda m: 0.1 * np.max(m),
        lambda m: 0.1 * m * ~(m < 0),
        assigning,
    ],
)
def test_no_future_sees_another(mixing):
    assert quotas(mixing) == pytest.approx(quotas(lambda m: 0.1 * m))


def smoothed(last, m, largest=max):
    return 0.5 * last + 0.5 * largest(0.2 * (m - 500), 0)


class Smooth:
    def __init__(self, largest=max):
        self.last, self.largest = 0, largest

    def __call__(self, m):
        self.last = smoothed(self.last, m, self.largest)
        return self.last


LAST = 0


def in_a_global(m):
    global LAST
    LAST = smoothed(LAST, m)
    return LAST


def in_a_closure():
    last = 0

    def rule(m):
        nonlocal last
        last = smoothed(last, m)
        return last

    return rule


PAST = [0]


def in_a_global_list(m):
    PAST.append(smoothed(PAST[-1], m))
    return PAST[-1]


def in_a_list(m, past=[0]):  # noqa: B006
    past.append(smoothed(past[-1], m))
    return past[-1]


@pytest.mark.parametrize(
    "rule",
    [
        Smooth(),
        Smooth(np.maximum),
        Smooth().__call__,
        in_a_global,
        in_a_global_list,
        lambda m: in_a_global(m),
        in_a_closure(),
        in_a_list,
        partial(in_a_list, past=[0]),
    ],
)
def test_each_future_has_its_own_memory_in_every_run(rule):
    assert scores(rule).catch == pytest.approx(134.68, abs=0.005)
    assert quotas(rule, futures=1)[0] == pytest.approx(quotas(Smooth())[0])


@pytest.mark.parametrize("noise", [lambda: 1, np.random.default_rng(0).random])
def test_a_memory_that_cannot_be_copied_is_refused_with_an_example_that_runs(noise):
    class Shared:
        last = 0

        def __init__(self):
            self.noise = noise

        def __call__(self, m):
            Shared.last = 0.9 * Shared.last + 0.01 * float(m)
            return Shared.last * self.noise()

    with pytest.raises(InputError, match="has a memory") as refusal:
        quotas(Shared())
    exec(str(refusal.value).partition("object:")[2], {"fishery": fishery})


def test_a_memory_in_an_iterator_or_behind_a_cache_is_refused():
    years = (year for year in itertools.count())
    for rule in (lambda m: next(years) % 7, lru_cache(maxsize=0)(in_a_closure())):
        with pytest.raises(InputError, match="has a memory"):
            quotas(rule)


def test_a_rule_that_takes_notes_still_fills_them():
    notes = []

    def rule(year):
        notes.append(year[0])
        return 0 * year

    quotas(rule)
    assert notes == list(range(1, 13))


def test_a_random_rule_keeps_its_draws():
    rng = np.random.default_rng(1)
    drawn = quotas(lambda m: rng.random(m.shape))
    assert pytest.approx(np.random.default_rng(1).random((12, 30))) == drawn.T


RNG, FROZEN = np.random.default_rng(2), stats.norm(1, 0.001)


class Noisy:
    def __call__(self, m):
        return 0.1 * np.mean(m) * RNG.normal(1, 0.001)


@pytest.mark.parametrize(
    "rule",
    [
        lambda m: 0.1 * np.mean(m) * RNG.normal(1, 0.001, np.shape(m)),
        lambda m: 0.1 * m * RNG.normal(1, 0.001),
        lambda m: 0.1 * m * random.gauss(1, 0.001),
        lambda m: 0.1 * m * FROZEN.rvs(),
        lambda m, kept={"rng": [RNG]}: 0.1 * m * kept["rng"][0].normal(1, 0.001),
        Noisy(),
    ],
)
def test_a_little_noise_changes_a_rule_a_little_and_each_future_draws_its_own(rule):
    outcome = fishery.run(rule, futures=30, years=12)
    noise = outcome.quota / (0.1 * outcome.survey_maturing)
    assert noise == pytest.approx(1, abs=0.01)
    assert np.unique(noise.round(12)).size > 350


def test_draws_that_cannot_be_repeated_are_allowed_with_a_warning():
    with pytest.warns(CapelinWarning, match="make the generator once"):
        assert np.unique(quotas(lambda m: np.random.default_rng().random())).size == 30 * 12


def test_a_large_table_is_not_copied_for_each_future():
    table = np.arange(100_000.0)

    def rule(m):
        return table[int(m)] / 10 + (id(table) not in original)

    original = {id(table)}
    outcome = fishery.run(rule, futures=30, years=12)
    assert outcome.quota == pytest.approx(outcome.survey_maturing.astype(int) / 10)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda recruitment: 0.8 * recruitment, "name it 'recruits'"),
        (lambda catch: 0.1 * catch, "name it 'last_catch'"),
        (lambda Year: Year, "name it 'year'"),
        (lambda m, lastcatch=0: 0.1 * m + lastcatch, "name it 'last_catch'"),
        (lambda m: 200_000, "in tonnes"),
        (lambda m: 100 * m, "in tonnes"),
        (lambda m: 0.4 * np.maximum(m - 200_000, 0), "in tonnes"),
    ],
)
def test_a_likely_slip_brings_a_warning(rule, message):
    with pytest.warns(CapelinWarning, match=message):
        quotas(rule)


def test_ordinary_names_are_quiet_and_tonnes_are_not():
    for rule in (lambda b: b / 9, lambda mature: mature / 9, lambda m, max_catch=9: m / max_catch):
        assert quotas(rule) == pytest.approx(quotas(lambda maturing: maturing / 9))
    assert scores(lambda recruits: 0.8 * recruits).risk == pytest.approx(0.531, abs=0.0005)
    with pytest.warns(CapelinWarning, match="not tonnes"):
        fishery.run(fishery.no_fishing, futures=2, years=2).scores(blim=68_000)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda m: np.ma.masked_where(m < 1000, 0.2 * m), r"masked.*filled\(0\)"),
        (lambda m: (0.1 * m, True), "returned a tuple"),
        (lambda m: (1, 2), "returned a tuple"),
        (lambda m: quota.advise(m), r"Return its \.quota"),
        (lambda m: "100", "returned a str"),
        (lambda m: None, "returned nothing"),
    ],
)
def test_what_is_not_a_quota_is_named(rule, message):
    with pytest.raises(InputError, match=message):
        quotas(rule, futures=2)


def test_a_rules_own_error_reaches_its_writer():
    with pytest.raises(NameError, match="shore"):
        quotas(lambda m: shore * m)  # noqa: F821


@pytest.mark.parametrize(
    "given",
    [
        {1: 300, 2: 0, 3: 150},
        {3: 150, 1: 300, 2: 0},
        pd.Series({3: 150, 1: 300, 2: 0}),
        pd.DataFrame([[300, 0, 150]], columns=[1, 2, 3]),
        pd.DataFrame({"year": [2, 1, 3], "quota": [0, 300, 150]}),
        pd.DataFrame({"kt": [300, 0, 150]}),
        iter([300, 0, 150]),
    ],
)
def test_play_takes_quotas_by_year(given):
    assert fishery.play(given, history=0).quota.dropna().to_dict() == {1: 300, 2: 0, 3: 150}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (itertools.repeat(0), "shorter list"),
        ({1: 300, 3: 150}, "each from 1"),
        (pd.Series({1: 300, 3: 150}), "jumps from year 1 to 3"),
        ({300, 150}, "must be a list"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 4]}), "columns a, b"),
    ],
)
def test_play_refuses_what_is_unclear(given, message):
    with pytest.raises(InputError, match=message):
        fishery.play(given)


def test_cycles_finds_the_years_in_a_table():
    series = {"north": [3000, 500, 300, 2000, 400], "south": [2000] * 5}
    table = pd.DataFrame(series, range(2001, 2006))
    shuffled = table.iloc[[1, 3, 0, 2, 4]]
    for given in (series, table, table.T, shuffled, shuffled.rename_axis("Year").reset_index()):
        assert fishery.cycles(given).collapses.to_dict() == {"north": 2, "south": 0}
    for given in (table.north.to_dict(), shuffled.north, table[["north"]].to_numpy()):
        assert fishery.cycles(given).collapse_years.tolist() == [1.5]
    with pytest.warns(CapelinWarning, match="years across"):
        fishery.cycles(pd.DataFrame(table.to_numpy()))
