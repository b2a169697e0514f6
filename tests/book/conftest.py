import os
from pathlib import Path
from unittest import mock

import pytest

from capelin_lib._paths import ROOT
from capelin_site._commands.build import run_jupyter_book
from capelin_site._pages import runtime
from capelin_site._pages.outputs import ALWAYS_REPLAY
from tests.needs import skip_or_fail
from tools import browser as tools


def build(root, work):
    """From the recording, to which nbval holds a fresh run, so that no page runs twice."""
    work.mkdir(parents=True, exist_ok=True)
    with mock.patch.dict(os.environ, {ALWAYS_REPLAY: "1"}):
        assert run_jupyter_book(root, work, serial=False)


@pytest.fixture(scope="session")
def site(once):
    if built := os.environ.get("CAPELIN_SITE"):  # CI's second build, from the wheel
        return Path(built).resolve()
    work = ROOT / "_build" / "tested"  # kept, so that the next run builds only what has changed
    once("site", lambda _: build(ROOT, work))
    return work / "_build" / "html"


@pytest.fixture(scope="session")
def small_site(once, small):
    return once("small-site", lambda work: build(small.root, work)) / "_build" / "html"


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    yield context.new_page()
    context.close()


@pytest.fixture
def visit(page, site):
    yield from visiting(page, site)


@pytest.fixture
def visit_small(page, small_site):
    yield from visiting(page, small_site)


def visiting(page, site):
    """Open a page from file://. The test fails on any script error or outside request."""
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(("file:", "data:", "blob:")), refuse)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))

    def open_page(name):
        page.goto((site / f"{name}.html").as_uri())
        page.wait_for_function("!document.querySelector('.capelin-explorer:not([data-ready])')")
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    assert faults == []


@pytest.fixture(scope="session")
def python_site(site):
    yield from with_python(site)


@pytest.fixture(scope="session")
def small_python_site(small_site):
    yield from with_python(small_site)


def with_python(site):
    """The address of the site on loopback, if it has Python in its pages."""
    try:
        runtime.locate(runtime.PYTHON)
    except runtime.NoRuntimeError as error:
        skip_or_fail("runtime", f"{error} See CAPELIN_RUNTIME_DIR.")
    with tools.served(site) as address:
        yield address


@pytest.fixture
def open_page(page, python_site):
    yield from opening(page, python_site)


@pytest.fixture
def open_small(page, small_python_site):
    yield from opening(page, small_python_site)


def opening(page, address):
    """Open a page over HTTP. `page.requests` lists all that it, and its worker, ask for."""
    faults, page.requests = [], []
    page.context.on("request", lambda request: page.requests.append(request))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.set_default_timeout(120_000)

    def go(name):
        page.goto(f"{address}book/{name}.html")
        return page

    yield go
    assert faults == []
