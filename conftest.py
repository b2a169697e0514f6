import os

import pytest
from hypothesis import settings

os.environ["CAPELIN_OFFLINE"] = "1"
# Our matrices are small, and idle threads spin on the cores that kernels and browsers need.
os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def real_data():
    """Skip a test that needs the third-party files where they are absent, but never in CI."""
    from capelin_lib.datasets._fetch import fetch_all

    for found in fetch_all().values():
        if isinstance(found, Exception):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(found))


def pytest_collectstart(collector):
    # Checkpoints keep only their plain text.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
