"""Every reader can use the site: on a phone, in either theme, and without seeing a figure."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.book.reading import BOOK, PAGES, built, each
from tests.small_book import CHAPTER
from tools.layout import cut_off, overlapping_labels, scrolling_faults

# The modules' pages are all made alike, so the longest stands for them.
KINDS_OF_PAGE = [name for name in PAGES if "reference/" not in name or name.endswith("/ogives")]
EVERY_PAGE = [*KINDS_OF_PAGE, "search", "genindex", "py-modindex"]
ILLUSTRATED = [page.address for page in (BOOK.pages[0], *BOOK.chapters)]
PHONE = {"width": 375, "height": 844}
REDRAWN = """[...document.querySelectorAll(".capelin-chart svg")].every((svg) =>
  Math.abs(svg.width.baseVal.value - svg.closest(".capelin-chart").clientWidth) < 40)"""
# Scroll each chart to the foot of the screen. Its controls must then stand above it, on screen.
APART = """() => [...document.querySelectorAll(".capelin-chart")].filter((chart) => {
  chart.scrollIntoView({block: "end", behavior: "instant"});
  const form = chart.closest(".capelin-explorer").querySelector(".capelin-controls");
  const [controls, drawn] = [form, chart].map((part) => part.getBoundingClientRect());
  return controls.top < 0 || controls.bottom > drawn.top + 1;
}).map((chart) => chart.closest(".capelin-explorer").ariaLabel)"""


def serious_faults(page, **options):
    # From a folder, axe may not fetch the style sheets itself.
    options |= {"resultTypes": ["violations"], "preload": False}
    # Naming a category would also turn on this rule of level AAA, which a full run leaves off.
    options["rules"] = {"color-contrast-enhanced": {"enabled": False}}
    found = Axe().run(page, options=options).response
    return [
        (fault["id"], node["html"][:200])
        for fault in found["violations"]
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical")
    ]


def unfold_everything(page):
    page.evaluate(
        """() => {
          document.querySelectorAll("article details").forEach((part) => (part.open = true));
          document.querySelectorAll(".solution .admonition-title").forEach((bar) => bar.click());
        }"""
    )


def finish_animations(page):
    page.evaluate("Promise.allSettled(document.getAnimations().map((change) => change.finished))")


def opens_on_a_picture_and_can_all_be_read(page, *, on_phone):
    box = page.locator("article svg:visible").first.bounding_box()
    assert box["y"] + min(box["height"], 150) < page.viewport_size["height"]
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    assert overlapping_labels(page) == []
    assert cut_off(page, may_scroll=on_phone) == []


def on_a_phone_it_is_clean_and_fits(page, name):
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").all_inner_texts() == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    if name in ILLUSTRATED:
        opens_on_a_picture_and_can_all_be_read(page, on_phone=True)
    assert page.evaluate(APART) == []
    assert scrolling_faults(page) == []


@pytest.mark.parametrize("name", ["book/welcome", "book/03-gulland"])
def test_a_page_fits_a_phone(visit, page, name):
    page.set_viewport_size(PHONE)
    on_a_phone_it_is_clean_and_fits(visit(name), name)


@pytest.mark.audit  # contrast takes axe several seconds a page
@pytest.mark.parametrize("name", dict.fromkeys([*PAGES, *EVERY_PAGE]))
def test_a_page_can_be_read_at_both_widths_and_axe_passes_both_themes(visit, page, name):
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="light", reduced_motion="reduce")
    visit(name)  # once, because loading is slow
    if name in PAGES:
        on_a_phone_it_is_clean_and_fits(page, name)
    if name not in EVERY_PAGE:
        return
    page.set_viewport_size({"width": 1366, "height": 768})
    page.wait_for_function(REDRAWN)
    if name in ILLUSTRATED:
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        opens_on_a_picture_and_can_all_be_read(page, on_phone=False)
    unfold_everything(page)
    assert scrolling_faults(page) == []
    # A theme changes nothing but colours.
    for theme, options in {"light": {}, "dark": {"runOnly": ["cat.color"]}}.items():
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        finish_animations(page)
        assert serious_faults(page, **options) == [], theme


def test_axe_would_notice(page):
    page.set_content('<p style="color: #eee">Pale</p><img src="data:,">')
    assert {"color-contrast", "image-alt"} <= {rule for rule, _ in serious_faults(page)}
    assert {rule for rule, _ in serious_faults(page, runOnly=["cat.color"])} == {"color-contrast"}


@each(BOOK.chapters)
def test_every_figure_is_described(site, source):
    article = built(site, source).article
    assert article.select("figure")
    assert article.select("img") == []  # a plot that bypassed figure() would be one
    for figure in article.select("figure"):
        alt = figure.select_one("[role=img]")["aria-label"]
        assert len(alt.split()) >= 10
        assert alt not in figure.figcaption.text


def test_the_layout_checks_would_notice(page):
    page.set_content(
        '<article><svg viewBox="0 0 90 40" width="90"><text y="20">1985</text>'
        '<text x="9" y="20">1990</text><text x="70" y="38">runs off the edge</text></svg>'
        '<pre style="width: 50px; overflow: auto">a long line of code</pre></article>'
    )
    assert overlapping_labels(page) == ["1985 / 1990"]
    assert cut_off(page, may_scroll=True) == ["runs off the edge", "a long line of code"]


def test_the_scrolling_check_would_notice(page):
    page.set_content(
        '<article><div id="box" style="display: flex; flex-direction: row-reverse; width: 30px; '
        'overflow: auto"><table><tr><td>1.97531</td></tr></table></div></article>'
    )
    faults = ["opens past its start", "no cue", "cuts 1.97531"]
    assert scrolling_faults(page) == [f"{fault}: box" for fault in faults]


def test_a_formula_can_be_read_out_before_and_after_it_is_set(page, small_site):
    address = (small_site / f"book/{CHAPTER}.html").as_uri()
    page.route("**/tex-chtml.js*", lambda route: route.abort())
    with page.expect_event("requestfailed"):
        page.goto(address)
    equation = page.locator("#equation-1-1")
    expect(equation).to_be_visible()
    assert "o_{t-1}" in equation.aria_snapshot()
    page.unroute("**/tex-chtml.js*")
    page.goto(address)
    expect(equation.locator("mjx-assistive-mml:not([aria-hidden=true]) math")).to_be_attached()
