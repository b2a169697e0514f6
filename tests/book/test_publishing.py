"""The site as a server gives it: under a sub-path, with its search, downloads and buttons."""

import functools
import http.server
import threading
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from capelin_site._recording.kernels import execute
from tests.book.reading import BOOK, built, each, html, ids


@pytest.fixture(scope="module")
def address(site):
    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *args):
            pass

    handler = functools.partial(Handler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


@pytest.fixture
def served(page, address):
    """The front page. The test fails on a missing file, or a request outside the sub-path."""
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
    page.on("request", lambda ask: ask.url.startswith(address) or faults.append(ask.url))
    page.goto(f"{address}/")
    page.wait_for_url("**/book/welcome.html")
    yield page
    assert faults == []


def test_no_link_is_dead(site):
    pages = {path: html(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    dead, followed = [], 0
    for path, page in pages.items():
        for part in page.select("a[href], link[href], [src]"):
            link = urlsplit(part.get("href") or part.get("src", ""))
            if part.name == "a" and link.scheme in ("http", "https"):
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            inside = not link.netloc and target.is_relative_to(site) and target.is_file()
            if not inside or (link.fragment and unquote(link.fragment) not in ids(target)):
                dead.append((path.name, link.geturl()))
            followed += 1
    assert dead == []
    assert followed > 1000


def search(page, words):
    page.get_by_role("button", name="Search").first.click()
    page.keyboard.type(words)
    page.keyboard.press("Enter")
    page.locator("ul.search a[href*='03-gulland']").first.click()
    expect(page.locator("article h1")).to_contain_text(BOOK.notebook("03-gulland").title[:2])


def test_search_works_under_a_sub_path(served):
    search(served, "otolith")


def test_search_works_from_a_folder(visit):
    search(visit("book/welcome"), "otolith")


@each(BOOK.chapters)
def test_a_chapter_is_light_and_offers_its_own_notebook(site, source):
    path, page = site / f"{source.address}.html", built(site, source)
    assert path.stat().st_size <= 1e6
    offered = path.parent / page.select_one(".btn-download-source-button")["href"]
    assert offered.read_bytes() == source.path.read_bytes()
    assert page.select('article a[href^="glossary.html"]')
    assert page.select('article a[href^="notation.html"]')


def test_the_front_page_is_light_and_has_a_card_for_each_chapter(site):
    path = site / "book/welcome.html"
    assert path.stat().st_size <= 1e6
    cards = html(path).select(".capelin-cards > li")
    assert [card.a["href"] for card in cards] == [f"{one.id}.html" for one in BOOK.chapters]
    assert all(card.select("svg path") and len(card.select("p")) == 2 for card in cards)


def test_the_front_pages_chart_can_be_dragged_on_the_first_screen(visit, page):
    page.set_viewport_size({"width": 1366, "height": 768})
    explorer = visit("book/welcome").locator(".capelin-explorer")
    box = explorer.bounding_box()
    assert box["y"] + box["height"] <= 768
    chart = explorer.locator(".capelin-draggable")
    for length in ("12", "16"):
        tick = chart.get_by_text(length, exact=True).bounding_box()
        page.mouse.move(tick["x"] + tick["width"] / 2, tick["y"] - 60)
        if length == "12":
            page.mouse.down()
        expect(explorer.get_by_role("slider")).to_have_attribute("aria-valuetext", length)
        expect(explorer).to_contain_text(f"Cut at {length} cm")


def test_the_large_scripts_wait_their_turn_and_then_draw_everything(visit):
    page = visit("book/04-cpue")
    assert page.locator("article .math").count() > 10
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.locator("script[data-draws][type='text/plain']").count() == 2
    assert page.locator("script[src*=fontawesome], script[src*=searchindex]").count() == 0


@pytest.mark.audit
def test_a_downloaded_notebook_runs_alone(served, tmp_path):
    """Chapter 12 is the hard case, because it reads files that the download does not bring."""
    served.locator("article a[href='12-your-data.html']").first.click()
    served.get_by_role("button", name="Download this page").click()
    with served.expect_download() as download:
        served.locator(".btn-download-source-button").click()
    assert download.value.suggested_filename == "12-your-data.ipynb"
    notebook = nbformat.read(download.value.path(), as_version=4)
    execute(notebook, tmp_path)
    assert (tmp_path / "examples/messy-herring.csv").exists()


def test_the_themes_buttons_work(served):
    served.context.grant_permissions(["clipboard-read", "clipboard-write"])
    served.locator("a.right-next").click()
    expect(served.locator("article h1")).to_contain_text("1. ")
    served.wait_for_load_state()

    served.locator("button.copybtn:visible").first.click()
    assert "import" in served.evaluate("navigator.clipboard.readText()")

    served.locator(".theme-switch-button:visible").click()
    expect(served.locator("html")).not_to_have_attribute("data-mode", "auto")

    served.evaluate("window.print = () => (window.printed = true); 0")
    served.evaluate("window.printed = false")
    served.get_by_role("button", name="Download this page").click()
    served.locator(".btn-download-pdf-button").click()
    assert served.evaluate("window.printed")

    served.locator(".btn-fullscreen-button").click()
    served.wait_for_function("document.fullscreenElement")
    served.locator(".btn-fullscreen-button").click()
    served.wait_for_function("!document.fullscreenElement")

    glossary = served.locator(".bd-sidebar-primary, dialog").locator("a[href='glossary.html']")
    served.locator(".primary-toggle:visible").click()
    expect(glossary).to_be_hidden()


def test_the_menus_open_on_a_phone(served):
    served.set_viewport_size({"width": 375, "height": 800})
    served.locator(".primary-toggle:visible").click()
    served.locator("dialog[open] a[href='03-gulland.html']").click()
    expect(served.locator("article h1")).to_contain_text("3. ")
    served.wait_for_load_state()
    served.locator(".secondary-toggle:visible").click()
    served.locator("dialog[open] a[href='#exercises']").click()
    expect(served.locator("#exercises h2")).to_be_in_viewport()
