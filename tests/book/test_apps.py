"""The apps in the page. An uploaded file gives its answer, and never leaves the computer."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.book.apps import SLOW, play_a_game, settle_the_messy_file
from tools.browser import run_in_page, served

DROP = """(box, [name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  box.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.mark.audit
def test_a_file_is_analysed_and_no_request_carries_it(open_page, python_site, site):
    page = open_page("12-your-data")
    page.wait_for_load_state("networkidle")
    page.requests.clear()
    box = settle_the_messy_file(page)

    workbook = io.BytesIO()
    fish = {"length (cm)": [*range(10, 18)], "mature": [0, 0, 0, 1, 0, 1, 1, 1]}
    pd.DataFrame(fish).to_excel(workbook, index=False)
    box.evaluate(DROP, ["private.xlsx", list(workbook.getvalue())])
    expect(box.locator("tbody")).to_contain_text("13.50", **SLOW)

    # Each request has no body, and is for one of the site's own files, at an address that was
    # fixed when the site was built. The page's fonts and scripts load late, so some are here.
    stamps = {"", *re.findall(r"\?v=\w+", (site / "book/12-your-data.html").read_text("utf-8"))}
    sizes = {
        f"{python_site}{path.relative_to(site).as_posix()}{stamp}": path.stat().st_size
        for path in site.glob("_static/**/*")
        for stamp in stamps
    }
    sent = [request for request in page.requests if not request.url.startswith(("blob:", "data:"))]
    assert len(sent) > 10
    assert [r.url for r in sent if r.method != "GET" or r.post_data or r.url not in sizes] == []
    assert sum(sizes[request.url] for request in sent) <= 50e6


def test_neither_the_page_nor_its_python_may_reach_another_origin(open_page, tmp_path):
    (tmp_path / "index.html").write_text("elsewhere")
    with served(tmp_path) as elsewhere:
        page = open_page("12-your-data")
        reach = "url => fetch(url, {mode: 'no-cors'}).then(() => 'reached', () => 'refused')"
        assert page.evaluate(reach, elsewhere) == "refused"
        assert page.evaluate(reach, page.url) == "reached"
        answered = []
        page.context.on("response", lambda response: answered.append(response.url))
        code = (
            "import js\nr = js.XMLHttpRequest.new()\nr.open('GET', {!r}, False)\nr.send()\nr.status"
        )
        editor = page.locator(".capelin-run").last
        assert run_in_page(editor, code.format(page.url)).strip() == "200"
        assert "Failed to load" in run_in_page(editor, code.format(elsewhere))
        assert elsewhere not in answered


@pytest.mark.audit
def test_the_game_is_played_in_the_page(open_page):
    page = open_page("13-fishery")
    page.get_by_role("button", name="Start", exact=True).click()
    play_a_game(page, reload_at=3)
    score = page.locator(".capelin-app-output > .capelin-title").first
    shown = score.inner_text()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator(".capelin-app-output")).to_have_attribute("aria-busy", "false")
    expect(score).to_have_text(shown)
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".capelin-app")).to_contain_text(shown)
    page.get_by_role("button", name="Play again").press("Enter")
    expect(other.get_by_role("button", name="Back to your last game")).to_be_visible()
    page.get_by_role("button", name="Back to your last game").press("Enter")
    expect(score).to_have_text(shown)
