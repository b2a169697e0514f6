"""The commonest job, as the command and the upload widget do it."""

import pandas as pd

from capelin_lib import _checks as check
from capelin_lib.ogives._groups import Comparison, compare
from capelin_lib.ogives._ogive import Ogive, fit


def summarise(
    fish: pd.DataFrame, group: str | None, penalised: bool = False
) -> tuple[dict[str, Ogive], pd.DataFrame, Comparison | None]:
    """The ogives of a table from `read.fish`, a row of results for each, and any comparison."""
    haul = None
    if "haul" in fish and not penalised:
        if fish["haul"].notna().all() and fish["haul"].nunique() >= 10:
            haul = fish["haul"]
        else:
            check.warn("Hauls are too few, or missing, so the interval takes fish as independent.")
    comparison = None
    if group:
        comparison = compare(
            fish["length"], fish["mature"], fish[group], haul=haul, penalised=penalised
        )
        fits = {
            f"{k:g}" if isinstance(k, float) else str(k): o for k, o in comparison.ogives.items()
        }
    else:
        fits = {"all": fit(fish["length"], fish["mature"], haul=haul, penalised=penalised)}
    method = (
        "penalised profile" if penalised else "profile" if haul is None else "bootstrap by haul"
    )
    rows = [(name, o.n, o.l50, *o.l50_interval, o.slope, method) for name, o in fits.items()]
    columns = ["group", "fish", "l50", "low", "high", "slope", "interval"]
    return fits, pd.DataFrame(rows, columns=columns), comparison
