import os

from hypothesis import settings

os.environ["CAPELIN_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collectstart(collector):
    # Checkpoints keep only their plain text.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
