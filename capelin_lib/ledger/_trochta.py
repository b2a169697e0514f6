"""The four findings in the abstract of Trochta and others (2024), tried in our own closed loop.

Their model is not ours, so these rows rerun nothing. Each limit was set before any rule was run.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from capelin_lib import fishery, quota
from capelin_lib.ledger._entry import Entry, Paper

PAPER = Paper("trochta", kind="elsewhere")
LIMITS, MINIMA = (100, 150, 200, 400), (25, 50, 75)
SEA = fishery.BARENTS
FUTURES, YEARS = 300, 50
OTHER_MODEL = "Our model is not theirs, which we have not seen."

_compare = partial(fishery.compare, sea=SEA, futures=FUTURES, years=YEARS)


def entries() -> Iterator[Entry]:
    plain = _compare({str(kt): _rule(kt) for kt in LIMITS} | {"none": fishery.no_fishing})
    unfished, plain = plain.loc[["none"]], plain.drop("none")
    yield _low_risk(plain, unfished)
    yield from _poor_surveys()
    yield PAPER.claim(
        "Abstract, 3: a higher escapement",
        "less catch and more closures; very many at 400 kt",
        f"catch {_listed(plain, 'catch', 1, 0)} kt; closed {_percent(plain, 'closed')}",
        (plain.catch.diff().dropna() < 0).all()
        and (plain.closed.diff().dropna() > 0).all()
        and plain.closed["400"] > 0.5,
        'We take "very many" as over half of the years. Most models would give these directions.',
        OTHER_MODEL,
    )
    yield from _minimum_quotas(unfished.risk.item())


def _low_risk(plain: pd.DataFrame, unfished: pd.DataFrame) -> Entry:
    item = "Abstract, 1: risk of spawners under Blim, with an escapement of 100 to 400 kt"
    shown, ours = "under 5% for all four", _percent(plain, "risk")
    note = f"Ours are from {FUTURES} simulated futures of {YEARS} years, ± one standard error."
    if unfished.risk.item() < 0.05:
        return PAPER.claim(item, shown, ours, (plain.risk < 0.05).all(), note, OTHER_MODEL)
    why = (
        f"Our stock collapses by itself: with no fishing the risk is {_percent(unfished, 'risk')}. "
        "No rule could pass in this sea, so it cannot test the claim."
    )
    return PAPER.lacking(item, shown, f"{note} {why}", ours)


def _poor_surveys() -> Iterator[Entry]:
    seas = {
        "reads 30% high": replace(SEA, survey_bias=1.3),
        "CV is 0.4": replace(SEA, survey_cv=0.4),
    }
    cases = {name: (_rule(100), sea) for name, sea in {"": SEA, **seas}.items()}
    added = _compare(cases, against="").drop("")
    yield PAPER.claim(
        "Abstract, 2: an escapement of 100 kt, if the survey reads high or is less precise",
        "notably higher risk",
        f"higher by {_listed(added, 'risk', 100, 1)} points",
        (added.risk >= 0.01).all(),
        f"The survey {', or its '.join(seas)} where the rule assumes 0.2. The sizes are ours, "
        'and we take "notably" as one point or more in both. '
        "Almost any sea would show this, so it is no evidence for ours.",
        OTHER_MODEL,
    )


def _minimum_quotas(unfished_risk: float) -> Iterator[Entry]:
    rows = []
    for limit in LIMITS:
        for minimum in MINIMA:
            outcome = fishery.run(_rule(limit, minimum), SEA, futures=FUTURES, years=YEARS)
            gone = (outcome.spawners[:, -10:] < fishery.BLIM).all(axis=1)
            each = pd.DataFrame({"risk": outcome.scores().risk, "gone": gone})
            rows.append(pd.concat([each.mean(), each.sem().add_suffix("_se")]))
    found = pd.DataFrame(rows)

    def span(column: str) -> str:
        return _percent(found.sort_values(column).iloc[[0, -1]], column).replace(", ", " to ")

    yield PAPER.claim(
        "Abstract, 4: all twelve rules with a minimum quota of 25, 50 or 75 kt",
        "very high risk, and collapse in the long run",
        f"risk {span('risk')}; collapsed {span('gone')}",
        (found.risk > unfished_risk + 0.1).all() and (found.gone > 0.5).all(),
        'We take "very high" as ten points above the risk with no fishing, and "collapse" as '
        "spawners under Blim throughout the last ten years, in over half of the futures. Our "
        "fleet can catch the last spawner, and the collapse goes if "
        "recruitment does not depend on the spawners.",
        OTHER_MODEL,
    )


def _rule(limit: float, minimum: float = 0) -> Callable[..., object]:
    quick = quota.Assumptions(simulations=10_000)
    return fishery.escapement(limit, minimum=minimum, assumptions=quick)


def _listed(table: pd.DataFrame, column: str, scale: float, digits: int) -> str:
    pairs = zip(scale * table[column], scale * table[f"{column}_se"], strict=True)
    return ", ".join(f"{mean:.{digits}f} ± {error:.{digits}f}" for mean, error in pairs)


def _percent(table: pd.DataFrame, column: str) -> str:
    return f"{_listed(table, column, 100, 1)}%"
