"""Seal's thesis on the 14 cm cut-off. Its "kilotonnes" of biomass are read as million tonnes."""

from collections.abc import Iterator

from scipy import special

from capelin_lib import _findings, survey
from capelin_lib.ledger._entry import Entry, Paper, rounding_effect

PRINTED = Paper("seal")
NO_CATCH = "It needs the Norwegian winter catch by age and length, which is not public."
WEIGHTS = (
    "The cause is not known. The thesis has weights by age and length, and the public table by "
    "length alone; that may be it."
)


def entries() -> Iterator[Entry]:
    yield from _stock()
    yield from _biomass()
    yield from _tables()


def _stock() -> Iterator[Entry]:
    sigma = 1e7 * float(survey.cross_section(1))
    yield PRINTED.number("Text: the cross-section's constant, 1e-7 m²", 5.00, sigma, 0.005)
    found, basis = _findings.current("survey")
    paper = Paper("seal", basis)
    peak = found["biomass in 1975, kt"] / 1000
    cause = "The thesis does not name its source for this; ours is number times weight."
    yield paper.number("Text: biomass in 1975, almost 9 Mt", 9, peak, 0.5, cause=cause)
    yield paper.number(
        "Text: biomass in 1990, near 6 Mt", 6, found["biomass in 1990, kt"] / 1000, 0.5
    )
    for year, limit in [(1985, 1000), (1989, 900)]:
        ours = found[f"biomass in {year}, kt"]
        yield paper.claim(
            f"Text: biomass in {year}, kt", f"under {limit}", f"{ours:.0f}", ours < limit
        )
    for i, shown in enumerate(["1985-1989", "1993-1997", "2003-2006", "2015-2016"], start=1):
        spell = f"{found[f'collapse {i} starts']:.0f}-{found[f'collapse {i} ends']:.0f}"
        yield paper.claim(f"Text: collapse {i}", shown, spell, spell == shown, "Years under 1 Mt.")


def _biomass() -> Iterator[Entry]:
    found, basis = _findings.current("cutoff")
    paper = Paper("seal", basis)
    for low, shown in [(13.5, 9.3), (14, 9.2), (14.5, 8.3)]:
        yield paper.number(
            f"Figure 2: mean share of fish aged 2+ at {low:g}-{low + 0.5:g} cm, %",
            shown,
            found[f"share at {low:g} cm, %"],
            0.05,
            cause="The thesis does not say which years it averages; we take 1972-2013.",
        )
    modes = found["fished years with a mode under 14 cm"]
    yield paper.number("Figures 9-10: years of 28 with a survey mode under 14 cm", 22, modes, 0.5)
    yield paper.number(
        "Figure 11: share aged 2, around 75%",
        75,
        found["share aged 2, %"],
        2.5,
        cause="We average over the 28 surveys before a fishery; the thesis does not say.",
    )
    ranges = {"14 cm": (1290, 2470), "15 cm": (970, 1980), "Tiresias": (990, 1820)}
    for name, ends in ranges.items():
        for end, word, shown in zip(("min", "max"), ("lowest", "highest"), ends, strict=True):
            item = f"Figure 20: {word} maturing biomass, {name}, kt"
            yield paper.number(item, shown, found[f"{name}: {end} biomass, kt"], 5, cause=WEIGHTS)
    for key, what, shown, tolerance in [
        ("mean", "mean, kt", 551.85, 0.005),
        ("max", "largest, kt", 1200, 50),
        ("year of max", "year of the largest", 2009, 0.5),
        ("min", "smallest, kt", 280, 5),
        ("year of min", "year of the smallest", 2014, 0.5),
    ]:
        ours = found[f"14 cm less Tiresias: {key}"]
        yield paper.number(
            f"Figure 20: 14 cm less Tiresias, {what}", shown, ours, tolerance, cause=WEIGHTS
        )
    above, named = found["years with Tiresias above 15 cm"], found["of those, 2003 and 2013"]
    yield paper.claim(
        "Figure 20: years in which Tiresias exceeds 15 cm",
        "2003 and 2013",
        f"{above:.0f} years, with {named:.0f} of those",
        above == named == 2,
        cause=WEIGHTS,
    )


def _tables() -> Iterator[Entry]:
    table_2 = {
        "14 cm, age 3": (0.197, 0.172, 0.015, 0.122),
        "14 cm, age 4": (0.176, -0.154, 0.012, 0.111),
        "15 cm, age 3": (0.091, 0.041, 0.012, 0.109),
        "15 cm, age 4": (0.07, -0.022, 0.008, 0.09),
        "Tiresias, age 3": (0.091, 0.015, 0.013, 0.115),
        "Tiresias, age 4": (0.072, 0.002, 0.009, 0.097),
    }
    for name, (mean, median, variance, sd) in table_2.items():
        shown = f"{mean}, {median}, {sd}"
        yield PRINTED.lacking(f"Table 2: {name}, mean, median and SD of errors", shown, NO_CATCH)
        item = f"Table 2: {name}, variance from the printed SD"
        yield PRINTED.number(item, variance, sd**2, 0.0005 + 2 * sd * 0.0005)
    table_3 = {
        "intercept": (-7.6947, 1.5034, -5.118, 3.09e-7, 5e-10),
        "length": (0.4505, 0.1367, 3.296, 0.000982, 5e-7),
        "condition": (2.751, 2.5724, 1.069, 0.284881, 5e-7),
    }
    for name, (estimate, se, z, p, p_digit) in table_3.items():
        yield PRINTED.lacking(f"Table 3: {name}, estimate (SE)", f"{estimate} ({se})", NO_CATCH)
        slack = rounding_effect(lambda x: x[0] / x[1], [estimate, se], 5e-5)
        yield PRINTED.number(f"Table 3: {name}, z from those", z, estimate / se, 5e-4 + slack)
        slack = rounding_effect(lambda x: 2 * special.ndtr(-abs(x[0])), [z], 5e-4)
        ours = 2 * special.ndtr(-abs(z))
        yield PRINTED.number(f"Table 3: {name}, p from z", p, ours, p_digit + slack)
    for item, shown in {
        "Figures 9, 10 and 12: the catch's modal length, and its ages": "16-17 cm",
        "Figure 13: the catch under 14 cm, and over 18 cm": "about 5%, 10-15%",
        "Figures 14, 15 and 19: predicted against caught lengths": "Tiresias fits best",
        "Figures 16 and 18: predicted against caught ages": "14 cm gives too many aged 3",
        "Figure 17: model 11 against 14 cm": "better in 9 of 11 years; errors 9% and 20%",
        "Figure 21: growth between survey and catch": "none in most years",
    }.items():
        yield PRINTED.lacking(item, shown, NO_CATCH)
