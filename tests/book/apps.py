"""The steps of an upload and of a game, which are the same in JupyterLab and in the site."""

import pandas as pd
from playwright.sync_api import expect

from capelin_lib._paths import EXAMPLES
from capelin_lib.teaching._game import YEARS, view

SLOW = {"timeout": 120_000}


def settle_the_messy_file(page):
    box = page.locator(".capelin-app")
    box.get_by_label("Choose a file").set_input_files(EXAMPLES / "messy-herring.csv", **SLOW)
    expect(box).to_contain_text("could each be the length", **SLOW)
    answers = {"Column for length": "TL", "Length unit": "mm"}
    answers |= {f"Stage {stage}": "mature" if stage > 2 else "immature" for stage in range(1, 6)}
    for label, choice in answers.items():
        expect(box.locator(".capelin-app-output")).to_have_attribute("aria-busy", "false", **SLOW)
        box.locator(f'.capelin-app-output > label [aria-label="{label}"]').select_option(choice)
    with page.expect_download(**SLOW) as download:
        box.get_by_text("Download ogive.csv").click(**SLOW)
    row = pd.read_csv(download.value.path()).iloc[0]
    assert row.fish == 597
    assert row.low < 27.5 < row.high  # midway between the two sexes' true values
    assert box.get_by_role("img").evaluate("image => image.naturalWidth") > 300
    for name in ("ogive.svg", "ogive.py"):
        expect(box.get_by_text(f"Download {name}")).to_be_visible()
    return box


def play_a_game(page, quota=50, reload_at=None):
    """It must end as the same moves do in this Python."""
    box = page.locator(".capelin-app")
    answers = {"seed": "7"} | {f"quota {year}": str(quota) for year in range(1, YEARS + 1)}
    for name, typed in answers.items():
        if name == f"quota {reload_at}":
            box.locator(f'[name="{name}"]').wait_for(**SLOW)
            page.reload()
        box.locator(f'[name="{name}"]').fill(typed, **SLOW)
        box.locator(f'[name="{name}"]').press("Enter")
    verdict, table, *_ = view(answers)
    expect(box).to_contain_text(verdict["text"], **SLOW)
    assert box.locator("table").first.locator("td").all_inner_texts() == [
        cell for row in table["rows"] for cell in row
    ]
