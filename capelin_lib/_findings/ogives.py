"""Chapter 2."""

from typing import Any

import numpy as np

from capelin_lib import datasets, ogives


def findings() -> dict[str, Any]:
    everyone, rockfish = datasets.capelin_individuals(), datasets.rockfish()
    fish = everyone.dropna(subset="stage")
    mature = fish.stage >= 3
    plain = ogives.fit(fish.length, mature)
    hauls = ogives.fit(fish.length, mature, haul=fish.haul)
    sexes = ogives.compare(fish.length, mature, fish.sex, haul=fish.haul)
    by_age = ogives.fit(fish.age, mature, by="age")
    yelloweye = ogives.fit(rockfish.length, rockfish.maturity)
    found = {
        "fish": len(everyone),
        "staged fish": len(fish),
        "hauls": fish.haul.nunique(),
        "L50": plain.l50,
        "slope": plain.slope,
        "L25": plain.quantile(0.25),
        "L75": plain.quantile(0.75),
        "L50 from stage 2": ogives.fit(fish.length, fish.stage >= 2).l50,
        "fish at stage 4 or more": (fish.stage >= 4).sum(),
        "L50 of group midpoints": ogives.fit(fish.length + fish.resolution / 2, mature).l50,
        "share measured to 0.5 cm": (fish.resolution == 0.5).mean(),
        "width of the profile interval": np.ptp(plain.l50_interval),
        "low limit by haul": hauls.l50_interval[0],
        "high limit by haul": hauls.l50_interval[1],
        "share of hauls with a residual beyond 2": (
            hauls.residuals(by_haul=True).residual.abs() > 2
        ).mean(),
        "L50 of females": sexes.ogives["female"].l50,
        "L50 of males": sexes.ogives["male"].l50,
        "Wald statistic for sex": sexes.statistic,
        "A50": by_age.l50,
        "AIC by age less AIC by length": by_age.aic
        - ogives.fit(fish.length.where(fish.age.notna()), mature).aic,
        "rockfish L50": yelloweye.l50,
        "rockfish L90": yelloweye.quantile(0.9),
    }
    for link in ("probit", "cloglog"):
        other = ogives.fit(fish.length, mature, link=link)
        found |= {f"L50, {link}": other.l50, f"AIC less logit's, {link}": other.aic - plain.aic}
    return found
