"""The forecast's sampler against JAGS, which the paper's authors used."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import timed, verdict
from capelin_lib import datasets, forecast

_MODEL = """model {
  for (i in 1:length(y)) {
    y[i] ~ dnorm(alpha + beta * la[i] + delta * ti[i] * (1 - ti[i] / eta) + theta * co[i], tau)
  }
  alpha ~ dnorm(0, 1e-4)
  beta ~ dnorm(0, 1e-4)
  theta ~ dnorm(0, 1e-4)
  delta ~ dunif(0, 100)
  eta ~ dunif(0, 3.65)
  sigma ~ dunif(0, 100)
  tau <- 1 / sigma^2
}"""
_NAMES = ["alpha", "beta", "delta", "eta", "theta", "sigma"]


def forecast_sampler() -> str:
    """Effective samples a second of the worst parameter, set-up included on both sides."""
    raw = datasets.newfoundland(allow_simulated=True)
    table = forecast.prepare(raw, range(2003, 2018), baseline=forecast.PAPER_BASELINE).dropna()
    ours, fit = timed(lambda: forecast.fit("CSAM3", table, seed=1, priors="text"), 5)
    comparison, _ = timed(lambda: forecast.compare(table, seed=1))
    rate = forecast.diagnose(fit.draws.to_numpy().reshape(2, -1, 6), _NAMES).ess.min() / ours
    line = (
        f"4,000 draws in {1000 * ours:.1f} ms, {rate:,.0f} a second; comparison {comparison:.1f} s"
    )
    if not shutil.which("jags"):
        return f"{line}. JAGS is absent, so there is no ratio (Debian: apt install jags)."
    seconds, chains = _run_jags(table)
    gap = (chains.mean(axis=(0, 1)) - fit.draws.mean()) / fit.draws.std()
    np.testing.assert_allclose(gap, 0, atol=0.4)
    theirs = forecast.diagnose(chains, _NAMES).ess.min() / seconds
    goal = f"goal 1,000: {verdict(rate >= 1000 * theirs)}"
    return f"{line}; JAGS {theirs:.0f} a second: {rate / theirs:,.0f} times ({goal})"


def _run_jags(table: pd.DataFrame) -> tuple[float, np.ndarray]:
    columns = {"y": "ln_biomass", "la": "larvae", "ti": "ice", "co": "condition"}
    data = [f"{name} <- c({', '.join(map(str, table[c]))})" for name, c in columns.items()]
    script = [
        'model in "model"',
        'data in "data"',
        "compile, nchains(2)",
        "initialize",
        "update 5000",
    ]
    # Thinned, so that writing the draws is not counted against it.
    script += [*(f"monitor {name}, thin(20)" for name in _NAMES), "update 200000", "coda *"]
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in {"model": [_MODEL], "data": data, "script": script}.items():
            Path(folder, name).write_text("\n".join(lines) + "\n")
        seconds, _ = timed(lambda: subprocess.check_output(["jags", "script"], cwd=folder))
        draws = [np.loadtxt(Path(folder, f"CODAchain{i}.txt"))[:, 1] for i in (1, 2)]
    return seconds, np.reshape(draws, (2, len(_NAMES), -1)).transpose(0, 2, 1)


ALL = [forecast_sampler]
