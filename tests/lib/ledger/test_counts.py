"""The count of findings by a second route: from the command's JSON, with none of its code."""

import contextlib
import io
import json
import re
from collections import Counter
from pathlib import Path

import pytest

from capelin_site.cli import main

VERDICTS = ("matches", "mixed", "differs", "not reproducible")


def count_findings(printed: str) -> dict[str, dict[str, int]]:
    """The reruns' findings by inputs and verdict, from what `capelin reproduce --json` printed."""
    reruns = [row for row in json.loads(printed) if row["kind"] == "rerun"]
    counts = {}
    for inputs in ("same", "other"):
        named = [(r["paper"], r["finding"], r["verdict"]) for r in reruns if r["inputs"] == inputs]
        every = {(paper, finding) for paper, finding, _ in named}
        agree = {(paper, finding) for paper, finding, verdict in named if verdict == "matches"}
        clash = {(paper, finding) for paper, finding, verdict in named if verdict == "differs"}
        groups = (agree - clash, agree & clash, clash - agree, every - agree - clash)
        counts[inputs] = dict(zip(VERDICTS, map(len, groups), strict=True))
    return counts


@pytest.fixture
def command(ledger_rows, monkeypatch):
    """What `capelin reproduce` prints, given the rows that are already computed."""
    monkeypatch.setattr("capelin_lib.ledger.entries", lambda: ledger_rows)

    def run(*flags):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            assert main(["reproduce", *flags]) == 0
        return out.getvalue()

    return run


def totals_in(text):
    lines = re.findall(r"All reruns, (\w+) inputs((?: +\d+)+)", text)
    return {key: dict(zip(VERDICTS, map(int, line.split()), strict=True)) for key, line in lines}


def test_the_second_route_on_a_case_counted_by_hand():
    cells = ["a matches", "a matches", "b matches", "b differs", "c differs", "c not reproducible"]
    shared = {"paper": "x", "kind": "rerun", "inputs": "same"}
    counts = count_findings(
        json.dumps([shared | {"finding": c[0], "verdict": c[2:]} for c in cells])
    )
    assert Counter(counts["same"]) == Counter(matches=1, mixed=1, differs=1)
    assert not any(counts["other"].values())


def test_the_command_totals_findings(command):
    assert totals_in(command()) == count_findings(command("--json"))


def test_the_pages_checkpoint_totals_findings(command):
    page = Path(__file__).parents[3] / "book/ledger.ipynb"
    assert totals_in(page.read_text("utf-8")) == count_findings(command("--json"))
