import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from capelin_lib import datasets, forecast, simulate
from capelin_lib.equations.forecast_checking import crps
from capelin_lib.errors import CapelinWarning, DataUnavailableError, InputError
from capelin_lib.ledger import _lewis
from capelin_lib.ledger._findings.forecast import _quantile_noise
from capelin_lib.plots import forecast as plots

RAW = simulate.forecast_series(seed=1)
TABLE = forecast.prepare(RAW, range(2003, 2016))


def test_check_values_from_the_real_series():
    # The recorded results are themselves tested against a fresh run.
    found, scores = datasets.recorded("forecast"), datasets.recorded("checking")
    for name, (mean, sd) in {
        "alpha": (-1.04, 3.21),
        "beta": (0.62, 0.23),
        "delta": (17.21, 9.57),
        "eta": (1.67, 0.32),
        "theta": (0.28, 0.20),
    }.items():
        assert [found[f"{name}: mean"], found[f"{name}: sd"]] == pytest.approx(
            [mean, sd], abs=0.005 + 0.03 * sd
        )
    for year, kt in {2017: (100, 51, 200), 2018: (147, 46, 457), 2019: (202, 78, 509)}.items():
        assert [found[f"{year}: {end}"] for end in ("median", "low", "high")] == pytest.approx(
            kt, rel=0.03
        )
    table = {
        "CSAM3": (24.1, 0.60, 0.67, 29.3),
        "CSAM2": (26.1, 0.75, 0.62, 30.5),
        "CSAM1": (30.6, 0.64, 0.48, 34.2),
        "AM1": (32.2, 0.93, 0.47, 36.7),
        "CS0": (33.4, 0.73, 0.36, 36.2),
        "AM0": (33.3, 0.91, 0.17, 36.1),
    }
    for model, expected in table.items():
        ours = [scores[f"{model}: {key}"] for key in ("mean_deviance", "mse", "r2", "dic")]
        assert (np.abs(np.subtract(ours, expected)) <= [0.2, 0.015, 0.015, 0.35]).all(), model


def test_a_linear_model_has_its_closed_form():
    ols = sm.OLS(TABLE.ln_biomass, sm.add_constant(TABLE[["larvae", "condition"]])).fit()
    draws = forecast.fit("CSAM1", TABLE, seed=1, draws=20_000).draws
    free = 13 - 3 - 1  # a flat prior on sigma costs one degree of freedom
    assert stats.kstest(ols.ssr / draws.sigma**2, stats.chi2(free).cdf).pvalue > 0.001
    slope = stats.t(free, ols.params["larvae"], ols.bse["larvae"] * np.sqrt(10 / free))
    assert stats.kstest(draws.beta, slope.cdf).pvalue > 0.001


@pytest.mark.audit
@pytest.mark.parametrize("priors", ["analysis", "text"])
def test_the_dome_agrees_with_an_independent_sampler(priors):
    y, larvae, ice, condition = TABLE[["ln_biomass", "larvae", "ice", "condition"]].to_numpy().T

    def log_posterior(x):
        alpha, beta, delta, eta, theta, sigma = x.T[..., None]
        inside = (
            (delta > 0)
            & (delta < 100)
            & (eta > 0)
            & (sigma > 0)
            & ((eta < 3.65) | (priors == "analysis"))
        )
        mean = alpha + beta * larvae + delta * ice * (1 - ice / eta) + theta * condition
        density = (-np.log(abs(sigma)) - (y - mean) ** 2 / sigma**2 / 2).sum(axis=1, keepdims=True)
        density -= (alpha**2 + beta**2 + theta**2) / 2e4
        if priors == "analysis":
            density += 10.5 * np.log(abs(eta)) - 5.7 * eta
        return np.where(inside, density, -np.inf)[:, 0]

    emcee = pytest.importorskip("emcee")
    start = np.random.default_rng(1).normal([0, 0.5, 15, 1.6, 0.3, 0.7], 0.05, (200, 6))
    sampler = emcee.EnsembleSampler(200, 6, log_posterior, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(1).get_state()), 5000)
    theirs = sampler.get_chain(discard=1500, flat=True)
    ours = forecast.fit("CSAM3", TABLE, seed=1, priors=priors, draws=50_000).draws
    for share in (0.1, 0.5, 0.9):
        np.testing.assert_allclose(
            (theirs < ours.quantile(share).to_numpy()).mean(axis=0), share, atol=0.03
        )


@pytest.mark.audit
def test_simulation_based_calibration():
    priors = forecast.Priors(coefficient_sd=2, sigma_max=1, delta_max=10, eta_gamma=(11.5, 5.7))
    rng, ranks = np.random.default_rng(1), []
    for _ in range(400):
        alpha, beta, theta = rng.normal(0, 2, 3)
        delta, eta, sigma = rng.uniform(0, 10), rng.gamma(11.5, 1 / 5.7), rng.uniform(0, 1)
        mean = (
            alpha
            + beta * TABLE.larvae
            + delta * TABLE.ice * (1 - TABLE.ice / eta)
            + theta * TABLE.condition
        )
        fit = forecast.fit(
            "CSAM3",
            TABLE.assign(ln_biomass=rng.normal(mean, sigma)),
            seed=rng,
            priors=priors,
            draws=499,
        )
        ranks.append(
            ((fit.draws < [alpha, beta, delta, eta, theta, sigma]).sum() + rng.random(6)) / 500
        )
    assert min(stats.kstest(column, "uniform").pvalue for column in np.transpose(ranks)) > 0.01 / 6


def test_the_grid_widens_for_a_far_dome_and_a_tiny_error():
    y = 10 * TABLE.ice * (1 - TABLE.ice / 12) + np.random.default_rng(1).normal(0, 1e-4, 13)
    priors = forecast.Priors(eta_gamma=(11.5, 5.7))  # the first grid ends near 6
    draws = forecast.fit("AM0", TABLE.assign(ln_biomass=y), seed=1, priors=priors).draws
    assert (draws.eta.mean(), draws.sigma.median()) == (
        pytest.approx(12, abs=0.02),
        pytest.approx(1e-4, rel=0.6),
    )


def test_an_exact_fit_warns():
    with pytest.warns(CapelinWarning, match="could not hold"):
        forecast.fit("CS0", TABLE.assign(ln_biomass=5 + TABLE.larvae), seed=1)


def test_cs1_recovers_a_zooplankton_effect():
    raw = simulate.forecast_series(years=400, zooplankton=0.4, condition=0, delta=0, seed=1)
    found = forecast.fit("CS1", forecast.prepare(raw, raw.index[2:]), seed=1).summary()
    for name, truth in {"beta": 0.6, "gamma": 0.4, "sigma": 0.6}.items():
        assert abs(found["mean"][name] - truth) < 3 * found["sd"][name] < 0.12


def test_leave_one_out_is_least_squares_press():
    ols = sm.OLS(TABLE.ln_biomass, sm.add_constant(TABLE.larvae)).fit()
    found = forecast.leave_one_out("CS0", TABLE, seed=1, draws=20_000)
    np.testing.assert_allclose(
        found.observed - found.predicted, ols.get_influence().resid_press, atol=0.02
    )


def test_years_without_a_survey_are_predicted():
    gap = TABLE.assign(ln_biomass=TABLE.ln_biomass.mask(TABLE.larvae == TABLE.larvae.median()))
    predicted = forecast.fit("CS0", gap, seed=1).predict()
    assert (len(predicted), predicted.isna().sum().sum()) == (13, 0)


def test_extrapolation_warns():
    with pytest.warns(CapelinWarning, match="extrapolates for larvae in 2030"):
        forecast.fit("CS0", TABLE, seed=1).predict(pd.DataFrame({"larvae": [4]}, [2030]))


def test_a_rolling_forecast_cannot_see_the_future():
    spoiled = RAW.copy()
    spoiled.loc[2015:, ["biomass", "condition"]] *= 5
    spoiled.loc[2014:, ["larvae", "zooplankton"]] *= 5
    spoiled.loc[2016:, "ice_day"] = 300
    a, b = (forecast.rolling(raw, [2015], since=2003, seed=1) for raw in (RAW, spoiled))
    pd.testing.assert_frame_equal(a[["median", "low", "high"]], b[["median", "low", "high"]])


def test_crps_of_a_normal():
    sample = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    exact = 2 * stats.norm.cdf(1) - 1 + 2 * stats.norm.pdf(1) - np.pi**-0.5
    assert crps(sample, 1) == pytest.approx(exact, abs=1e-4)


def test_lags():
    larvae = RAW.larvae.loc[2001:2013]
    np.testing.assert_allclose(TABLE.larvae, stats.zscore(larvae, ddof=1))
    np.testing.assert_allclose(TABLE.condition, stats.zscore(RAW.condition.loc[2002:2014], ddof=1))
    assert TABLE.ice[2010] == RAW.ice_day[2010] / 100


def test_condition_has_a_line_for_each_age_and_drops_larvae():
    fish = pd.MultiIndex.from_product(
        [[1, 2], [1, 2], [7, 10, 15]], names=["year", "age", "length"]
    ).to_frame(index=False)
    fish["weight"] = (
        0.005 * fish.age * fish.length**3 * np.where(fish.year == 1, 1.1, 1 / 1.1)
    ).mask(fish.length == 7, 50)
    assert forecast.relative_condition(fish).tolist() == pytest.approx([1.1, 1 / 1.1])


def test_late_ice_is_ignored():
    charts = pd.DataFrame({"year": 2000, "day": [60, 80, 100, 200], "latitude": [49, 47, 48, 43]})
    assert forecast.ice_retreat(charts).to_dict() == {2000: 80}


@pytest.mark.parametrize(
    ("model", "table", "message"),
    [
        ("CSAM4", TABLE, "'CSAM4'; choose from"),
        ("CSAM3", TABLE.drop(columns="ice"), "no column ice"),
        ("CSAM3", TABLE.drop(columns="ln_biomass"), "ln_biomass"),
        ("CSAM3", TABLE[:5], "needs 7 years"),
        ("CSAM3", TABLE.assign(larvae=0), "larvae is 0 in every"),
        ("CSAM3", TABLE.assign(condition=TABLE.larvae), "copy"),
        ("CSAM3", TABLE.assign(ln_biomass=np.exp(TABLE.ln_biomass)), "natural logarithm"),
        ("CSAM3", TABLE.assign(ice=100 * TABLE.ice), "divided by 100"),
        ("CSAM3", TABLE.assign(ice=TABLE.ice.drop(2005)), "ice in table at year 2005 is missing"),
    ],
)
def test_bad_input_is_named(model, table, message):
    with pytest.raises(InputError, match=message):
        forecast.fit(model, table, seed=1)


@pytest.mark.parametrize(("shape", "p"), [(stats.norm(), 0.5), (stats.expon(), 0.025)])
def test_a_quantiles_noise_is_that_of_repeated_samples(shape, p):
    samples = shape.rvs((1000, 1000), random_state=1)
    repeated = np.quantile(samples, p, axis=1).std()
    noise = _quantile_noise(pd.Series(samples.ravel()), p)
    assert noise / np.sqrt(1000) == pytest.approx(repeated, rel=0.1)


def test_no_tolerance_is_as_large_as_its_printed_value(monkeypatch):
    monkeypatch.setattr(_lewis._findings, "current", lambda t: (datasets.recorded(t), "recorded"))
    rows = [row for row in _lewis.entries() if row.tolerance is not None]
    assert rows
    assert [row.item for row in rows if row.tolerance >= abs(row.printed)] == []


@pytest.mark.parametrize("revised", [False, True])
def test_the_stand_in_has_the_surveys_limits_and_its_mark(monkeypatch, revised):
    def missing(name):
        raise DataUnavailableError(name)

    monkeypatch.setattr("capelin_lib.datasets._loading.locate", missing)
    plain = datasets.newfoundland(allow_simulated=True, revised=revised)
    full = datasets.newfoundland(allow_simulated=True, revised=revised, intervals=True)
    assert list(plain) == ["biomass", "larvae", "condition", "ice_day"]
    assert datasets.is_simulated(plain)
    surveys = full.dropna(subset="biomass")
    assert surveys.index[-1] == (2022 if revised else 2019)
    assert surveys.biomass.between(surveys.biomass_low, surveys.biomass_high).all()


def test_the_revision_replaces_biomass_and_nothing_else():
    try:
        earlier, later = datasets.newfoundland(), datasets.newfoundland(revised=True)
    except DataUnavailableError:
        pytest.skip("needs the real files")
    assert [earlier.biomass[2015], round(later.biomass[2015])] == [661, 367]
    drivers = ["larvae", "condition", "ice_day"]
    pd.testing.assert_frame_equal(earlier[drivers], later.loc[:2021, drivers])
    assert later.loc[2022, drivers].isna().all()


def test_the_prior_drawn_is_the_one_fitted():
    fit = forecast.fit("CSAM3", TABLE, seed=1)
    panels = {f.axes[0].get_xlabel(): f.axes[0] for f in plots.prior_and_posterior(fit)}
    assert list(panels) == list(fit.draws)
    x, density = panels["eta"].lines[0].get_data()
    np.testing.assert_allclose(density, 5.7**11.5 * x**10.5 * np.exp(-5.7 * x) / math.gamma(11.5))
    np.testing.assert_allclose(panels["delta"].lines[0].get_ydata(), 1 / 100)


def test_a_sample_is_drawn_without_its_burn_in_under_the_scaled_density():
    chains = np.tile(np.append(50, np.linspace(-5, 5, 20)), (2, 1))
    _, histogram = plots.sampling(chains, lambda x: -(x**2) / 2 - 1000, burn_in=1)
    x, density = histogram.axes[0].lines[0].get_data()
    assert x.max() == 5
    np.testing.assert_allclose(density, np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi), rtol=1e-4)
    with pytest.raises(InputError, match="burn_in is 21"):
        plots.sampling(chains, abs, burn_in=21)


def test_the_long_run_means_interval_is_a_regressions_on_a_constant():
    raw = simulate.forecast_series(seed=1)
    found = forecast.rolling(raw, [2008], since=2003, names=[], seed=1, draws=100_000)
    past = forecast.prepare(raw, range(2003, 2008)).ln_biomass.dropna().to_numpy()
    theirs = sm.OLS(past, np.ones(len(past))).fit().get_prediction([1]).conf_int(True, 0.2)[0]
    ours = found.loc[("long-run mean", 2008), ["low", "high"]].to_numpy(float)
    assert ours == pytest.approx(theirs, abs=0.02 * np.ptp(theirs))


def test_the_dome_that_is_drawn_is_the_fits_own_expectation():
    table = forecast.prepare(simulate.forecast_series(seed=1), range(2003, 2016))
    fit = forecast.fit("CSAM3", table, seed=1)
    drawn = plots.dome_rows(fit).dropna(subset="Surveys")
    usual = table.dropna(subset="ln_biomass").assign(larvae=0.0, condition=0.0)
    expected = np.median(fit.expected(usual), axis=0)
    assert drawn["Dome"].to_numpy() == pytest.approx(expected, abs=0.006)
