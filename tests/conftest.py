import os

from hypothesis import settings

os.environ["CAPELIN_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
