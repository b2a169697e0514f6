"""The library's methods against the plain way to get the same numbers."""

import warnings

import numpy as np

from benchmarks.timing import in_new_process, speedup, timed, verdict
from capelin_lib import gulland, ogives, simulate
from capelin_lib.datasets import printed
from capelin_lib.errors import CapelinWarning
from capelin_lib.ogives._intervals import resamples


def sensitivity_map() -> str:
    cod, ratios = printed.cod_repeat_share(), np.geomspace(0.5, 2, 100)
    ours, fast = timed(lambda: gulland.sensitivity(cod, age=9, jj=ratios, jf=ratios[:, None]), 5)
    with warnings.catch_warnings(action="ignore", category=CapelinWarning):
        loop, slow = timed(
            lambda: [[gulland.ogive(cod, jj=jj, jf=jf)[9] for jj in ratios] for jf in ratios]
        )
    np.testing.assert_allclose(fast, gulland.ogive(cod)[9] - np.array(slow), atol=1e-12)
    return speedup(ours, loop, goal=20)


def ogive_bootstrap() -> str:
    """Both sides refit the same resamples, each already summed by length."""
    import statsmodels.api as sm

    fish = simulate.individuals(simulate.population(seed=1), hauls=100, per_haul=50, seed=1)
    ogive = ogives.fit(fish.length, fish.mature, haul=fish.haul)
    ours, fast = timed(lambda: ogive.bootstrap(number=2000, seed=1).estimates, 5)

    def loop() -> list[float]:
        data, found = ogive._binned, []
        for batch in resamples(ogive._sample, data.column, 2000, np.random.default_rng(1)):
            for yes, n in zip(*batch, strict=True):
                counts = np.column_stack([yes, n - yes])[n > 0]
                model = sm.GLM(counts, sm.add_constant(data.x[n > 0]), sm.families.Binomial())
                a, b = model.fit().params
                found.append(-a / b)
        return found

    baseline, slow = timed(loop)
    np.testing.assert_allclose(fast, slow, rtol=1e-7)
    return speedup(ours, baseline, goal=20)


def ogive_memory() -> str:
    """The worst case: no two lengths are equal."""
    seconds, megabytes = in_new_process(
        "import numpy as np; from capelin_lib import ogives; rng = np.random.default_rng(1);"
        "x = rng.uniform(8, 20, 10**6); y = x + rng.logistic(size=x.size) > 14",
        "ogives.fit(x, y)",
    )
    return f"{seconds:.1f} s, peak {megabytes:.0f} MB (goal 1,000: {verdict(megabytes < 1000)})"


ALL = [sensitivity_map, ogive_bootstrap, ogive_memory]
