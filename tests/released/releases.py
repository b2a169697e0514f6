"""The commits that users have. A folder of the same name holds files that the release wrote."""

from pathlib import Path

#: Each, with its number of chapters.
RELEASES = {"27fc543": 12, "9e9d67a": 13, "4a95f42": 13}
#: Those that wrote files for the tests: a student's notebook, their progress, and the site's links.
WITH_FILES = [commit for commit in RELEASES if (Path(__file__).parent / commit).is_dir()]
