"""Jokar, Subbey & Gjøsæter (2021), and the fits that their package publishes."""

from collections.abc import Iterator

import numpy as np

from capelin_lib import cutoff, logistic, states
from capelin_lib.datasets import printed
from capelin_lib.ledger import _findings
from capelin_lib.ledger._entry import Entry, Paper, rounding_effect
from capelin_lib.ledger._findings.states import paper_states

ON_TABLE_1 = Paper("jokar")
ARITHMETIC = Paper("jokar", kind="arithmetic")
LOST_BOLD = "Our copy has lost the bold type that marks the moratorium years, so ours may differ."


def entries() -> Iterator[Entry]:
    yield from _fits()
    yield from _trends()
    yield from _table_2()
    yield from _states()
    yield from _consumption()


def _half_digit(value: float) -> float:
    """Half of the third significant digit."""
    return float(0.005 * 10 ** np.floor(np.log10(value)))


def _fits() -> Iterator[Entry]:
    found, basis = _findings.current("logistic")
    readme = Paper("jokar", basis, "elsewhere").on("The authors' package: the pooled fit")
    package = {"p1": 0.12113703, "p2": 15.51104442, "p3": 0.06633732, "nu": 2.33799694}
    package |= {"SE of p1": 0.2412, "SE of p2": 3.7194, "SE of p3": 0.0669, "SE of nu": 0.5028}
    for name, shown in (package | {"nll": 148.5777}).items():
        tolerance = 0.001 if name == "nll" else _half_digit(shown)
        item = f"The authors' package, ages 2 to 3, 1972-2009: {name}"
        yield readme.number(item, shown, found[f"age 2, to 2009: {name}"], tolerance)
    close = found["Table 1: years within 10%"]
    gap = found["annual refits: median gap to Table 1's p2"]
    paper = Paper("jokar", basis, inputs="other").on("Table 1: the yearly estimates")
    yield paper.claim(
        "Table 1: p2 for each year",
        "to 0.1 cm",
        f"a refit is a median of {gap:.2f} cm away",
        gap <= 0.05,
        f"The printed values do fit our data, within 10% in {close:.0f} of 46 years. The starting "
        "values of the search are not the authors'.",
        cause="One observation cannot fix four parameters, so the values depend on the start and "
        "the optimiser, and the standard deviations mean nothing. This refit uses one start. The "
        "authors' grid of starts is in their public code; we follow it for seven years "
        "with another optimiser, and do not land on them either.",
    )


def _trends() -> Iterator[Entry]:
    """The paper judges these by eye, so a row has a verdict only if the case is plain."""
    found, basis = _findings.current("logistic")
    for item, key, sign in [
        ("Figure 4a: p1 against biomass", "p1", -1),
        ("Figure 4b: p2 against biomass", "p2", 1),
        ("Figure 4c: p3 against biomass, to 1990", "p3 to 1990", -1),
        ("Figure 4c: p3 against biomass, from 1990", "p3 from 1990", 1),
    ]:
        paper = Paper("jokar", basis).on(item.partition(",")[0])  # 4c is one finding
        r = found[f"yearly correlation with biomass: {key}"]
        p_value = found[f"yearly correlation with biomass: {key}, p-value"]
        smoothed = found[f"correlation with biomass: {key}"]
        shown = "in step" if sign > 0 else "inverse"
        ours = f"correlation {smoothed:+.2f}"
        note = (
            "The paper judges three-year means by eye. Smoothing can inflate a correlation; the "
            f"yearly values give {r:+.2f}, p = {p_value:.2g}."
        )
        plainly_there = r * sign > 0 and p_value < 0.05
        plainly_absent = smoothed * sign < 0.1  # the wrong way, or under 1% of the variance
        if plainly_there or plainly_absent:
            cause = "Neither shows the relation."
            yield paper.claim(item, shown, ours, plainly_there, note, cause)
        else:
            doubt = f"The means have a {ours}: the paper's direction, but too weak for a verdict."
            yield paper.lacking(item, shown, f"{note} {doubt}")
    steep = printed.jokar_annual().p1 > 0.6
    spikes = (steep & ~steep.shift(fill_value=False)).sum()
    yield ARITHMETIC.number("Figure 3a: spikes of p1 above 0.6", 4, spikes, 0.5)


def _consumption() -> Iterator[Entry]:
    found, basis = _findings.current("cod")
    readme = Paper("jokar", basis, "elsewhere").on("The authors' package: capelin eaten by cod")
    package = {"Cmax": 0.001793888, "Chalf": 67.3527, "sigma": 0.140482431, "nll": -14.68083}
    for name, shown in package.items():
        tolerance = 0.001 if name == "nll" else _half_digit(shown)
        item = f"The authors' package, capelin eaten by cod, 1984-2010: {name}"
        yield readme.number(item, shown, found[name], tolerance)


def _table_2() -> Iterator[Entry]:
    found, basis = _findings.current("logistic")
    table, annual = printed.jokar_periods(), printed.jokar_annual()
    finding = "Table 2: maturation with and without a fishery"
    closed = annual.index.isin(printed.moratorium_years())
    for years, rows in {"moratorium": closed, "fishery": ~closed}.items():
        for p in ("p1", "p2", "p3"):
            shown = table[p][years, "estimated"]
            yield (
                Paper("jokar", basis, inputs="other")
                .on(finding)
                .number(
                    f"Table 2: {p}, {years} years, estimated",
                    shown,
                    found[f"{years}: {p}"],
                    _half_digit(shown),
                    cause=f"The likelihood is nearly flat along a ridge. {LOST_BOLD}",
                )
            )
            shown = table[p][years, "average"]
            both_low = "No split of Table 1 gives both averages: each is below its overall mean."
            yield ARITHMETIC.on(finding).number(
                f"Table 2: {p}, {years} years, average",
                shown,
                annual[p][rows].mean(),
                2 * _half_digit(shown),
                cause=both_low if p == "p3" else LOST_BOLD,
            )

    def ratio(x: np.ndarray) -> np.ndarray:
        return np.array(logistic.curve_ratio(*(cutoff.logistic_curve(b, a) for a, b in x)))

    inputs = table.xs("estimated", level="method")[["p1", "p2"]].to_numpy()
    slack = rounding_effect(ratio, inputs, [0.0005, 0.05])
    paper = ARITHMETIC.on("Equation 11: the ratio of the two curves")
    for i, (name, shown) in enumerate({"alpha": 1.5313, "beta": 13.4701}.items()):
        item = f"Equation 11: {name}, from Table 2"
        yield paper.number(item, shown, ratio(inputs)[i], 5e-5 + slack[i])


def _states() -> Iterator[Entry]:
    curves, state = printed.jokar_annual()[["p1", "p2"]], paper_states()
    within = np.array([states.cluster(curves, k).within for k in range(1, 7)])
    gains = -np.diff(within)
    elbow = 2 + int(np.argmax(gains[:-1] / gains[1:]))
    note = "The k after which the gain from another cluster falls most, in proportion."
    yield ON_TABLE_1.number("Figure 5: the elbow", 3, elbow, 0.5, note)
    kept = 100 * np.mean([states.noise_test(state, seed=seed) > 0.05 for seed in range(500)])
    note = "Ours is from 500. The tolerance is two standard errors of a count of 100."
    yield ON_TABLE_1.number(
        "Text: runs of 100 that do not reject a Markov chain", 99, kept, 2, note
    )
    chain, paper = states.chain(state), ON_TABLE_1.on("Figure 8: the chain of states")
    for name, shown in {"moderate": 0.48, "collapse": 0.17}.items():
        item = f"Figure 8b: stationary probability, {name}"
        yield paper.number(item, shown, chain.stationary[name], 0.005)
    waits = chain.passage_times["collapse"]
    yield paper.number(
        "Figure 8c: the least mean years to collapse, from high or moderate",
        7,
        min(waits["high"], waits["moderate"]),
        0.5,
        'The text gives one "minimum time" of about 7 years for the two. Our means are '
        f"{waits['high']:.1f} from high and {waits['moderate']:.1f} from moderate.",
    )
    item = "Figure 8c: mean years from collapse to collapse"
    yield paper.number(item, 6, waits["collapse"], 0.5)
    found, basis = _findings.current("states")
    high, moderate, collapse = (
        found[f"median biomass, {s}"] for s in ("high", "moderate", "collapse")
    )
    paper = Paper("jokar", basis).on("Figure 7: the biomass in each state")
    ours = f"medians {collapse:.0f}, {high:.0f} and {moderate:.0f} kt"
    yield paper.claim(
        "Figure 7: biomass in the collapse state", "lowest", ours, collapse < min(high, moderate)
    )
    yield paper.claim(
        "Figure 7: biomass in the high state",
        "above the moderate state's",
        f"medians {high:.0f} and {moderate:.0f} kt",
        high > moderate,
        cause='The paper names the states by eye, and says that they "qualitatively" represent the '
        "biomass. Comparing medians is our test, and these two states overlap widely.",
    )
    yield Paper("jokar", inputs="other").lacking(
        "Supplement: results for age 2",
        "not in our copy",
        "We have not seen it. We fit and cluster age 2, with nothing to compare.",
    )
