"""Growth and the curve, fitted together. The catches are made fish by fish, with no equation."""

import numpy as np
import pandas as pd
import pytest

from capelin_lib import cutoff, datasets, simulate
from capelin_lib.equations.cutoff_growth import after_growth
from capelin_lib.errors import CapelinWarning, InputError

YEARS = cutoff.CATCH_YEARS
STOCK = simulate.Stock(growth=np.random.default_rng(0).uniform(0.3, 0.45, 48))
SURVEY = simulate.survey(simulate.population(STOCK, seed=0), cv=0)
CURVE = cutoff.logistic_curve(14.5, 0.5)
CATCH = simulate.winter_catch(SURVEY, CURVE, years=YEARS[:3], growth=0.3, scatter=0.4)


def caught(l50, growth, scatter, age_gap=0):
    rng, winters = np.random.default_rng(1), []
    for year in YEARS:
        autumn = SURVEY[(SURVEY.year == year - 1) & (SURVEY.age >= 2)]
        fish = autumn.sample(20_000, replace=True, weights="number", random_state=rng)
        matures_at = rng.logistic(l50 - age_gap * (fish.age > 2), 1 / (4 * 0.5))
        fish = fish[fish.length > matures_at]
        length = fish.length + rng.uniform(-0.25, 0.25, len(fish))
        length += rng.normal(growth, scatter, len(fish))
        group, age = np.floor(2 * length) / 2 + 0.25, (fish.age + 1).clip(upper=4)
        winters.append(pd.DataFrame({"year": year, "age": age, "length": group}))
    return pd.concat(winters).value_counts().rename("number").reset_index()


@pytest.mark.parametrize(("growth", "sd"), [(0.3, 0), (-0.2, 0.1), (0.8, 0.6)])
def test_growing_the_groups_is_growing_each_fish(growth, sd):
    rng, edges = np.random.default_rng(0), np.arange(10, 20.1, 0.5)
    fish = rng.uniform(14, 14.5, 10**6) + rng.normal(growth, sd, 10**6)
    midpoints = edges[:-1] + 0.25
    shares = after_growth(1.0 * (midpoints == 14.25), midpoints, 0.5, growth, sd)
    assert shares == pytest.approx(np.histogram(fish, edges)[0] / 10**6, abs=0.002)


@pytest.mark.parametrize(
    ("l50", "growth", "scatter"), [(14, 0.5, 0.6), (14.6, 0.46, 0.3), (15.3, 0, 0.6), (14, 0.8, 0)]
)
def test_the_fit_recovers_the_curve_and_the_growth(l50, growth, scatter):
    found = cutoff.fit_growth(SURVEY, caught(l50, growth, scatter))
    assert (found.l50, found.growth) == pytest.approx((l50, growth), abs=0.1)
    assert (found.intensity, found.scatter) == pytest.approx((0.5, scatter), abs=0.1)
    assert found(found.l50) == pytest.approx(0.5)


def test_ignoring_real_growth_overstates_l50_and_predicts_worse():
    catch = caught(14, 0.5, 0.3)
    free, held = cutoff.fit_growth(SURVEY, catch), cutoff.fit_growth(SURVEY, catch, growth=0)
    assert held.l50 > 14.4
    assert held.growth_interval == (0, 0)
    assert (held.misplaced > free.misplaced).all()


def test_a_gap_between_the_ages_is_told_from_growth():
    found = cutoff.fit_growth(SURVEY, caught(15, 0.4, 0.4, age_gap=1), age_gap=None)
    assert (found.l50, found.growth, found.age_gap) == pytest.approx((15, 0.4, 1), abs=0.1)
    assert found([found.l50, found.l50 - found.age_gap], [2, 4]) == pytest.approx([0.5, 0.5])


def test_with_no_growth_it_is_the_plain_fit():
    catch = simulate.winter_catch(SURVEY, CURVE, years=YEARS, l50_sd=0.3)
    plain, held = (
        cutoff.fit_curve(SURVEY, catch),
        cutoff.fit_growth(SURVEY, catch, growth=0, scatter=0),
    )
    assert held.l50_interval == pytest.approx(plain.l50_interval, abs=0.01)


def test_a_winter_is_scored_by_a_fit_that_has_not_seen_it():
    usual = simulate.winter_catch(SURVEY, CURVE, years=YEARS[:2], sampled=None)
    odd = simulate.winter_catch(SURVEY, cutoff.logistic_curve(16, 0.5), years=[2002], sampled=None)
    found = cutoff.fit_growth(SURVEY, pd.concat([usual, odd]), growth=0, scatter=0)
    expected = simulate.winter_catch(SURVEY, CURVE, years=[2002], sampled=None)
    gaps = (odd.number - expected.number).groupby([odd.age > 3, odd.length]).sum()
    assert found.misplaced[2002] == pytest.approx(gaps.abs().sum() / 2, abs=0.001)


@pytest.mark.parametrize(
    ("held", "l50", "growth", "misplaced"),
    [
        ({"growth": 0, "scatter": 0}, 15.34, 0, 0.155),
        ({"growth": 0.46, "scatter": 0}, 14.64, 0.46, 0.199),
        ({}, 15.35, -0.05, 0.132),
    ],
)
def test_check_values_from_separate_code(real_data, held, l50, growth, misplaced):
    catch = datasets.barents_winter_catch().query("year in @YEARS and age >= 3")
    found = cutoff.fit_growth(datasets.barents_survey(), catch, **held)
    assert (found.l50, found.growth) == pytest.approx((l50, growth), abs=0.02)
    assert found.misplaced.mean() == pytest.approx(misplaced, abs=0.001)


@pytest.mark.parametrize(
    ("catch", "held", "words"),
    [
        (CATCH[CATCH.year < 2002], {}, "3 catch years"),
        (CATCH, {"growth": 5}, "Is it in cm"),
        (CATCH, {"scatter": -1}, "scatter"),
        (CATCH, {"age_gap": np.nan}, "age_gap"),
        (CATCH[CATCH.age == 3], {"age_gap": None}, "older ones"),
        (CATCH.assign(length=CATCH.length + 20), {}, "no surveyed fish could reach"),
    ],
)
@pytest.mark.filterwarnings("ignore::capelin_lib.errors.CapelinWarning")
def test_input_that_can_give_no_answer_is_refused(catch, held, words):
    with pytest.raises(InputError, match=words):
        cutoff.fit_growth(SURVEY, catch, **held)


def test_a_growth_beyond_the_search_is_warned_of():
    with pytest.warns(CapelinWarning) as warned:
        cutoff.fit_growth(SURVEY, CATCH.assign(length=CATCH.length + 4))
    assert any("limit (growth 3 cm)" in str(warning.message) for warning in warned)


def test_simulated_fish_gain_the_growth_and_the_scatter():
    fish = pd.DataFrame({"year": 2000, "age": 2, "length": [15.25, 15.75], "number": [1, 0]})
    catch = simulate.winter_catch(fish, CURVE, years=[2001], sampled=10**5, growth=0.3, scatter=0.6)
    lengths = np.repeat(catch.length, catch.number)
    # Spreading the fish within a group, and grouping them again, each add a width squared over 12.
    assert (lengths.mean(), lengths.var()) == pytest.approx((15.55, 0.36 + 0.25 / 6), abs=0.01)
    with pytest.raises(InputError, match="number sampled"):
        simulate.winter_catch(fish, CURVE, years=[2001], sampled=None, scatter=0.6)
