"""The reader's work survives a reload, and can be carried to another browser."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from tests.small_book import CHAPTER
from tools.browser import served

KEY = "who-will-spawn"
MARKUP = "</textarea><img src=x onerror=alert(1)>"
# Readers keep these, so every later release must open them.
FORMAT_1 = {
    "format": 1,
    "code": {"steps": MARKUP},
    "checks": {"sum": {"answer": "0.63", "right": True, "marked": True}},
}


def work(page):
    by_hand, _, judgement = page.locator(".capelin-check").all()
    by_hand.get_by_role("textbox").fill("0.63")
    by_hand.get_by_role("button").click()
    judgement.get_by_role("radio").first.check()
    page.locator(".capelin-run").first.get_by_role("textbox").fill(MARKUP)


def shows_the_work(page):
    expect(page.locator(".capelin-run").first.get_by_role("textbox")).to_have_value(MARKUP)
    expect(page.locator(".capelin-check").first.get_by_role("status")).to_have_text("Correct.")
    assert page.locator(".capelin-run img").count() == 0


def count(page):
    return page.locator(".capelin-progress li", has_text="Cod").locator("output")


def bring(page, text):
    file = {"name": "mine.json", "mimeType": "application/json", "buffer": text.encode()}
    page.locator(".capelin-progress input").set_input_files(file)
    return page.locator(".capelin-progress p[role=status]")


def test_work_is_kept_counted_exported_cleared_and_imported(open_small):
    work(open_small(CHAPTER))
    shows_the_work(page := open_small(CHAPTER))
    judgement = page.locator(".capelin-check").last
    expect(judgement.get_by_role("radio").first).to_be_checked()
    expect(judgement.get_by_role("status")).to_be_empty()  # it was never checked

    expect(count(open_small("welcome"))).to_have_text("1 of 3")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    exported = download.value.path().read_text()
    assert json.loads(exported)["code"] == FORMAT_1["code"]
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Clear").click()
    expect(count(page)).to_have_text("0 of 3")
    expect(bring(page, exported)).to_contain_text("Imported")
    expect(count(page)).to_have_text("1 of 3")


def test_format_1_opens_and_a_bad_file_changes_nothing(open_small):
    page = open_small("welcome")
    expect(bring(page, json.dumps(FORMAT_1))).to_contain_text("Imported")
    for text, reason in {
        "{": "not a file of progress",
        json.dumps(FORMAT_1 | {"format": 2}): "newer edition",
        json.dumps(FORMAT_1 | {"code": {"a": 1}}): "not a file of progress",
    }.items():
        expect(bring(page, text)).to_contain_text(reason)
    shows_the_work(open_small(CHAPTER))


@pytest.mark.parametrize(
    "script",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('') }})",
        "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }",
        f"localStorage.setItem('{KEY}', '{{\"format\": 2}}')",
    ],
    ids=["blocked", "full", "newer"],
)
def test_storage_that_cannot_be_used_breaks_nothing(browser, small_python_site, script):
    with browser.new_context() as context:
        context.add_init_script(script)
        page = context.new_page()
        page.goto(f"{small_python_site}book/{CHAPTER}.html")
        work(page)
        shows_the_work(page)
        expect(page.locator(".capelin-unsaved")).to_contain_text("will be lost")
        if "format" in script:
            assert page.evaluate(f"localStorage['{KEY}']") == '{"format": 2}'


def test_two_courses_on_one_origin_start_from_the_shared_work_and_then_keep_apart(
    page, small_site, tmp_path
):
    for course in ("a", "b"):
        shutil.copytree(small_site, tmp_path / course, ignore=shutil.ignore_patterns("python"))
    (tmp_path / "index.html").touch()
    with served(tmp_path) as origin:

        def welcome(course):
            page.goto(f"{origin}{course}/book/welcome.html")
            return page

        page.goto(origin)
        page.evaluate("([key, work]) => (localStorage[key] = work)", [KEY, json.dumps(FORMAT_1)])
        expect(count(welcome("a"))).to_have_text("1 of 3")
        page.once("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="Clear").click()
        expect(count(welcome("b"))).to_have_text("1 of 3")
        more = FORMAT_1 | {"checks": {"gulland-write-it": {"answer": "", "right": True}}}
        expect(bring(page, json.dumps(more))).to_contain_text("Imported")
        expect(count(page)).to_have_text("2 of 3")
        expect(count(welcome("a"))).to_have_text("0 of 3")


def test_each_check_of_an_exercise_keeps_its_own_answer_and_all_must_be_right(open_small):
    page = open_small(CHAPTER)
    page.get_by_label("Bias").check()
    page.keyboard.press("Enter")
    expect(count(open_small("welcome"))).to_have_text("0 of 3")
    open_small(CHAPTER).get_by_role("textbox", name="Age:").press_sequentially("9\n")
    stored = page.evaluate("capelinStore.read().checks")
    assert {name: kept["answer"] for name, kept in stored.items()} == {
        "steps": "Bias",
        "steps/first": "9",
    }
    expect(count(open_small("welcome"))).to_have_text("1 of 3")


def test_an_import_keeps_newer_work_unless_told_and_can_be_undone_after_a_reload(open_small):
    def add(words):
        box = open_small(CHAPTER).locator(".capelin-run").last.get_by_role("textbox")
        box.press("End")
        box.press_sequentially(words)
        return box.input_value()

    add("old")
    page = open_small("welcome")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    older = download.value.path().read_text()
    add(", new")
    expect(bring(open_small("welcome"), older)).to_contain_text("Kept 1 piece")
    assert add("") == "old, new"

    bring(open_small("welcome"), older)
    page.get_by_role("button", name="Take the file").press("Enter")
    assert add("") == "old"
    open_small("welcome").get_by_role("button", name="Undo").press("Enter")
    assert add("") == "old, new"

    newer = json.loads(older)
    newer["times"] = dict.fromkeys(newer["times"], 4e12)
    expect(bring(open_small("welcome"), json.dumps(newer))).to_contain_text("Imported 1 piece")
    assert add(" and more") == "old and more"
    open_small("welcome").get_by_role("button", name="Undo").press("Enter")
    assert add("") == "old and more"
    page.locator(".capelin-run").last.get_by_role("button", name="Undo").press("Enter")
    assert add("") == "old, new"


def test_an_earlier_editions_verdict_is_shown_and_counts_until_the_function_changes(open_small):
    verdict = {"answer": "", "right": True, "marked": True}
    work = {
        "format": 1,
        "code": {"gulland-write-it": "pass"},
        "checks": {"gulland-write-it": verdict},
    }
    bring(page := open_small("welcome"), json.dumps(work))
    expect(count(page)).to_have_text("1 of 3")
    editor = open_small(CHAPTER).locator(".capelin-write")
    expect(editor.locator(".capelin-verdict")).to_have_attribute("data-right", "true")
    editor.get_by_role("textbox").press("x")
    expect(editor.locator(".capelin-old")).not_to_be_empty()
    expect(count(open_small("welcome"))).to_have_text("0 of 3")
