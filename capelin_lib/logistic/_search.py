"""Find the parameters with the least misfit, and their profile limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from capelin_lib._checks import Floats
from capelin_lib._profile import profile_limit
from capelin_lib.logistic._model import floored, misfit, predicted_and_slopes, project
from capelin_lib.logistic._steps import Steps

NAMES = ("p1", "p2", "p3")
# Changes of these sizes matter about equally, which the optimiser needs to know.
_TYPICAL = np.array([0.2, 1, 0.02])
# Now and then a search stalls short of the minimum. Started afresh from there, it goes on.
_MOST_SEARCHES = 3


@dataclass(frozen=True)
class Problem:
    """Minimise the weighted misfit. `slots`, 3 by steps, says which unknown each step uses."""

    steps: Steps
    slots: np.ndarray
    bounds: Floats
    floor: float
    weights: Floats | float = 1.0

    def value_and_gradient(self, x: Floats) -> tuple[float, Floats]:
        predicted, slopes = predicted_and_slopes(self.steps, x[self.slots], self.floor)
        each = misfit(self.steps.observed, predicted)
        slopes *= 1 - self.steps.observed / predicted
        gradient = np.bincount(self.slots.ravel(), (slopes * self.weights).ravel(), len(x))
        return float((each * self.weights).sum()), gradient.astype(float)

    def solve(
        self, start: Floats, held: tuple[int, float] | None = None
    ) -> tuple[Floats, float, bool]:
        """The unknowns, their misfit, and whether the search converged. `held` fixes one."""
        bounds, scale = self.bounds.copy(), np.empty(len(start))
        scale[self.slots] = _TYPICAL[:, None]
        if held:
            bounds[held[0]] = held[1]

        def scaled(u: Floats) -> tuple[float, Floats]:
            value, gradient = self.value_and_gradient(u * scale)
            # The logarithm tames the cliff where a prediction hits the floor.
            return float(np.log1p(value)), gradient * scale / (1 + value)

        limits = optimize.Bounds(bounds[:, 0] / scale, bounds[:, 1] / scale)
        u = start.clip(bounds[:, 0], bounds[:, 1]) / scale
        for _ in range(_MOST_SEARCHES):
            found = optimize.minimize(
                scaled, u, jac=True, method="L-BFGS-B", bounds=limits, tol=1e-13
            )
            u = found.x
            uphill = u - (u - scaled(u)[1]).clip(limits.lb, limits.ub)
            if converged := bool(np.abs(uphill).max() < 1e-4):
                break
        return u * scale, float(np.expm1(found.fun)), converged

    def on_bound(self, x: Floats) -> np.ndarray:
        low, high = self.bounds.T
        return (low < high) & (np.minimum(x - low, high - x) < 1e-6)


def grid_starts(steps: Steps, bounds: Floats, floor: float) -> list[Floats]:
    """The best of a coarse grid at each of three steepnesses: the surface has several dips."""
    p1 = np.unique(np.clip([0.1, 0.4, 2], *bounds[0]))
    p2, p3 = (
        np.linspace(bounds[1, 0], bounds[1, 1], 7),
        np.clip([0, 0.03, 0.06, 0.1, 0.16], *bounds[2]),
    )
    raw = project(steps, p1[:, None, None, None], p2[:, None, None], p3[:, None])
    total = misfit(steps.observed, floored(raw, floor)).sum(axis=-1)
    best = [np.unravel_index(layer.argmin(), layer.shape) for layer in total]
    return [np.array([a, p2[i], p3[j]]) for a, (i, j) in zip(p1, best, strict=True)]


def limits(excess: Callable[[float], float], best: float, bounds: Floats) -> tuple[float, float]:
    """Where `excess` turns positive on each side of `best`, or the bound if it never does."""
    low, high = (profile_limit(excess, best, [end], otherwise=end, within=1e-4) for end in bounds)
    return low, high
