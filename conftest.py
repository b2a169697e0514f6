import os
import shutil
from itertools import groupby

import pytest
from hypothesis import settings

from tests.needs import skip_or_fail

pytest_plugins = ["tests.book.nbval_plugin"]

os.environ["CAPELIN_OFFLINE"] = "1"
# Our matrices are small, and idle threads spin on the cores that kernels and browsers need.
os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """One worker builds the site and computes the ledger, and runs the tests that need either."""
    for item in items if config.pluginmanager.hasplugin("xdist") else []:
        shares = {"site", "ledger_rows"} & set(getattr(item, "fixturenames", ()))
        group = "site" if shares else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture
def real_data():
    """Skip a test that needs the third-party files where they are absent."""
    from capelin_lib.datasets._fetch import fetch_all

    for found in fetch_all().values():
        if isinstance(found, Exception):
            skip_or_fail("data", str(found))


def hide_data(monkeypatch, empty):
    from capelin_lib.ledger import _findings

    monkeypatch.delenv("CAPELIN_DATA_DIR", raising=False)
    monkeypatch.setenv("CAPELIN_CACHE_DIR", str(empty))
    monkeypatch.setattr(_findings, "compute", _findings.compute.__wrapped__)


@pytest.fixture
def remove_data(monkeypatch, tmp_path):
    """Call it, and this process and its children find none of the third-party files."""
    return lambda: hide_data(monkeypatch, tmp_path / "empty")


@pytest.fixture(scope="session")
def ledger_rows_without_files(tmp_path_factory):
    from capelin_lib import ledger

    with pytest.MonkeyPatch.context() as monkeypatch:
        hide_data(monkeypatch, tmp_path_factory.mktemp("empty"))
        return ledger.entries()


@pytest.fixture(scope="session")
def ledger_rows(ledger_rows_without_files):
    """The whole ledger. Only the papers that missed the files are computed again, with them."""
    from capelin_lib import ledger

    rows = []
    for paper, group in groupby(ledger_rows_without_files, key=lambda row: row.paper):
        theirs = list(group)
        missed_files = any(row.basis == "recorded" for row in theirs)
        rows += ledger.entries(paper) if missed_files else theirs
    return rows


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Call it with a name and a function of a folder. One of pytest's workers fills the folder."""
    from filelock import FileLock

    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if os.environ.get("PYTEST_XDIST_WORKER") else shared

    def filled(name, fill):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.done").exists():
                fill(shared / name)
                (shared / f"{name}.done").touch()
        return shared / name

    return filled


@pytest.fixture(scope="session")
def small(once):
    """The small book, recorded."""
    from capelin_lib import _book
    from capelin_lib._book import recording
    from capelin_site._recording import kernels
    from tests import small_book

    def record(root):
        for page in small_book.write(root).notebooks:
            kernels.run(page)[0].save(recording.path_of(page))

    return _book.load(once("small-book", record))


@pytest.fixture
def small_copy(small, tmp_path):
    return shutil.copytree(small.root, tmp_path / "copy", ignore=shutil.ignore_patterns("_build"))


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect  # the methods' tests run without Playwright

    from tools import browser as tools

    expect.set_options(timeout=60_000)  # on a busy machine a page can take longer than its 5 s
    if not tools.find_chromium(for_tests=True):
        skip_or_fail("chromium", tools.NO_CHROMIUM)
    with tools.chromium(for_tests=True) as launched:
        yield launched
