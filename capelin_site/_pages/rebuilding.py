"""Which pages Sphinx reads again, and how many at a time."""

import hashlib
import os
import sys
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from capelin_lib._paths import BOOK, DATA, PACKAGE
from capelin_lib.datasets._fetch import fetch_all
from capelin_lib.teaching._page import MODE_VARIABLE


def connect(app: Sphinx) -> None:
    os.environ[MODE_VARIABLE] = "static"  # for a notebook in Markdown, which MyST-NB runs itself
    app.connect("builder-inited", _read_in_parallel)
    app.connect("builder-inited", _fetch_data)
    app.connect("env-get-outdated", _rerun_if_inputs_changed)
    app.connect("env-before-read-docs", _deal_pages)


def _read_in_parallel(app: Sphinx) -> None:
    """Reading a chapter runs it, and the jupyter-book command has no option for jobs."""
    serial = os.environ.get("CAPELIN_SERIAL", "").lower() not in ("", "0", "false", "no")
    if serial or sys.platform != "linux":  # Sphinx forks: unsafe on macOS, absent on Windows
        app.parallel = 1
    elif app.parallel <= 1:
        app.parallel = min(os.cpu_count() or 1, 4)
    if numbering := app.extensions.get("sphinx_multitoc_numbering"):
        numbering.parallel_read_safe = True  # it does not say, but works only after the reading


def _deal_pages(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Each process gets a run of neighbours, which would give one of them most of the chapters."""
    pages[:] = [page for hand in range(app.parallel) for page in pages[hand :: app.parallel]]


def _fetch_data(app: Sphinx) -> None:
    """Download here, once, so that no chapter waits on the network and all see the same files."""
    fetch_all()
    os.environ["CAPELIN_OFFLINE"] = "1"


def _fingerprint() -> str:
    """A digest of everything but the chapters that a computed number can depend on."""
    digest = hashlib.sha256()
    data = [*DATA.rglob("*.csv"), *DATA.rglob("*.json"), *BOOK.rglob("*.csv")]
    for path in sorted([*PACKAGE.rglob("*.py"), *Path(__file__).parent.glob("*.*"), *data]):
        if path.parent.name != "pages":  # each page watches its own recording
            digest.update(path.name.encode() + path.read_bytes())
    digest.update(repr(sorted(f"{d.name} {d.version}" for d in distributions())).encode())
    digest.update(repr([isinstance(found, Path) for found in fetch_all().values()]).encode())
    return digest.hexdigest()


def _rerun_if_inputs_changed(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    """Sphinx watches only the pages, and would keep numbers from an older library."""
    before, now = getattr(env, "capelin_fingerprint", None), _fingerprint()
    vars(env)["capelin_fingerprint"] = now
    return [] if before == now else sorted(env.found_docs)
