from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from capelin_lib import cutoff, quota, simulate
from capelin_lib.errors import CapelinWarning, InputError

RULE = quota.Assumptions()
QUICK = replace(RULE, simulations=4000)
any_size = pytest.mark.filterwarnings("ignore:maturing is .* taken as kt")


@any_size
@pytest.mark.parametrize("maturing", [800, 1723, 1e9])  # the last shows that there is no ceiling
def test_closed_form_without_cod(maturing):
    rule = replace(RULE, appetite=0, simulations=400_000)
    worst = stats.lognorm(np.sqrt(np.log(1.04)), scale=maturing * np.exp(-0.33)).ppf(0.05)
    assert quota.advise(maturing, rule).quota + 200 == pytest.approx(worst, rel=0.003)


@any_size
def test_hungry_cod_eat_their_appetite():
    rule = replace(QUICK, survey_cv=0, cod_cv=0, mortality=0, appetite=300, half_saturation=1)
    assert quota.spawners(1e6, 100, rule)[0] == pytest.approx(1e6 - 400, abs=0.1)


@any_size
@settings(max_examples=40)
@given(st.floats(0, 5000), st.floats(0, 500), st.floats(0.01, 0.4), st.floats(0, 0.4))
def test_more_fish_or_more_risk_never_lowers_the_quota(maturing, more, risk, bolder):
    base = quota.advise(maturing, replace(QUICK, risk=risk)).quota
    assert quota.advise(maturing + more, replace(QUICK, risk=risk)).quota >= base - 1e-4
    assert quota.advise(maturing, replace(QUICK, risk=risk + bolder)).quota >= base - 1e-4


def test_the_quota_is_the_largest_safe_catch_and_holds_in_fresh_winters():
    advice = quota.advise(1723, seed=1)
    assert advice.risk <= 0.05 < np.mean(quota.spawners(1723, advice.quota + 0.001, seed=1) < 200)
    fresh = np.mean(quota.spawners(1723, advice.quota, seed=2) < 200)
    assert fresh == pytest.approx(0.05, abs=3 * np.sqrt(2 * 0.05 * 0.95 / 50_000))


@pytest.mark.parametrize("maturing", [0, 150, 545, 900])
def test_zero_where_no_fishing_also_fails(maturing):
    advice = quota.advise(maturing)
    assert (advice.quota, advice.risk > 0.05) == (0, True)


def test_the_defaults_give_the_official_figures_for_2018():
    advice = quota.advise(1723)
    assert (advice.quota, np.median(quota.spawners(1723, 0))) == pytest.approx((205, 636), abs=0.5)
    assert advice.median == pytest.approx(462, rel=0.02)  # not used in the calibration


def test_calibration_recovers_known_cod():
    truth = replace(QUICK, appetite=900, half_saturation=700)
    figures = {
        "unfished_median": np.median(quota.spawners(2000, 0, truth)),
        "advice": quota.advise(2000, truth).quota,
    }
    found = quota.calibrate(2000, **figures, assumptions=QUICK)
    assert (found.appetite, found.half_saturation) == pytest.approx((900, 700), rel=0.02)


@pytest.mark.parametrize("name", ["survey_cv", "cod_cv"])
def test_calibration_finds_a_known_cv(name):
    truth = replace(QUICK, appetite=900, **{name: 0.45})
    median, advice = np.median(quota.spawners(2000, 0, truth)), quota.advise(2000, truth).quota
    found = quota.calibrate(
        2000, unfished_median=median, advice=advice, assumptions=QUICK, vary=name
    )
    assert (found.appetite, getattr(found, name)) == pytest.approx((900, 0.45), rel=0.002)
    assert replace(found, appetite=900, **{name: 0.45}) == truth


def test_the_retrospective_uses_last_autumns_survey_and_curve():
    survey = simulate.survey(simulate.population(seed=1))
    curves = {"taken": cutoff.knife_edge(14), "true": {1981: cutoff.knife_edge(15)}}
    rows = quota.retrospective(survey, curves, [1982], QUICK).loc[1982]
    long = survey.query("year == 1981 and age > 1 and length > 15")
    assert rows.maturing["true"] == pytest.approx(long.number @ long.weight)
    assert rows.risk["taken"] == 0.05 < rows.risk["true"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: quota.advise(-1), "maturing is -1"),
        (lambda: quota.advise(np.nan), "maturing is missing"),
        (lambda: quota.spawners(1000, -5), "catch is -5"),
        (lambda: quota.Assumptions(survey_cv=-0.2), "survey_cv is -0.2"),
        (lambda: quota.Assumptions(cod_cv=30), "cod_cv is 30"),
        (lambda: quota.Assumptions(risk=5), "risk is 5"),
        (lambda: quota.Assumptions(risk=0), "risk is 0"),
        (lambda: quota.Assumptions(catch_shares=(0.5, 0.3, 0.7)), "sum to 1"),
        (
            lambda: quota.calibrate(500, unfished_median=636, advice=205, assumptions=QUICK),
            "No cod",
        ),
        (lambda: quota.calibrate(1723, unfished_median=636, advice=205, vary="risk"), "vary"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_too_few_simulations_warn():
    with pytest.warns(CapelinWarning, match="too few"):
        quota.Assumptions(simulations=100)
