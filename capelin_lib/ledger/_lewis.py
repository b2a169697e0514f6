"""Lewis et al. (2019). Tolerances add three Monte Carlo standard errors to the rounding.

The public series is not quite the paper's, so every rerun has other inputs.
"""

from collections.abc import Iterator

import numpy as np

from capelin_lib.datasets import printed
from capelin_lib.ledger import _findings
from capelin_lib.ledger._entry import Entry, Paper

# Three standard errors of a mean of 1,000 effective draws, in posterior SDs.
NOISE = 3 / np.sqrt(1000)
# How much noisier than the mean each summary of a normal sample is.
NOISIER = {"mean": 1, "sd": 0.71, "median": 1.25, "low": 2.67, "high": 2.67}
PARAMETERS = "Table 4: the parameters of the best model"
REVISED = "The public series is a slightly later revision than the paper's; that may be the cause."


def entries() -> Iterator[Entry]:
    yield from _comparison()
    yield from _posterior()
    yield from _drivers()


def _comparison() -> Iterator[Entry]:
    found, basis = _findings.current("checking")
    other, table = Paper("lewis", basis, inputs="other"), printed.lewis_comparison()
    paper = other.on("Table 3: the comparison of the models")
    code = Paper("lewis", basis, "elsewhere").on("The authors' code: DIC as the mean deviance")
    for model in table.index:
        row = table.loc[model]
        if model == "CS1":
            shown = f"DIC {row.dic}, MSE {row.mse}, R² {row.r2}"
            yield paper.lacking("Table 3: CS1", shown, "Its Pseudocalanus series is not public.")
            continue
        deviance = found[f"{model}: mean_deviance"]
        within = 0.05 + 4 * NOISE  # a deviance's SD is about 4
        cause = (
            "The paper cites the usual DIC, but the authors' code leaves out its charge for "
            f"parameters. Without the charge ours is {deviance:.1f}."
        )
        dic = found[f"{model}: dic"]
        yield paper.number(f"Table 3: {model}, DIC", row.dic, dic, within, cause=cause)
        item = f"The authors' code: {model}, mean deviance"
        yield code.number(item, row.dic, deviance, within, "Table 3 prints it as the DIC.", REVISED)
        for item, shown_value, key, tolerance in [
            ("MSE", row.mse, "mse", 0.005 + 2 * row.mse * NOISE / np.sqrt(13)),
            ("R²", row.r2, "r2", 0.005 + NOISIER["median"] * row.r2_sd * NOISE),
            ("SD of R²", row.r2_sd, "r2_sd", 0.005 + NOISIER["sd"] * row.r2_sd * NOISE),
        ]:
            item, ours = f"Table 3: {model}, {item}", found[f"{model}: {key}"]
            yield paper.number(item, shown_value, ours, tolerance, cause=REVISED)
    best = [found.filter(regex=f": {score}$").idxmin() for score in ("dic", "mse")]
    names = [str(key).partition(":")[0] for key in best]
    yield paper.claim(
        "Text: the best model by DIC, and by MSE",
        "CSAM3",
        ", ".join(names),
        set(names) == {"CSAM3"},
        "Among six models, as CS1 cannot be rerun.",
    )
    paper = other.on("Figure 5: the jack-knife")
    # One year's prediction has an SD near 1, which is about a third of 2010's logarithm.
    one_year = 100 * NOISIER["median"] * NOISE / np.log(22)
    for key, shown_value, tolerance in [
        ("mean", 13.0, one_year / np.sqrt(13)),
        ("sd", 13.4, one_year / np.sqrt(13)),
        ("2010", 52.6, one_year),
    ]:
        ours = found[f"jack-knife on logs: {key}"]
        item = f"Figure 5: jack-knife difference, {key}, % of ln biomass"
        yield paper.number(item, shown_value, ours, 0.05 + tolerance, cause=REVISED)
    yield other.lacking(
        "Text: overdispersion",
        "none",
        f"The paper prints no statistic to compare. Ours is p = {found['dispersion']:.2f}, but a "
        "model that estimates its own error gives about that for any data, so it is no test.",
    )


def _posterior() -> Iterator[Entry]:
    found, basis = _findings.current("forecast")
    other, table = Paper("lewis", basis, inputs="other"), printed.lewis_parameters()
    paper = other.on(PARAMETERS)
    for name in table.index:
        for summary, noisier in NOISIER.items():
            # Delta and eta are skewed, so a quantile's error comes from the posterior's own shape.
            quantile = summary in ("low", "median", "high")
            noise = found[f"{name}: {summary}, noise"] if quantile else noisier * table.sd[name]
            shown, ours = table[summary][name], found[f"{name}: {summary}"]
            item, tolerance = f"Table 4: {name}, {summary}", 0.005 + noise * NOISE
            yield paper.number(item, shown, ours, tolerance, cause=REVISED)
    yield paper.number(
        "Text: the dome's centre, day",
        84,
        50 * found["eta: mean"],
        0.5 + 50 * table.sd["eta"] * NOISE,
        "Ours is half the mean width, which is what gives 84 from Table 4. The posterior is "
        f"skewed: half the median width is day {50 * found['eta: median']:.1f}, and "
        f"{50 * table['median']['eta']:.1f} in Table 4.",
    )
    paper = other.on("Figure 3: the fitted line and the forecasts")
    forecasts = {2017: (101, 53, 197, 1.96), 2018: (137, 44, 407, 1.28), 2019: (197, 80, 493, 1.28)}
    for year, (median, low, high, z) in forecasts.items():
        log_sd = np.log(high / low) / (2 * z)
        for summary, shown in {"median": median, "low": low, "high": high}.items():
            noisier = 1.71 if z < 1.5 and summary != "median" else NOISIER[summary]
            tolerance = 0.5 + shown * noisier * log_sd * NOISE
            item = f"Figure 3: {year}, {summary}, kt"
            yield paper.number(item, shown, found[f"{year}: {summary}"], tolerance, cause=REVISED)
    count, first = found["years outside the credible band"], found["the first of those"]
    ours = f"{count:.0f} year, {first:.0f}"
    yield paper.claim(
        "Figure 3: surveys outside the credible band",
        "2014 only",
        ours,
        (count, first) == (1, 2014),
    )
    for end, shown in {"lowest": 22, "highest": 982}.items():
        cause = "The public series is a later revision."
        yield (
            Paper("lewis", basis, "fact")
            .on("Text: the range of the biomass")
            .number(
                f"Text: the {end} biomass, kt", shown, found[f"{end} biomass"], 0.5, cause=cause
            )
        )


def _drivers() -> Iterator[Entry]:
    found, basis = _findings.current("forecast")
    paper = Paper("lewis", basis, inputs="other")
    r, p = found["strongest correlation of drivers"], found["strongest correlation of drivers: p"]
    yield paper.claim(
        "Text: collinearity of the drivers",
        "no significant issues",
        f"strongest r = {r:.2f}, p = {p:.2f}",
        p > 0.05,
        "The paper judges scatterplots. Our rule is that no pair is correlated at the 5% level. "
        "Pseudocalanus is left out, as its series is not public.",
    )
    day = found["day of the highest biomass"]
    yield paper.claim(
        "Figure 4: the retreat that gives most biomass",
        "mid-to-late March",
        f"day {day:.0f}",
        70 <= day <= 90,
        "We read that as 11 to 31 March, days 70 to 90. It is the same at each level of condition.",
    )
    low = found["beta: low"]
    yield paper.on(PARAMETERS).claim(
        "Figure 3: the 95% interval for larvae",
        "above zero",
        f"from {low:.2f}",
        low > 0,
        "The paper says the same of delta. That gets no row, since its prior starts at zero.",
    )
    for model, key in {"CSAM3": "theta", "CSAM1": "CSAM1, theta", "AM1": "AM1, theta"}.items():
        mean, low = found[f"{key}: mean"], found[f"{key}: low"]
        yield paper.on("Text: the effect of condition").claim(
            f"Text: the effect of condition in {model}",
            "positive, with a 2.5% limit below zero",
            f"{mean:.2f}, with a limit of {low:.2f}",
            low < 0 < mean,
            cause=REVISED,
        )
