import os
import re

import pytest
from playwright.sync_api import expect

from capelin_lib import gulland
from capelin_lib.datasets import printed
from capelin_site.cli import main
from tests.book.apps import play_a_game, settle_the_messy_file
from tests.book.reading import BOOK, plotted
from tools.browser import jupyterlab, run_notebook


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def lab(browser, folder):
    # CI points this at the command that it installed from the wheel.
    with jupyterlab(folder, os.environ.get("CAPELIN_COMMAND")) as address:
        yield address


@pytest.mark.audit
def test_it_opens_on_the_start_page_and_an_unrun_chapter_shows_its_figures(lab, page):
    root, _, token = re.fullmatch(r"(.*)lab/tree/(.*)&(token=.*)", lab).groups()
    page.goto(f"{root}?{token}")
    expect(page.locator(".jp-Notebook h1")).to_contain_text(BOOK.pages[0].title, timeout=90_000)
    expect(page.locator(".jp-OutputArea img").first).to_be_visible()
    names = page.locator(".jp-DirListing-itemText").all_inner_texts()
    assert names[:3] == ["examples", "01-survey.ipynb", "02-ogives.ipynb"]

    page.goto(lab.format("03-gulland.ipynb"))
    chapter = page.locator(".jp-Notebook:visible")
    expect(chapter.locator("figure", has_text="Figure 3.1.")).to_be_visible(timeout=90_000)
    assert chapter.locator("figure img").first.evaluate("image => image.naturalWidth") > 0
    expect(chapter.get_by_text("for the sliders").first).to_be_visible()
    expect(chapter.locator(".katex-display", has_text="(3.1)")).to_be_visible()
    expect(chapter.locator(".myst").get_by_text("(1)", exact=True)).to_have_count(0)
    assert "<!--" not in "".join(chapter.locator(".myst").all_inner_texts())


@pytest.mark.audit
def test_a_chapter_works_in_jupyterlab(lab, page):
    run_notebook(page, lab.format("03-gulland.ipynb"))
    explorer, cod = page.locator(".capelin-explorer").first, printed.cod_repeat_share()
    expect(explorer).to_contain_text("the two curves coincide")
    explorer.get_by_role("slider").first.press("End")
    expect(explorer).to_contain_text("+15.3 points")
    expected = gulland.ogive(cod, jj=2).tolist()
    assert plotted(explorer, "With these ratios") == pytest.approx(expected, rel=1e-4)
    assert explorer.locator(".capelin-chart svg").first.bounding_box()["width"] > 250
    explorer.locator("button.jupyter-button").click()
    expect(explorer).to_contain_text("the two curves coincide")

    check = page.locator(".capelin-check").first
    for typed, reply in {"0.3": "Not quite.", "0.63": "Correct."}.items():
        check.get_by_role("textbox").clear()
        check.get_by_role("textbox").press_sequentially(typed)
        check.get_by_role("textbox").press("Enter")
        expect(check.get_by_role("status")).to_contain_text(reply)

    answer = page.locator(".myst strong", has_text="Answer: 0.63")
    expect(answer).to_be_hidden()
    page.locator(".myst summary", has_text="Solution").first.click()
    expect(answer).to_be_visible()
    expect(page.locator(".myst").get_by_text("(1)", exact=True)).to_be_hidden()
    assert page.locator(".jp-RenderedText[data-mime-type$=stderr]").all_inner_texts() == []


@pytest.mark.audit
def test_a_students_notebook_checks_answers(lab, folder, page):
    assert main(["lab", str(folder / "class"), "--student", "--copy-only"]) == 0
    (folder / "who-will-spawn-answers.json").unlink(missing_ok=True)
    run_notebook(page, lab.format("class/03-gulland.ipynb"))
    expect(page.locator(".capelin-check")).to_have_count(3)
    check = page.locator(".capelin-check").first
    for typed, reply in {"0.3": "Not quite.", "0.63": "Correct."}.items():
        check.get_by_role("textbox").fill(typed)
        check.get_by_role("textbox").press("Enter")
        expect(check.get_by_role("status")).to_contain_text(reply)
    expect(page.get_by_text("Answer:")).to_have_count(0)
    expect(page.locator(".capelin-verdict[data-right=false]")).to_contain_text("nothing yet")
    expect(page.get_by_text("Hint 1 of 3")).to_be_visible()

    page.locator(".capelin-check").nth(1).get_by_role("textbox").press_sequentially("0.5")
    page.locator(".capelin-check").last.get_by_role("radio").last.press("Space")
    page.evaluate("window.capelinAnswersTurn")
    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => null)")
    with page.context.browser.new_context() as another_browser:
        again = another_browser.new_page()
        again.goto(lab.format("class/03-gulland.ipynb"))
        first, second, third = (again.locator(".capelin-check").nth(i) for i in range(3))
        expect(first.get_by_role("status")).to_have_text("Correct.", timeout=90_000)
        expect(second.get_by_role("textbox")).to_have_value("0.5")
        expect(second.get_by_role("status")).to_be_empty()
        expect(third.get_by_role("radio").last).to_be_checked()


@pytest.mark.audit
def test_a_messy_file_is_uploaded_in_jupyterlab(lab, page):
    run_notebook(page, lab.format("12-your-data.ipynb"))
    settle_the_messy_file(page)


@pytest.mark.audit
def test_the_game_is_played_in_jupyterlab(lab, page):
    run_notebook(page, lab.format("13-fishery.ipynb"))
    play_a_game(page)
