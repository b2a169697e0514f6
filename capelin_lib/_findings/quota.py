"""Chapter 10."""

from typing import Any

import pandas as pd

from capelin_lib import cutoff, datasets, logistic, quota
from capelin_lib._findings.logistic import OGIVE_P1, YEARS
from capelin_lib.datasets import printed
from capelin_lib.datasets._fetch import locate


def findings() -> dict[str, Any]:
    survey, official = datasets.barents_survey(), printed.official_advice()
    windows = {first: YEARS[first - 1972 :][:12] for first in YEARS[::12]}
    p2 = logistic.fit_windows(survey, datasets.barents_catch(), windows=windows, p1=OGIVE_P1)
    midpoints = p2.estimates.p2.reindex(range(1972, 2020), method="ffill")
    curves: dict[str, Any] = {
        "14 cm": cutoff.knife_edge(14),
        "15 cm": cutoff.knife_edge(15),
        "Tiresias": cutoff.tiresias,
        "Changing": {year: cutoff.logistic_curve(p, OGIVE_P1) for year, p in midpoints.items()},
    }
    past = quota.retrospective(survey, curves, range(2000, 2021))
    quotas, risks = past["quota"].unstack(), past["risk"].unstack()
    found = {f"quota for {year}": quotas["14 cm"][year] for year in official.index}
    for name in curves:
        found[f"{name}: total quota"] = quotas[name].sum()
        found[f"{name}: years open"] = (quotas[name] > 0).sum()
        found[f"{name}: mean risk of the 14 cm quota"] = risks[name][quotas["14 cm"] > 0].mean()
        found[f"{name}: quota for 2018"] = quotas[name][2018]
    raw = pd.read_csv(locate("cap.dat"), sep=r"\s+").query("year == 2018 and `length.group` > 18")
    return found | {
        "maturing for 2019, by ages": past["maturing"][2019, "14 cm"],
        "maturing for 2019, by the biomass column": raw["biomass(10e3t)"].sum(),
    }
