"""The acoustic survey: from echo to fish, and from fish to biomass (chapter 1)."""

import numpy as np

from capelin_lib.equations import Floats


def target_strength(length: Floats, slope: float, intercept: float) -> Floats:
    """Equation 1.1, TS = slope log10(L) + intercept: the echo of one fish, in decibels.

    `length`, L, is in cm. For capelin, `slope` is 19.1 dB and `intercept` is -74 dB.

    Source: Seal's thesis.

    >>> target_strength(np.array([1, 10]), 19.1, -74).round(1).tolist()
    [-74.0, -54.9]
    """
    return slope * np.log10(length) + intercept


def cross_section(decibels: Floats) -> Floats:
    """Equation 1.2, sigma = 4 pi 10^(TS / 10): a target strength (dB) as an area (square metres).

    Source: Seal's thesis.

    >>> cross_section(np.array([-10, -20])).round(3).tolist()
    [1.257, 0.126]
    """
    return 4 * np.pi * 10 ** (decibels / 10)


def numbers_from_echo(echo: float, area: float, sample: Floats, sigma: Floats) -> Floats:
    """Equation 1.3, N = s_A A / mean sigma, shared among lengths as the trawl sample is.

    `echo`, s_A, is in square metres per square nautical mile, and `area`, A, in square nautical
    miles. `sample` counts the fish at each length, and `sigma` is the cross-section of one of them
    (square metres). The result is in single fish.

    Source: Seal's thesis.

    >>> numbers_from_echo(100, 7, np.array([3, 1]), np.array([1.0, 4.0])).tolist()
    [300.0, 100.0]
    """
    share = sample / sample.sum()
    mean_sigma = share @ sigma
    return echo * area / mean_sigma * share


def biomass(number: Floats, weight: Floats) -> Floats:
    """Biomass (kt): `number` (billions) times mean `weight` (g), summed along the last axis.

    Source: chapter 1. A billion grams is a thousand tonnes.

    >>> biomass(np.array([10, 2]), np.array([5, 20])).item()
    90
    """
    return (number * weight).sum(axis=-1)


def knife_edge_biomass(
    length: Floats, age: Floats, number: Floats, weight: Floats, cut_off: float
) -> Floats:
    """The maturing biomass (kt): that of the fish which are two or older and reach the cut-off.

    Each array has a value for each row of a survey: `length` (cm), `age` (years), `number`
    (billions) and mean `weight` (g). `cut_off` is in cm. This is equation 5.1 with a knife edge.
    Every fish of a row is taken to have its `length`, so on length groups use a cut-off on an edge,
    or else `capelin_lib.cutoff.knife_edge`, which splits a group.

    Source: the assessment's rule, as in Seal's thesis, with the one-year-olds left out.

    >>> length, age = np.array([13, 15]), np.array([2, 2])
    >>> knife_edge_biomass(length, age, np.array([10, 2]), np.array([5, 20]), 14).item()
    40
    """
    maturing = (length >= cut_off) & (age >= 2)
    return biomass(number[maturing], weight[maturing])
