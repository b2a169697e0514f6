"""A reader's progress, as a release exported it, opens whole in today's site.

The file has something in every editor, and an answer to every check: right, wrong or not yet
checked. The release kept the same JSON in the browser's storage.
"""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.released.releases import WITH_FILES

KEY = "who-will-spawn"


@pytest.fixture(params=WITH_FILES)
def exported(request):
    return Path(__file__).parent / request.param / "who-will-spawn-progress.json"


SHOWN = """(stored) => {
  const checks = [...document.querySelectorAll("form.capelin-check")].map((form) => {
    const field = form.querySelector("input:checked, input[type=text]");
    const words = field?.type === "radio" ? field.labels[0].textContent.trim() : field?.value;
    // An option may have been reworded since.
    const kept = stored[form.dataset.id]?.answer;
    const answer = words && JSON.parse(form.dataset.key).formerly?.[kept] === words ? kept : words;
    const { verdict } = form.dataset;
    return [form.dataset.id, { answer, right: verdict === "right", marked: Boolean(verdict) }];
  });
  const code = [...document.querySelectorAll(".capelin-run")].map(
    (editor) => [editor.dataset.id, editor.querySelector("textarea").value]);
  return { checks: Object.fromEntries(checks), code: Object.fromEntries(code) };
}"""


def counted_right(page):
    counts = page.locator(".capelin-progress output").all_inner_texts()
    return sum(int(count.split()[0]) for count in counts)


def test_the_exported_file_is_imported_whole(open_page, exported):
    work = json.loads(exported.read_bytes())
    page = open_page("welcome")
    page.locator(".capelin-progress input").set_input_files(exported)
    expect(page.locator(".capelin-progress p[role=status]")).to_contain_text("Imported")
    assert counted_right(page) == sum(check["right"] for check in work["checks"].values()) > 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    again = json.loads(download.value.path().read_bytes())
    assert (again["code"], again["checks"]) == (work["code"], work["checks"])


@pytest.mark.audit
def test_stored_work_is_back_in_every_editor_and_check(open_page, exported):
    work = json.loads(exported.read_bytes())
    page = open_page("welcome")
    key = KEY if exported.parent.name == "9e9d67a" else f"{KEY}:/"  # then one for each copy
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(work)])
    shown = {"checks": {}, "code": {}}
    # Each chapter ends with an editor that is named after it.
    for chapter in (name.removesuffix("-own") for name in work["code"] if name.endswith("-own")):
        own = open_page(chapter).locator(f".capelin-run[data-id='{chapter}-own']")
        expect(own.get_by_role("textbox")).to_have_value(work["code"][f"{chapter}-own"])
        for part, found in page.evaluate(SHOWN, work["checks"]).items():
            shown[part] |= found
    # A written function's verdict is counted on the front page.
    work["checks"] = {
        name: kept for name, kept in work["checks"].items() if "-write-it" not in name
    }
    for part, found in shown.items():  # later editions may have more exercises
        assert {name: found.get(name) for name in work[part]} == work[part]
