"""Each method takes its sample, and returns a maturing biomass (kt) and two 95% limits.

With no generator, the sample is the expected one, free of noise, and there are no limits.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from capelin_lib import cpue, cutoff, gulland, logistic, ogives, simulate
from capelin_lib._checks import Floats
from capelin_lib.trial._flaws import Flaws
from capelin_lib.trial._hauls import HAUL_SD, length_groups, share_in_haul
from capelin_lib.trial._stock import AGES, STOCK, by_age, by_length, first_years, population
from capelin_lib.trial._warnings import held_back

# The trial's design, which is our choice. Chapter 11 shows how the years and hauls matter.
YEARS = 8
HAULS = 100
_FISH = 3000
_CV = 0.2  # of the surveys and the catch rates
_RESAMPLES = 30  # few, for speed; Student's t allows for that
_Rng = np.random.Generator | None


def _stages(flaws: Flaws, rng: _Rng, years: int = YEARS, hauls: int = HAULS) -> list[float]:
    stock = _unmarked(flaws.marks_missed, years)
    maturing, every = stock.maturing.sum(axis=(0, 1)), stock.total.sum(axis=(0, 1))
    if rng is None:
        ripe = every * _staged_as_maturing(maturing / every, flaws)
        cells = np.array([every - ripe, ripe]).clip(0)
        counts = (1e7 * cells / cells.sum()).round()
        mature, length = np.nonzero(counts)
        ogive = ogives.fit(stock.lengths[length], mature, counts=counts[mature, length])
        return [float(by_length(ogive(stock.lengths)))]

    haul = np.arange(_FISH) % hauls
    length = length_groups(every, haul, rng)
    share = share_in_haul(maturing / every, rng.normal(0, HAUL_SD, hauls))[haul, length]
    staged = rng.random(_FISH) < _staged_as_maturing(share, flaws)
    ogive = ogives.fit(stock.lengths[length], staged, haul=haul)
    best = float(by_length(ogive(stock.lengths)))
    # Cholesky's factor, unlike the default, gives the same draws on every machine.
    centre = [ogive.intercept, ogive.slope]
    draws = rng.multivariate_normal(centre, ogive.covariance, 400, method="cholesky")
    shares = special.expit(draws[:, :1] + draws[:, 1:] * stock.lengths)
    return [best, *np.quantile(by_length(shares), [0.025, 0.975])]


def _marks(flaws: Flaws, rng: _Rng, years: int = YEARS) -> list[float]:
    by_onset = first_years(years).maturing_by_onset.sum(axis=(0, 2))
    first, every = np.diag(by_onset), by_onset.sum(axis=1)
    marked = (every - first) * (1 - flaws.marks_missed) + first * flaws.marks_imagined
    counts = _sample(np.array([every - marked, marked])[:, 1:], rng)
    ratio, ages = 1 / _assumed_survival(flaws), pd.Index(population().ages[1:])

    def biomass(counts: Floats) -> float:
        shares = counts[1] / counts.sum(axis=0).clip(1e-9)
        # A few old fish with no repeater among them would make the whole ogive 0.
        for age in np.flatnonzero(counts[1, 1:] == 0) + 1:
            shares[age] = shares[age - 1]
        found = gulland.ogive(
            pd.Series(shares, ages),
            jj=ratio,
            jf=ratio,
            fr=1 + flaws.first_survival_overrated,
            oldest_mature=1 - flaws.oldest_doubted,
        )
        return float(by_age(found.to_numpy()[: len(AGES)], flaws.mean_weights))

    best = biomass(counts)
    if rng is None:
        return [best]
    # Each resample goes all the way to a biomass, since the ages' limits cannot be added up.
    resamples = rng.multinomial(_FISH, counts.ravel() / _FISH, _RESAMPLES)
    with held_back():
        resampled = [biomass(again.reshape(counts.shape)) for again in resamples]
    return _with_limits(best, float(np.std(resampled, ddof=1)), _RESAMPLES)


def _catch_rates(flaws: Flaws, rng: _Rng, years: int = YEARS) -> list[float]:
    rates = simulate.catch_rates(
        first_years(years), cv=_CV if rng else 0, selectivity=_gear(flaws), seed=rng or 0
    ).dropna()
    elapsed = np.add.outer(rates.index.to_numpy(), rates.columns.to_numpy()) - STOCK.first_year
    logs, n = np.log(rates.to_numpy()) + elapsed * np.log1p(flaws.creep), len(rates)
    # The geometric mean of the year classes, and then of all but each one: the jack-knife.
    rows = np.vstack([logs.mean(axis=0), (logs.sum(axis=0) - logs) / (n - 1)])
    table = pd.DataFrame(np.exp(rows), columns=rates.columns)

    def biomass(part: pd.DataFrame) -> Floats:
        found = cpue.maturation_rates(
            part,
            m=12 * np.ravel(STOCK.mortality)[0] * (1 + flaws.mortality_overrated),
            s=-np.log(_assumed_survival(flaws)),
            full_age=STOCK.oldest + 2,  # past the last, so that `start` decides
            start=dict.fromkeys(part.index, 1 - flaws.oldest_doubted),
        )
        return by_age(found.to_numpy()[:, : len(AGES)], flaws.mean_weights)

    best = float(biomass(table.iloc[:1])[0])
    if rng is None:
        return [best]
    with held_back():
        return _with_limits(best, np.sqrt(n - 1) * biomass(table.iloc[1:]).std(), n)


def _winter_catch(flaws: Flaws, rng: _Rng, years: int = YEARS) -> list[float]:
    # Without noise every year gives the same curve, and under three there is no jack-knife to pay.
    years = years if rng else 2
    stock, seen = _unmarked(flaws.marks_missed, years), _survey(flaws, rng, years)
    kept = (stock.maturing * _gear(flaws)(stock.lengths, None))[:, 1:]
    growing = flaws.growth * kept[..., :-1]
    kept[..., :-1] -= growing
    kept[..., 1:] += growing
    cells = pd.MultiIndex.from_product(
        [stock.years + 1, stock.ages[1:] + 1, stock.lengths], names=["year", "age", "length"]
    )
    catch = pd.DataFrame({"number": np.ravel([_sample(year, rng) for year in kept])}, cells)
    fitted = cutoff.fit_curve(seen, catch.reset_index())
    return [_logistic(l50, fitted.intensity) for l50 in (fitted.l50, *(fitted.l50_interval or ()))]


def _disappearance(flaws: Flaws, rng: _Rng, years: int = YEARS) -> list[float]:
    p1 = np.ravel(STOCK.intensity)[0] * (1 + flaws.intensity_overrated)
    windows = {"all": population().years[: years - 1]}
    found = logistic.fit_windows(_survey(flaws, rng, years), None, windows=windows, p1=p1)
    if rng is None:
        return [_logistic(found.estimates.p2.iloc[0], p1)]
    return [_logistic(found.table[name].iloc[0], p1) for name in ("p2", "p2_low", "p2_high")]


#: By what each reads: the methods of chapters 2 to 6.
METHODS: Mapping[str, Callable[..., list[float]]] = MappingProxyType(
    {
        "Stages": _stages,
        "Marks": _marks,
        "Catch rates": _catch_rates,
        "Winter catch": _winter_catch,
        "Disappearance": _disappearance,
    }
)


@lru_cache(maxsize=8)
def _unmarked(missed: float, years: int) -> simulate.Population:
    return first_years(years).never_spawned(missed=missed)


def _sample(cells: Floats, rng: _Rng) -> Floats:
    """Counts of fish, drawn in proportion to `cells`."""
    shares = cells / cells.sum()
    if rng is None:
        return _FISH * shares
    # Fish by fish, so that one seed gives nearly the same sample under a slightly different flaw.
    drawn = rng.choice(shares.size, _FISH, p=shares.ravel())
    drawn = drawn.astype(np.intp)  # in the page, an index has 32 bits
    return np.bincount(drawn, minlength=shares.size).reshape(shares.shape).astype(float)


def _survey(flaws: Flaws, rng: _Rng, years: int) -> pd.DataFrame:
    stock = _unmarked(flaws.marks_missed, years)
    seen = simulate.survey(stock, cv=_CV if rng else 0, seed=rng or 0)
    return seen.assign(number=seen.number * np.where(seen.age == 2, 1 - flaws.young_unseen, 1))


def _gear(flaws: Flaws) -> Callable[..., Any]:
    most = max(1, (1 - flaws.gear) ** 16)  # the lengths span under 16 cm, so no chance is above 1
    return lambda length, age: (1 - flaws.gear) ** (21 - length) / most


def _staged_as_maturing(share: Floats, flaws: Flaws) -> Floats:
    return share * (1 - flaws.unripe) + (1 - share) * flaws.falsely_ripe


def _assumed_survival(flaws: Flaws) -> float:
    return STOCK.spawner_survival * (1 + flaws.survival_overrated)


def _with_limits(best: float, error: float, n: int) -> list[float]:
    """Student's limits, from a standard error that rests on `n` values."""
    margin = float(special.stdtrit(n - 1, 0.975) * error)
    return [best, best - margin, best + margin]


def _logistic(l50: float, intensity: float) -> float:
    return float(by_length(cutoff.logistic_curve(l50, intensity)(population().lengths)))
