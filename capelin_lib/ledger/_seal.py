"""Seal's thesis on the 14 cm cut-off. Its "kilotonnes" of biomass are read as million tonnes."""

from collections.abc import Iterator

from scipy import special

from capelin_lib import cutoff, survey
from capelin_lib.ledger import _findings
from capelin_lib.ledger._entry import Entry, Paper, rounding_effect

ARITHMETIC = Paper("seal", kind="arithmetic")
OTHER_CATCH = "Our catch seems to cover all nations; the thesis had the Norwegian samples."
OTHER_ERRORS = "An error against another catch cannot be held to the printed digits."
AGES = "Caught shares are of ages 3 and 4, and predicted ones of all who mature at age 2 or more."
OUR_FORM = "The thesis neither prints nor defines its counts of migrants, so it cannot be refitted."
BY_LENGTH = "The cause is not known. It is not weights by age, which a cut by length does not use."
SAME_SURVEY = (
    "This agreement is our reason for taking the public survey table to be the one that the "
    "thesis used, so it cannot also count as a test."
)
WEIGHTS = (
    "The cause is not known. The thesis has weights by age and length, and the public table by "
    "length alone; that may be it."
)


def entries() -> Iterator[Entry]:
    yield from _stock()
    yield from _biomass()
    yield from _table_2()
    yield from _table_3()
    yield from _catch()


def _stock() -> Iterator[Entry]:
    sigma = 1e7 * float(survey.cross_section(1))
    yield ARITHMETIC.number("Text: the cross-section's constant, 1e-7 m²", 5.00, sigma, 0.005)
    found, basis = _findings.current("survey")
    paper = Paper("seal", basis, "fact").on("Introduction: the stock's booms and collapses")
    peak = found["biomass in 1975, kt"] / 1000
    cause = "The thesis does not name its source for this; ours is number times weight."
    yield paper.number("Text: biomass in 1975, almost 9 Mt", 9, peak, 0.5, cause=cause)
    yield paper.number(
        "Text: biomass in 1990, near 6 Mt", 6, found["biomass in 1990, kt"] / 1000, 0.5
    )
    for year, limit, digit in [(1985, 1000, 1000), (1989, 900, 100)]:
        ours, rule = (
            found[f"biomass in {year}, kt"],
            "We ask that it also rounds up to that figure.",
        )
        holds = limit - digit / 2 < ours < limit
        item = f"Text: biomass in {year}, kt"
        yield paper.claim(item, f"under {limit}", f"{ours:.0f}", holds, rule)
    for i, shown in enumerate(["1985-1989", "1993-1997", "2003-2006", "2015-2016"], start=1):
        spell = f"{found[f'collapse {i} starts']:.0f}-{found[f'collapse {i} ends']:.0f}"
        yield paper.claim(f"Text: collapse {i}", shown, spell, spell == shown, "Years under 1 Mt.")


def _biomass() -> Iterator[Entry]:
    found, basis = _findings.current("cutoff")
    paper, other = Paper("seal", basis), Paper("seal", basis, inputs="other")
    for low, shown in [(13.5, 9.3), (14, 9.2), (14.5, 8.3)]:
        yield other.on("Figure 2: the share of fish near 14 cm").number(
            f"Figure 2: mean share of fish aged 2+ at {low:g}-{low + 0.5:g} cm, %",
            shown,
            found[f"share at {low:g} cm, %"],
            0.05,
            cause="The thesis does not say which years it averages; we take 1972-2013.",
        )
    modes = found["fished years with a mode under 14 cm"]
    yield paper.number("Figures 9-10: years of 28 with a survey mode under 14 cm", 22, modes, 0.5)
    yield other.lacking(
        "Figure 11: share aged 2, around 75%",
        75.0,
        "The thesis gives a round figure, and does not say which years it averages. Ours is over "
        "the 28 surveys before a fishery.",
        found["share aged 2, %"],
    )
    ranges = {"14 cm": (1290, 2470), "15 cm": (970, 1980), "Tiresias": (990, 1820)}
    tiresias = other.on("Figure 20: the maturing biomass by Tiresias")
    for name, ends in ranges.items():
        by_length = paper.on(f"Figure 20: the maturing biomass from {name}")
        for end, word, shown in zip(("min", "max"), ("lowest", "highest"), ends, strict=True):
            item = f"Figure 20: {word} maturing biomass, {name}, kt"
            ours = found[f"{name}: {end} biomass, kt"]
            if name == "14 cm":
                yield by_length.lacking(item, float(shown), SAME_SURVEY, ours)
            elif name == "15 cm":
                yield by_length.number(item, shown, ours, 5, cause=BY_LENGTH)
            else:
                yield tiresias.number(item, shown, ours, 5, cause=WEIGHTS)
    for key, what, shown, tolerance in [
        ("mean", "mean, kt", 551.85, 0.005),
        ("max", "largest, kt", 1200, 50),
        ("year of max", "year of the largest", 2009, 0.5),
        ("min", "smallest, kt", 280, 5),
        ("year of min", "year of the smallest", 2014, 0.5),
    ]:
        ours = found[f"14 cm less Tiresias: {key}"]
        yield tiresias.number(
            f"Figure 20: 14 cm less Tiresias, {what}", shown, ours, tolerance, cause=WEIGHTS
        )
    above, named = found["years with Tiresias above 15 cm"], found["of those, 2003 and 2013"]
    yield tiresias.claim(
        "Figure 20: years in which Tiresias exceeds 15 cm",
        "2003 and 2013",
        f"{above:.0f} years, with {named:.0f} of those",
        above == named == 2,
        cause=WEIGHTS,
    )


def _table_2() -> Iterator[Entry]:
    found, basis = _findings.current("cutoff")
    finding = "Table 2: the errors in the shares by age"
    paper, arithmetic = Paper("seal", basis, inputs="other").on(finding), ARITHMETIC.on(finding)
    table_2 = {
        "14 cm, age 3": (0.197, 0.172, 0.015, 0.122),
        "14 cm, age 4": (0.176, -0.154, 0.012, 0.111),
        "15 cm, age 3": (0.091, 0.041, 0.012, 0.109),
        "15 cm, age 4": (0.07, -0.022, 0.008, 0.09),
        "Tiresias, age 3": (0.091, 0.015, 0.013, 0.115),
        "Tiresias, age 4": (0.072, 0.002, 0.009, 0.097),
    }
    for name, (mean, median, variance, sd) in table_2.items():
        for what, key, shown in [
            ("mean absolute error", "mean_absolute", mean),
            ("median error", "median", median),
            ("SD of errors", "sd", sd),
        ]:
            item, ours = f"Table 2: {name}, {what}", found[f"{name}: {key} error"]
            yield paper.lacking(item, shown, f"{OTHER_CATCH} {OTHER_ERRORS} {AGES}", ours)
        item = f"Table 2: {name}, variance from the printed SD"
        yield arithmetic.number(item, variance, sd**2, 0.0005 + 2 * sd * 0.0005)
    for age in (3, 4):
        rule, *rivals = (
            found[f"{name}, age {age}: mean_absolute error"]
            for name in ("14 cm", "15 cm", "Tiresias")
        )
        yield paper.claim(
            f"Table 2: 15 cm and Tiresias against 14 cm, age {age}",
            "both more accurate",
            f"mean errors of {rivals[0]:.2f} and {rivals[1]:.2f}, against {rule:.2f}",
            max(rivals) < rule,
            f"This is what the thesis concludes from the table. {OTHER_CATCH}",
        )


def _table_3() -> Iterator[Entry]:
    found, basis = _findings.current("cutoff")
    finding = "Table 3: the effects of length and condition"
    paper, arithmetic = Paper("seal", basis, inputs="other").on(finding), ARITHMETIC.on(finding)
    table_3 = {
        "intercept": (-7.6947, 1.5034, -5.118, 3.09e-7, 5e-10),
        "length": (0.4505, 0.1367, 3.296, 0.000982, 5e-7),
        "condition": (2.751, 2.5724, 1.069, 0.284881, 5e-7),
    }
    for name, (estimate, se, z, p, p_digit) in table_3.items():
        fitted = {
            what: found[f"condition model, {name}: {what}"] for what in ("estimate", "se", "p")
        }
        yield paper.lacking(
            f"Table 3: {name}",
            f"{estimate} (SE {se}), p = {p:.2g}",
            f"{OUR_FORM} A model of our own, on another catch, gives {fitted['estimate']:.2f} "
            f"(SE {fitted['se']:.2f}), p = {fitted['p']:.2f}. That is no test of the thesis.",
        )
        slack = rounding_effect(lambda x: x[0] / x[1], [estimate, se], 5e-5)
        yield arithmetic.number(f"Table 3: {name}, z from those", z, estimate / se, 5e-4 + slack)
        slack = rounding_effect(lambda x: 2 * special.ndtr(-abs(x[0])), [z], 5e-4)
        ours = 2 * special.ndtr(-abs(z))
        yield arithmetic.number(f"Table 3: {name}, p from z", p, ours, p_digit + slack)


def _catch() -> Iterator[Entry]:
    found, basis = _findings.current("cutoff")
    paper = Paper("seal", basis, inputs="other")

    def claim(
        item: str, shown: str, ours: str, holds: bool, rule: str = "", of: Paper = paper
    ) -> Entry:
        return of.claim(item, shown, ours, holds, f"{rule} {OTHER_CATCH}".strip(), cause="")

    longer = "The thesis's years start in the 1970s, and ours in 2000."
    n = found["winters with a mode at 16-17 cm"]
    item, rule = "Figures 9-10: the catch's modal length", f"Usually is over half. {longer}"
    yield claim(item, "usually 16-17 cm", f"in {n:.0f} of 10 winters", n > 5, rule)
    item = "Figure 12: share of the catch aged 3, before 1987"
    yield paper.lacking(item, "typically under 25%", "The public catch starts in 1999.")
    note = f"Ours is the median winter. {longer} {OTHER_CATCH}"
    item, ours = "Figure 13: the catch under 14 cm, around 5%", "catch under 14 cm, median %"
    tails = paper.on("Figure 13: the shortest and longest fish in the catch")
    rough = "The thesis gives a round figure, to say that few are so short."
    yield tails.lacking(item, 5.0, f"{rough} {note}", found[ours])
    item, ours = "Figure 13: the catch over 18 cm, 10-15%", "catch over 18 cm, median %"
    yield tails.number(item, 12.5, found[ours], 2.5, note, cause="")
    n = found["14 cm: winters with too many in the next cm"]
    item = "Figure 14: 14 cm predicts too many of 14-15 cm"
    yield claim(item, "always", f"in {n:.0f} of 10 winters", n == 10)
    n = found["15 cm: winters with too many in the next cm"]
    item, rule = "Figure 15: 15 cm predicts too many of 15-16 cm", "We ask for over half."
    yield claim(item, "still too many", f"in {n:.0f} of 10 winters", n > 5, rule)
    n = found["14 cm: winters with too many aged 3"]
    item = "Figures 16 and 18: 14 cm predicts too few aged 3"
    young = paper.on("Figures 16 and 18: 14 cm always predicts too many aged 3")
    yield claim(item, "in no year", f"in {10 - n:.0f} of 10 winters", n == 10, of=young)

    eleven = "The thesis does not list its 11 years; we add 1999 to the ten."
    note = f"{eleven} {OTHER_CATCH}"
    n = found["11 winters: best model"]
    item = "Figure 17: the best length model for the share aged 3"
    ramps = paper.on("Figure 17: the best of the length models")
    yield claim(item, "model 11, the ramp 14-19 cm", f"model {n:.0f}", n == 11, eleven, ramps)
    item = "Figure 17: years of 11 in which model 11 beats 14 cm"
    yield ramps.number(item, 9, found["11 winters: model 11 beats 14 cm"], 0.5, note, cause="")
    for name, shown in {"model 11": 9.0, "14 cm": 20.0}.items():
        item, error = (
            f"Figure 17: mean error of {name}, %",
            found[f"11 winters: error of {name}, %"],
        )
        yield ramps.lacking(item, shown, f"{note} {OTHER_ERRORS}", error)

    wrong = [found[f"{name}: misplaced by length, %"] for name in ("Tiresias", "15 cm", "14 cm")]
    yield claim(
        "Figures 14, 15 and 19: the fit to caught lengths, best first",
        "Tiresias, 15 cm, 14 cm",
        ", ".join(f"{share:.0f}%" for share in wrong) + " misplaced",
        wrong[0] < wrong[1] < wrong[2],
    )
    gains = {year: found[f"gain in {year}, cm"] for year in cutoff.CATCH_YEARS}
    ranked = sorted(gains, key=gains.__getitem__)
    least, most = ([gains[year] for year in years] for years in (ranked[:-4], ranked[-4:]))
    growth = paper.on("Figure 21: growth between survey and catch")
    yield growth.lacking(
        "Figure 21: lengths at age 3 match those caught at 4",
        "in most years",
        "The thesis judges the curves by eye, and names four years with a longer catch. Our mean "
        f"is longer by {most[0]:.2f} to {most[-1]:.2f} cm in four winters, and by "
        f"{least[0]:.2f} to {least[-1]:.2f} cm in the other six. {OTHER_CATCH}",
    )
    largest = ", ".join(map(str, sorted(ranked[-4:])))
    item, named = "Figure 21: the four winters that gain most", "2002, 2003, 2013, 2014"
    yield claim(item, named, largest, largest == named, of=growth)
