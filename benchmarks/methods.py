"""The library's methods against the plain way to get the same numbers."""

import warnings

import numpy as np

from benchmarks.timing import speedup, timed
from capelin_lib import gulland
from capelin_lib.datasets import printed
from capelin_lib.errors import CapelinWarning


def sensitivity_map() -> str:
    cod, ratios = printed.cod_repeat_share(), np.geomspace(0.5, 2, 100)
    ours, fast = timed(lambda: gulland.sensitivity(cod, age=9, jj=ratios, jf=ratios[:, None]), 5)
    with warnings.catch_warnings(action="ignore", category=CapelinWarning):
        loop, slow = timed(
            lambda: [[gulland.ogive(cod, jj=jj, jf=jf)[9] for jj in ratios] for jf in ratios]
        )
    np.testing.assert_allclose(fast, gulland.ogive(cod)[9] - np.array(slow), atol=1e-12)
    return speedup(ours, loop, goal=20)


ALL = [sensitivity_map]
