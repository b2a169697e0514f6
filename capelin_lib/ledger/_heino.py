"""Heino, Godø & Dieckmann (2019), as the preprint prints it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from capelin_lib import gulland
from capelin_lib.datasets import printed
from capelin_lib.ledger._entry import Entry, Paper

PAPER = Paper("heino")
OTHER_INPUTS = Paper("heino", inputs="other")
ARITHMETIC = Paper("heino", kind="arithmetic")
# The text gives each bias to the nearest percentage point, and most of them as "about".
ABOUT = 1.0


def entries() -> Iterator[Entry]:
    yield from _sensitivity()
    yield from _equations()
    yield from _cod()


def _sensitivity() -> Iterator[Entry]:
    finding = "Figure 2: the error of the classic estimate"
    paper, arithmetic = PAPER.on(finding), ARITHMETIC.on(finding)
    for side, value, shown, rounding in [("left", 0.75, 0.56, 0.005), ("right", 0.25, 0.062, 5e-4)]:
        ours = gulland.ogive(pd.Series({1: value, 2: value}), oldest_mature=value)[1]
        yield arithmetic.number(f"Figure 2, {side}: the classic estimate", shown, ours, rounding)

    def error(value: float, **ratios: float) -> float:
        shares = pd.Series({1: value, 2: value})
        jj, jf = ratios.get("jj", 1), ratios.get("jf", 1)
        return 100 * float(gulland.sensitivity(shares, age=1, jj=jj, jf=jf, oldest_mature=value))

    for name in ("jj", "jf"):
        low, high = error(0.75, **{name: 0.5}), error(0.75, **{name: 2})
        yield paper.claim(
            f"Figure 2: the sign of the classic error as {name} varies",
            "positive below 1, negative above",
            f"{low:+.1f} points at 0.5, {high:+.1f} at 2",
            low > 0 > high,
        )
    jj, jf = np.meshgrid(*[np.geomspace(0.25, 4, 21)] * 2)
    middle, early = (
        100
        * np.abs(
            gulland.sensitivity(pd.Series({1: o, 2: o}), age=1, jj=jj, jf=jf, oldest_mature=o)
        ).mean()
        for o in (0.75, 0.25)
    )
    yield paper.claim(
        "Figure 2: where the classic error is larger",
        "mid-ogive",
        f"{middle:.1f} points mid-ogive, {early:.1f} early",
        middle > early,
        "The mean size of the error, over jj and jf from 0.25 to 4.",
    )


def _equations() -> Iterator[Entry]:
    paper = PAPER.on("Equation 5: the method with unequal survival")
    shares = printed.cod_repeat_share()
    products = shares[::-1].cumprod()[::-1].shift(-1, fill_value=1)
    gap = (gulland.ogive(shares, equation="printed") - products).abs().max()
    yield paper.claim(
        "Equation 5 against equation 1b, with equal survival",
        "the same",
        f"{100 * gap:.1f} points apart at most",
        gap < 1e-9,
    )

    maturation = pd.Series([0.1, 0.2, 0.4, 0.6, 0.8, 1])
    cohort = gulland.project(maturation, jj=0.8, jf=0.42, fr=0.3, rr=0.6)
    ours = gulland.ogive(cohort.repeat_share, jj=4 / 3, jf=0.7, fr=0.5, equation="printed")
    gap = (ours - cohort.ogive).abs().max()
    yield paper.claim(
        "Equation 5c against the true ogive of equations 2 and 3, with fr = 0.5",
        "the same",
        f"{100 * gap:.1f} points apart at most",
        gap < 1e-9,
        "On a simulated cohort.",
        "Equations 4c, 5b and 5c take the repeat share from the end of the step, where equation 2c "
        "gives the one at its start. With that mended the gap is zero. It matters only "
        "if first-time and repeat spawners survive differently, and changes no conclusion.",
    )


def _cod() -> Iterator[Entry]:
    shares = printed.cod_repeat_share()
    classic = gulland.ogive(shares)

    def largest_gap(ogive: pd.Series) -> float:
        return 100 * (ogive - classic).max()

    paper = PAPER.on("Figure 3: the bias from unequal survival in cod")
    high_jj = gulland.ogive(shares, jj=2)
    yield paper.number("Figure 3a: largest bias at jj = 2, points", 15, largest_gap(high_jj), ABOUT)
    corrected = largest_gap(gulland.ogive(shares, jj=2, jf=0.7, fr=0.9))
    yield paper.number(
        "Figure 3b: the same with jf = 0.7 and fr = 0.9, points",
        10,
        largest_gap(gulland.ogive(shares, jj=2, jf=0.7, fr=0.9, equation="printed")),
        ABOUT,
        f"With equation 5c as printed. The corrected equation gives {corrected:.1f}.",
    )
    relative = 100 * (high_jj / classic - 1).loc[7:]
    yield paper.lacking(
        "Figure 3: the relative errors that can result",
        "as large as 100%",
        "Ours are at jj = 2, as a percentage of the classic estimate. The caption names no age or "
        "base, so we could choose one that agrees, and that would be no test.",
        f"{relative[7]:.0f}% at age 7, {relative[8]:.0f}% at age 8",
    )
    exact = largest_gap(gulland.ogive(gulland.correct_for_skipping(shares, 0.25)))
    yield PAPER.on("Figure 4a: the bias from skipped spawning").number(
        "Figure 4a: largest bias with 25% skipping, points",
        7,
        largest_gap(gulland.ogive(gulland.correct_for_skipping(shares, 0.25, formula="printed"))),
        0.5,
        f"With the printed factor 1 + x. Dividing by 1 − x, for x a share of repeat spawners, "
        f"gives {exact:.1f}. For x a share of all mature fish, as the caption has it, the bias is "
        f"{largest_gap(gulland.ogive(0.25 + 0.75 * shares)):.1f}.",
    )
    loss = 100 * (classic - gulland.ogive(gulland.misread(shares, 0.2)))
    paper = OTHER_INPUTS.on("Figure 4b: the bias from misread marks")
    yield paper.lacking(
        "Figure 4b: largest error with 20% misread, points",
        7.0,
        "Ours is the expected error, with second-time spawners derived from equation 2c. The paper "
        "draws random errors on counts that it does not print, and does not say whether its "
        "largest error is of their median or of one draw. So the two may not be the same quantity.",
        loss.max(),
    )
    yield paper.claim(
        "Figure 4b: where that error is largest",
        "downward, at ages 10-11",
        f"{'downward' if loss.max() > -loss.min() else 'upward'}, at age {loss.abs().idxmax()}",
        loss.max() > -loss.min() and loss.idxmax() in (10, 11),
    )
    yield paper.lacking(
        "Figure 4b: the spread of 1,000 replicates",
        "box plots",
        "The numbers of fish by age and spawning experience are not printed.",
    )
