"""Nothing is cut off on a phone, and what a reader types there finds what it should."""

import io

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from capelin_lib import _parts as parts
from capelin_lib.teaching._page import asset
from capelin_lib.teaching._plain_chart import Series, chart
from tests.book.reading import html
from tests.small_book import CHAPTER
from tools.layout import scrolling_faults

CHART = chart([Series([0, 1], [0, 1], "#2b86c5")], "Length", "Share")
ADD_OUTPUT = """(parts) => {
  const box = Object.assign(document.createElement("div"), {id: "added"});
  box.className = "capelin-run-output";
  document.querySelector("article h1").after(box);
  capelinParts(box, parts);
}"""
# Puts an edge of the box through the middle of the number in the sixth column.
CUT = """async (box, side) => {
  const number = new Range();
  number.selectNodeContents(box.querySelector("td:nth-child(6)"));
  const {left, width} = number.getBoundingClientRect();
  box.scrollLeft += left + width / 2 - box.getBoundingClientRect()[side];
  for (const _ of "123") await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(autouse=True)
def phone(page):
    page.set_viewport_size({"width": 390, "height": 844})


def add_output(page, part):
    page.add_script_tag(content=asset("parts.js"))
    page.evaluate(ADD_OUTPUT, [part])
    return page.locator("#added > *")


def greys(part):
    """The shade of the ground, and the darkest and lightest by the y axis."""
    picture = 255 * imread(io.BytesIO(part.screenshot()))[..., :3].mean(axis=2)
    labels = picture[10:-10, 5 : picture.shape[1] // 9]
    return np.median(picture), labels.min(), labels.max()


@pytest.mark.parametrize("side", ["left", "right"])
def test_no_digit_of_a_cut_number_is_painted(visit_small, side):
    page = visit_small(f"book/{CHAPTER}")
    wide = {"kind": "table", "head": ["x"] * 14, "rows": [["1111.97"] * 14]}
    box = add_output(page, wide)
    assert scrolling_faults(page) == []
    box.evaluate(CUT, side)

    def picture_with(column, number):
        cell = box.locator("td").nth(column)
        # A letter at a time, in the same text, so that what covers it stays where it is.
        cell.evaluate(
            "(cell, n) => [2, 3, 5].forEach((i) => cell.firstChild.replaceData(i, 1, n))", number
        )
        return box.screenshot()

    before = box.screenshot()
    assert picture_with(5, "8") == before
    assert picture_with(6 if side == "left" else 4, "8") != before


def test_a_table_that_comes_to_fit_loses_its_cue(visit_small):
    page = visit_small(f"book/{CHAPTER}")
    box = add_output(page, {"kind": "table", "head": ["x"] * 7, "rows": [["1111.97"] * 7]})
    expect(box).to_have_attribute("data-more", "right")
    page.set_viewport_size({"width": 1366, "height": 768})
    expect(page.locator("#added [data-more]")).to_have_count(0)


def test_a_wide_equation_opens_at_its_left_side(visit):
    page = visit("book/11-simulate")
    equation = page.locator("#equation-11-1")
    expect(equation).to_have_attribute("data-more", "right")
    assert scrolling_faults(page) == []
    assert equation.locator("mjx-mi").first.bounding_box()["x"] < 30
    number = equation.locator("mjx-mn:has(mjx-c + mjx-c)").first
    place = number.bounding_box()
    middle = place["x"] + place["width"] / 2 - equation.bounding_box()["x"]
    equation.evaluate("(box, x) => { box.style.width = `${x}px`; }", middle)
    expect(number).to_have_css("color", "rgba(0, 0, 0, 0)")


def test_the_ledger_fits_and_is_searched_with_its_menus(visit, ledger_rows):
    page = visit("book/ledger")
    outside = """(cells) => cells.filter((cell) => cell.scrollWidth > cell.clientWidth + 1
      || cell.getBoundingClientRect().right > innerWidth).length"""
    cells = page.locator(".capelin-ledger tbody :is(th, td)")
    assert cells.count() > len(ledger_rows)
    assert cells.evaluate_all(outside) == 0

    def shows(rows):
        count = page.locator(".capelin-filters output")
        expect(count).to_contain_text(f" {len(rows)} of {len(ledger_rows)}")
        items = page.locator(".capelin-ledger tbody:visible th span").all_inner_texts()
        assert sorted(items) == sorted(row.item for row in rows)

    shows(ledger_rows)
    address = page.url
    page.locator(".capelin-ledger-search input").press_sequentially("BIOmass\n")
    found = [r for r in ledger_rows if "biomass" in f"{r.item} {r.finding} {r.note}".lower()]
    differing = [row for row in found if row.verdict == "differs"]
    assert 0 < len(differing) < len(found) < len(ledger_rows)
    shows(found)
    page.locator(".capelin-filters select:has([value=differs])").select_option("differs")
    shows(differing)
    page.locator(".capelin-ledger-search input").press_sequentially(" <b>(")
    shows([])
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.press("Backspace")
    shows([row for row in ledger_rows if row.verdict == "differs"])
    assert page.url == address


@pytest.mark.parametrize("width", [390, 1366])
def test_the_magnifier_is_beside_what_is_typed(visit_small, page, width):
    page.set_viewport_size({"width": width, "height": 844})
    for name in ("search", f"book/{CHAPTER}"):
        visit_small(name)
        if name != "search":
            page.keyboard.press("ControlOrMeta+k")
        form = page.locator("form.bd-search:visible")
        icon, box = (form.locator(part).bounding_box() for part in ("i", "input"))
        assert icon["x"] + icon["width"] <= box["x"]


def test_a_term_is_found_as_a_keyboard_spells_it(visit, site):
    terms = html(site / "book/glossary.html").select("dl.glossary dt")
    keys = str.maketrans("–’²", "-'2", "#")
    hard = {term["id"]: term.text.translate(keys) for term in terms if not term.text.isascii()}
    assert any("-" in typed for typed in hard.values())
    page = visit("search")
    for anchor, typed in hard.items():
        for words in {typed, typed.replace("-", " ")}:
            box = page.locator(".bd-search-container input")
            box.clear()
            box.press_sequentially(words)
            with page.expect_navigation():
                box.press("Enter")
            first = page.locator("ul.search a").first
            assert first.get_attribute("href") == f"book/glossary.html#{anchor}"


@pytest.mark.parametrize("system", ["light", "dark"])
def test_an_apps_chart_follows_the_sites_theme(visit_small, page, system):
    page.emulate_media(color_scheme=system)
    image = add_output(visit_small(f"book/{CHAPTER}"), parts.image(CHART, "A line"))
    seen = set()
    for _ in range(3):
        page.locator(".theme-switch-button:visible").first.click()
        theme = page.locator("html").get_attribute("data-theme")
        ground, darkest, lightest = greys(image)
        assert (ground < 60) if theme == "dark" else (ground > 240)
        assert lightest - darkest > 120
        seen.add(theme)
    assert seen == {"light", "dark"}


@pytest.mark.parametrize("system", ["light", "dark"])
def test_a_downloaded_chart_can_be_read(page, system):
    page.emulate_media(color_scheme=system)
    page.set_content(f'<body style="background: #777">{CHART}')
    _, darkest, lightest = greys(page.locator("svg"))
    assert lightest - darkest > 150


def test_a_percent_sign_does_not_overprint_the_next_word(visit_small):
    overhangs = visit_small(f"book/{CHAPTER}").evaluate(
        """() => Promise.all(["400", "600", "italic 400", "italic 600"].map(async (face) => {
          const pen = new OffscreenCanvas(1, 1).getContext("2d");
          const {fontFamily} = getComputedStyle(document.querySelector("article"));
          pen.font = `${face} 100px ${fontFamily}`;
          await document.fonts.load(pen.font);
          const {width, actualBoundingBoxRight} = pen.measureText("%");
          return actualBoundingBoxRight - width;
        }))"""
    )
    assert max(overhangs) < 10
