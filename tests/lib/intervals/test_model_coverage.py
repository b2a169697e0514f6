"""The intervals of the curves that are fitted to surveys and catches."""

import pytest

from capelin_lib import cutoff, logistic, simulate
from tests.lib.intervals.trials import Trial, holds

pytestmark = pytest.mark.audit
STOCK = simulate.population(simulate.Stock(growth=[0.25, 0.35, 0.55] * 16), seed=1)
EXACT = simulate.survey(STOCK, cv=0)


def survey(steps, cv, rng):
    fish = simulate.survey(STOCK, cv=cv, seed=rng)
    return fish[fish.year <= 1972 + steps]


@pytest.mark.parametrize(
    ("years", "sampled", "l50_sd", "runs"),
    [(3, 100, 0.3, 60), (5, 300, 0.3, 40), (10, 3000, 0.3, 25)],
)
def test_the_jack_knife_of_a_fitted_curve(years, sampled, l50_sd, runs):
    fish, truth = EXACT[EXACT.year.between(1999, 1998 + years)], cutoff.logistic_curve(14.5, 0.4)

    def job(rng):
        catch = simulate.winter_catch(
            fish, truth, years=range(2000, 2000 + years), sampled=sampled, l50_sd=l50_sd, seed=rng
        )
        return {"": holds(cutoff.fit_curve(fish, catch).l50_interval, 14.5)}

    design = f"{years} years of {sampled:,} fish; L50 varies by {l50_sd} cm"
    Trial("`cutoff.fit_curve`", design, runs, job).require()


@pytest.mark.parametrize(
    ("years", "sampled", "l50_sd", "runs"), [(5, 300, 0.3, 60), (10, 3000, 0.7, 60)]
)
def test_the_jack_knife_of_a_curve_with_growth(years, sampled, l50_sd, runs):
    fish, truth = EXACT[EXACT.year.between(1999, 1998 + years)], cutoff.logistic_curve(14.5, 0.5)
    winters = {"years": range(2000, 2000 + years), "sampled": sampled, "l50_sd": l50_sd}

    def job(rng):
        catch = simulate.winter_catch(fish, truth, growth=0.4, scatter=0.6, seed=rng, **winters)
        fit = cutoff.fit_growth(fish, catch)
        return {"L50": holds(fit.l50_interval, 14.5), "growth": holds(fit.growth_interval, 0.4)}

    design = f"{years} years of {sampled:,} fish that grow 0.4 cm; L50 varies by {l50_sd} cm"
    Trial("`cutoff.fit_growth`", design, runs, job).require()


@pytest.mark.parametrize(("steps", "cv", "runs"), [(6, 0.05, 25), (20, 0.1, 20)])
def test_the_profile_of_a_pooled_fit(steps, cv, runs):
    def job(rng):
        fit = logistic.fit(survey(steps, cv, rng), None, age=2, years=range(1972, 1972 + steps))
        return {"p2": holds(fit.interval("p2"), 14.5), "p3": holds(fit.interval("p3"), 0.05)}

    # A fit on a bound warns, but sends the reader to its interval. So those runs count too.
    Trial("`logistic.fit`", f"{steps} years, survey CV {cv}", runs, job).require(warned=True)


@pytest.mark.parametrize(("steps", "cv", "runs"), [(3, 0.2, 50), (12, 0.2, 30)])
def test_the_limits_of_a_window(steps, cv, runs):
    def job(rng):
        window = {"all": range(1972, 1972 + steps)}
        fit = logistic.fit_windows(survey(steps, cv, rng), None, windows=window, p1=0.35)
        row = fit.table.iloc[0]
        return {
            name: holds((row[f"{name}_low"], row[f"{name}_high"]), truth)
            for name, truth in {"p2": 14.5, "p3": 0.05}.items()
        }

    design = f"{steps} years, survey CV {cv}"
    Trial("`logistic.fit_windows`", design, runs, job).require(warned=True)
