"""Programs written against a release keep working, and what it stored still opens."""

import json
from functools import cache

import pytest

from capelin_site._commands.publish import publish
from tests.released import describe
from tests.released.releases import RELEASES

PUBLISH = """import sys, pathlib
package = "capelin_site" if pathlib.Path("capelin_site").exists() else "capelin_lib"
exec(f"from {package}._commands.publish import publish")
publish(*map(pathlib.Path, sys.argv[1:]))"""
offered_today = cache(describe.describe)


@pytest.fixture(params=RELEASES)
def released(request, python_of):
    return python_of(request.param)


def takes_the_same_calls(old, new):
    """Arguments keep their names, places and defaults, and any new one is optional."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in by_name:
            return False
        now_place, now_kind, now_default = by_name.pop(name)
        moved = kind.startswith("POSITIONAL") and (now_place, now_kind) != (place, kind)
        if moved or default not in (None, now_default):
            return False
    return all(default or kind.startswith("VAR") for _, kind, default in by_name.values())


def test_every_name_signature_flag_and_finding_is_still_offered(released):
    old, new = json.loads(released(describe.__file__)), offered_today()
    assert {"capelin_lib.gulland.ogive", "capelin_lib.ogives.Ogive.interval"} <= set(old)
    assert sorted(old.keys() - new.keys()) == []
    broken = [n for n in old if old[n] is not None and not takes_the_same_calls(old[n], new[n])]
    assert broken == []


@pytest.mark.parametrize(
    ("new", "same"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: 0, True),
        (lambda a, b=1, c=2: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=2, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=2, e: 0, False),
    ],
)
def test_a_broken_signature_would_be_noticed(new, same):
    old = describe.parameters(lambda a, b=1, *, c=2: 0)
    assert takes_the_same_calls(old, describe.parameters(new)) == same


def test_a_site_that_it_published_can_be_updated(released, tmp_path):
    site, out = tmp_path / "site", tmp_path / "out"
    site.mkdir()
    for name in ("index.html", "gone.html"):
        (site / name).write_text("old")
    released("-c", PUBLISH, site, out)
    (out / "mine.txt").write_text("mine")
    (site / "gone.html").unlink()
    (site / "index.html").write_text("new")
    publish(site, out)
    left = {path.name: path.read_text() for path in out.glob("[!.]*")}
    assert left == {"index.html": "new", "mine.txt": "mine"}
