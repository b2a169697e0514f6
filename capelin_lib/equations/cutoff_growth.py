"""A maturation curve, tested against the winter catch: growth in between (chapter 5)."""

import numpy as np
from scipy.special import ndtr

from capelin_lib.equations import Floats


def after_growth(shares: Floats, length: Floats, width: float, growth: float, sd: float) -> Floats:
    """Equation 5.5: the `shares` by length group, once each fish has gained `growth`, with an `sd`.

    The fish lie evenly within groups of this `width`, whose midpoints are `length`, and their gains
    are normal. All are in cm. Fish that grow out of the groups are lost.

    Source: our own.

    >>> after_growth(np.array([1, 0]), np.array([15.25, 15.75]), 0.5, 0.1, 0).round(2).tolist()
    [0.8, 0.2]
    """

    def shortfall(distance: Floats) -> Floats:
        """By how much a fish's gain falls short of `distance`, on average. An excess counts 0."""
        gap = distance - growth
        if sd == 0:
            return np.maximum(gap, 0)
        return gap * ndtr(gap / sd) + sd * np.exp(-((gap / sd) ** 2) / 2) / np.sqrt(2 * np.pi)

    step = length - length[:, None]  # from the row's group to the column's
    chance = (shortfall(step + width) - 2 * shortfall(step) + shortfall(step - width)) / width
    return shares @ np.maximum(chance, 0)
