"""Chapter 5 and the thesis."""

from typing import Any

import pandas as pd

from capelin_lib import cutoff, datasets
from capelin_lib._findings import ogives


def findings() -> dict[str, Any]:
    survey, staged = datasets.barents_survey(), ogives.findings()
    curves = {
        "14 cm": cutoff.LENGTH_MODELS[3],
        "15 cm": cutoff.LENGTH_MODELS[4],
        "model 11": cutoff.LENGTH_MODELS[11],
        "Tiresias": cutoff.tiresias,
        "ogive": cutoff.logistic_curve(staged["L50 of group midpoints"], staged["slope"] / 4),
    }
    biomass = pd.DataFrame({k: cutoff.maturing_biomass(survey, v) for k, v in curves.items()})
    biomass = biomass.set_axis(biomass.index + 1).loc[list(cutoff.CATCH_YEARS)]
    found: dict[str, Any] = {}
    for name in curves:
        for what in ("min", "mean", "max"):
            found[f"{name}: {what} biomass, kt"] = biomass[name].agg(what)
    gap = biomass["14 cm"] - biomass["Tiresias"]
    for what in ("mean", "max", "idxmax", "min", "idxmin"):
        found[f"14 cm less Tiresias: {what.replace('idx', 'year of ')}"] = gap.agg(what)
    above = biomass.index[biomass["Tiresias"] > biomass["15 cm"]]
    found["years with Tiresias above 15 cm"] = len(above)
    found["of those, 2003 and 2013"] = above.isin([2003, 2013]).sum()

    for name in ("14 cm", "Tiresias"):
        found[f"{name}: biomass for 1989, kt"] = cutoff.maturing_biomass(survey, curves[name])[1988]

    older = survey[(survey.age >= 2) & (survey.year <= 2013)]
    by_length = older.pivot_table("number", "year", "length", "sum")
    shares = 100 * by_length.div(by_length.sum(axis=1), axis=0).mean()
    found |= {f"share at {low:g} cm, %": shares[low + 0.25] for low in (13.5, 14, 14.5)}
    fished = [*range(1972, 1986), 1990, 1991, 1992, 1998, *(y - 1 for y in cutoff.CATCH_YEARS)]
    found["fished years with a mode under 14 cm"] = (
        by_length.loc[fished].idxmax(axis=1) < 14
    ).sum()
    by_age = older.pivot_table("number", "year", "age", "sum")
    found["share aged 2, %"] = 100 * (by_age[2] / by_age.sum(axis=1)).loc[fished].mean()
    three = older[older.age == 3]
    long = three[three.length > 14].groupby("year").number.sum() / by_age[3]
    found["three-year-olds over 14 cm, %"] = 100 * long.loc[fished[-10:]].mean()
    return found
