"""The limits of a profile likelihood, the bootstrap's resamples, and allowances for few hauls."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from scipy import optimize, sparse, special

from capelin_lib._checks import Floats
from capelin_lib._profile import profile_limit
from capelin_lib.ogives._sample import Sample

_CELLS_AT_ONCE = 2_000_000  # bounds the bootstrap's memory
# The plain bootstrap is much too narrow under the first, and a little under the second:
# docs/intervals.md has the coverage.
FEW_HAULS, ENOUGH_HAULS = 10, 15


def profile_limits(
    log_likelihood: Callable[[float, float], float],
    best: float,
    slope: float,
    step: float,
    drop: float,
) -> tuple[float, float]:
    """The quantiles at which the best slope's log-likelihood has fallen by `drop`, or infinity."""
    floor = log_likelihood(best, slope) - drop

    def excess(quantile: float) -> float:
        # Far from the best quantile only a flatter curve can fit, so start flatter there.
        guess = slope / (1 + abs(slope * (quantile - best)))
        found = optimize.minimize_scalar(lambda b: -log_likelihood(quantile, b), bracket=(0, guess))
        return floor + float(found.fun)

    def limit(direction: int) -> float:
        outwards = best + direction * step * 2.0 ** np.arange(40)
        return profile_limit(excess, best, outwards, otherwise=direction * np.inf, within=1e-8)

    return limit(-1), limit(1)


def effective_units(sample: Sample, variance: Floats) -> float:
    """How many equal hauls, or else fish, would tell as much as these: Kish's formula.

    `variance` is what each row adds to the variance of the estimate.
    """
    if sample.haul is None:
        squares = (variance**2 / sample.count).sum()
    else:
        squares = (np.bincount(sample.haul, variance) ** 2).sum()
    return float(variance.sum() ** 2 / squares)


def widening(units: float, level: float, *, student: bool) -> float:
    """A spread among few units is too small. It is also uncertain, which `student` allows for."""
    units, upper = max(units, 2), (1 + level) / 2
    uncertain = special.stdtrit(units - 1, upper) / special.ndtri(upper) if student else 1
    return float(np.sqrt(units / (units - 1)) * uncertain)


def resamples(
    sample: Sample, column: np.ndarray, number: int, rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    """Batches of (mature, all) counts by distinct length. It draws hauls if it can, or else fish.

    `column` gives the position of each row's length among the distinct ones.
    """
    if sample.haul is None:
        # Identical fish are one unit, drawn as often as their number deserves.
        kinds = pd.DataFrame({"x": column, "mature": sample.mature, "weight": sample.weight})
        unit = kinds.groupby(list(kinds), dropna=False).ngroup().to_numpy(np.intp)
        size = np.bincount(unit, sample.count)
    else:
        unit = pd.factorize(sample.haul, sort=True)[0]
        size = np.ones(unit.max() + 1)
    each = sample.total / size[unit]
    yes, n = (sparse.csr_array((values, (unit, column))) for values in (each * sample.mature, each))
    batch = max(1, _CELLS_AT_ONCE // max(n.shape))
    for done in range(0, number, batch):
        drawn = rng.multinomial(int(size.sum()), size / size.sum(), min(batch, number - done))
        yield drawn @ yes, drawn @ n
