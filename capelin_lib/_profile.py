"""The search for a limit of a profile likelihood, which every method shares."""

from collections.abc import Callable, Iterable
from functools import cache

from scipy import optimize


def profile_limit(
    excess: Callable[[float], float],
    inside: float,
    outwards: Iterable[float],
    *,
    otherwise: float,
    within: float,
) -> float:
    """Where `excess`, the misfit beyond that which the interval allows, turns positive.

    From a value `inside` the interval it tries each of `outwards` until one is outside, and then
    closes in to `within`. If none is outside, the limit is `otherwise`.
    """
    excess = cache(excess)  # the root finder asks again for the ends
    for trial in outwards:
        if excess(trial) > 0:
            return optimize.brentq(excess, inside, trial, xtol=within)
        inside = trial
    return float(otherwise)
