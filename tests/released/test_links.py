"""Every page, section, exercise and explorer's state that a release had can still be linked to."""

import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from capelin_site._pages.moving import MOVED
from tests.book.reading import html, ids
from tests.released.releases import WITH_FILES

LINKS = {
    commit: json.loads((Path(__file__).parent / commit / "links.json").read_bytes())
    for commit in WITH_FILES
}
each_page = pytest.mark.parametrize(
    ("commit", "page"), [(commit, page) for commit, pages in LINKS.items() for page in pages]
)


def opened(site, page, address):
    return (site / "book" / (urlsplit(address).path or f"{page}.html")).resolve()


@each_page
def test_each_section_is_there_or_leads_to_its_new_place(site, commit, page):
    lost = []
    for anchor in LINKS[commit][page]["anchors"]:
        address = MOVED.get(page, {}).get(anchor, f"#{anchor}")
        if urlsplit(address).fragment not in ids(opened(site, page, address)):
            lost.append(address)
    assert lost == []


@each_page
def test_each_explorer_keeps_its_number_its_controls_and_their_stops(site, commit, page):
    listed = LINKS[commit][page]["explorers"]  # in order, or by their numbers
    for number, controls in listed.items() if isinstance(listed, dict) else enumerate(listed, 1):
        address = MOVED.get(page, {}).get(f"explorer-{number}", f"?explorer={number}")
        explorers = html(opened(site, page, address)).select(".capelin-explorer")
        by_number = {e.get("data-number", str(i)): e for i, e in enumerate(explorers, 1)}
        assert len(by_number) == len(explorers)
        explorer = by_number[parse_qs(urlsplit(address).query)["explorer"][0]]
        names = [c["name"] for c in explorer.select(".capelin-controls :is(input, select)")]
        stops = dict(zip(names, json.loads(explorer.script.text)["texts"], strict=True))
        assert all(set(old) <= set(stops[name]) for name, old in controls.items()), address


def test_a_browser_follows_an_old_link(page, site):
    address = MOVED["06-logistic"]["test-the-assumption"]
    chapter = (site / "book/06-logistic.html").as_uri()
    page.goto(f"{chapter}#test-the-assumption", wait_until="commit")
    page.wait_for_url(f"**/{address}", wait_until="commit")
    expect(page.locator(f"#{urlsplit(address).fragment}")).to_be_attached()
