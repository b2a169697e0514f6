import numpy as np
import pytest

from capelin_lib import datasets, trial
from capelin_lib._findings.trial import FLAWS

pytestmark = pytest.mark.filterwarnings("ignore::capelin_lib.errors.CapelinWarning")


@pytest.mark.parametrize("method", trial.METHODS)
def test_each_method_recovers_the_truth_where_its_assumptions_hold(method):
    found = trial.study(methods=[method], number=40, seed=1, progress=False).loc[method]
    assert abs(found.bias) < max(3 * found.spread / np.sqrt(40), 1)
    assert found.coverage > 95 - 300 * np.sqrt(0.05 * 0.95 / 40)


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_flaw_touches_just_the_methods_listed(flaw):
    sizes, touched = FLAWS[flaw]
    flaws = trial.Flaws(**{flaw: sizes[-1]})
    moved = [
        m
        for m in trial.METHODS
        if not trial.estimate(m, flaws, seed=1).equals(trial.estimate(m, seed=1))
    ]
    assert moved == touched
    assert all(f"{flaw}|{sizes[-1]}|{m}|bias" in datasets.recorded("trial") for m in touched)
