import json

import numpy as np
import pytest

from capelin_lib import ledger
from capelin_lib.errors import InputError
from capelin_lib.ledger._entry import Paper, rounding_effect
from capelin_site.cli import main


@pytest.fixture
def rows(ledger_rows, monkeypatch):
    """The command, too, gets the rows that are already computed."""
    monkeypatch.setattr(ledger, "entries", lambda: ledger_rows)
    return ledger_rows


def test_json_has_the_documented_fields(capsys, rows):
    assert main(["reproduce", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert len(printed) == len(rows)
    fields = ["paper", "item", "printed", "ours", "tolerance", "verdict", "basis", "note"]
    assert all(list(row) == [*fields, "kind", "inputs", "finding"] for row in printed)
    assert {(row["kind"], row["inputs"]) for row in printed} == {
        ("rerun", "same"),
        ("rerun", "other"),
        ("arithmetic", None),
        ("fact", None),
        ("elsewhere", None),
    }


def test_text_shows_every_row(capsys, rows):
    assert main(["reproduce"]) == 0
    text = capsys.readouterr().out
    assert all(row.item in text for row in rows)
    assert all(row.finding in " ".join(text.split()) for row in rows)


def test_items_are_distinct_and_every_disagreement_has_a_note(rows):
    assert len({(row.paper, row.item) for row in rows}) == len(rows)
    assert all(row.note for row in rows if row.verdict != "matches")


@pytest.mark.parametrize(
    ("start", "cells"), [("Table 5: year", 22), ("Table 4: Z", 28), ("Table 4: CPUE", 32)]
)
def test_every_nafo_cell_has_a_row(rows, start, cells):
    assert sum(row.paper == "nafo" and row.item.startswith(start) for row in rows) == cells


def test_no_match_has_a_tolerance_as_large_as_its_printed_value(rows):
    numbers = [row for row in rows if row.verdict == "matches" and row.tolerance is not None]
    assert len(numbers) > 100
    assert [row.item for row in numbers if row.tolerance >= abs(row.printed)] == []


def test_the_totals_keep_reruns_apart():
    made = [Paper("x", kind=kind).number("a", 1, 1, 0.1) for kind in ("arithmetic", "rerun")]
    made.append(Paper("x", kind="elsewhere").number("b", 1, 2, 0.1))
    totals = ledger.totals(made)
    assert totals.matches.tolist() == [1, 1, 1, 0]
    assert totals.differs.to_dict()["Values found elsewhere"] == 1
    assert ledger.summary(made).loc["x"].tolist() == [2, 1, 0]


def test_the_totals_keep_the_authors_inputs_apart_from_others():
    made = [
        Paper("x").number("a", 1, 1, 0.1),
        Paper("x", inputs="other").number("b", 1, 2, 0.1),
        Paper("y", inputs="other").number("c", 1, 2, 0.1),
        Paper("y", kind="fact").number("d", 1, 1, 0.1),
        ledger.Entry("z", "e", 1, 1, 0.1, "matches", "recomputed", "", "rerun"),
    ]
    totals = ledger.totals(made, by_inputs=True)
    assert totals.loc["All reruns, same inputs"].tolist() == [1, 0, 0]
    assert totals.loc["All reruns, other inputs"].tolist() == [0, 2, 0]
    assert totals.loc["All reruns, inputs not stated"].tolist() == [1, 0, 0]
    assert totals.loc["Facts that rerun nothing"].tolist() == [1, 0, 0]
    assert ledger.totals(made).loc["All reruns"].tolist() == [2, 2, 0]
    for shown in (ledger.as_text(made[1:2]), ledger.as_html(made[1:2])):
        assert "other inputs" in shown
        assert "same inputs" not in shown


@pytest.mark.parametrize(
    ("paper", "start", "kind", "inputs"),
    [
        ("nafo", "Table 5", "rerun", "same"),  # from the printed Table 4
        ("heino", "Figure 4b", "rerun", "other"),  # the counts are not printed
        ("seal", "Table 2: 14 cm, age 3, m", "rerun", "other"),  # the catch is not Norway's alone
        ("jokar", "Table 2: p1, fishery years, e", "rerun", "other"),  # we guess the closed years
        ("lewis", "Table", "rerun", "other"),  # the series was revised
        ("seal", "Text: collapse", "fact", None),
    ],
)
def test_a_row_says_whose_inputs_it_had(rows, paper, start, kind, inputs):
    chosen = [row for row in rows if row.paper == paper and row.item.startswith(start)]
    assert {(row.kind, row.inputs) for row in chosen} == {(kind, inputs)}


def test_a_finding_counts_once_and_is_mixed_if_its_rows_disagree():
    def made(finding, *ours, inputs="same"):
        paper = Paper("x", inputs=inputs).on(finding)
        return [
            paper.lacking("cell", 1, "why")
            if value is None
            else paper.number("cell", 1, value, 0.1)
            for value in ours
        ]

    rows = [
        *made("long", *[1] * 30, None),
        *made("one slip", *[1] * 30, 2),
        *made("fails", 2, None),
        *made("unjudged", None, None),
        *made("long", 2, inputs="other"),
    ]
    found = ledger.verdicts(rows)
    assert found.verdict.tolist() == ["matches", "mixed", "differs", "not reproducible", "differs"]
    assert found.matches.tolist() == [30, 30, 0, 0, 0]
    totals = ledger.totals(rows, by_inputs=True, count="findings")
    assert totals.loc["All reruns, same inputs"].tolist() == [1, 1, 1, 1]
    assert totals.loc["All reruns, other inputs"].tolist() == [0, 0, 1, 0]
    assert ledger.totals(rows).loc["All reruns"].tolist() == [60, 3, 4]
    assert "mixed" not in ledger.as_text(rows)


def test_a_row_that_names_no_finding_is_one_by_itself():
    rows = [ledger.Entry("z", item, 1, 1, 0.1, "matches", "recomputed", "") for item in "ab"]
    assert ledger.verdicts(rows).finding.tolist() == ["a", "b"]
    assert ledger.verdicts([]).empty
    with pytest.raises(InputError, match="count"):
        ledger.totals(rows, count="cells")


def test_every_row_names_a_finding_and_a_table_is_one(rows):
    assert all(row.finding for row in rows)
    tables = {}
    for row in rows:
        if row.item.startswith("Table"):
            tables.setdefault((row.paper, row.item.partition(":")[0]), set()).add(row.finding)
    assert {len(names) for names in tables.values()} == {1}
    reruns = ledger.verdicts(rows).query("kind == 'rerun'")
    assert not reruns.duplicated(["paper", "finding"]).any()  # none is on both sorts of input


def test_the_page_names_a_rows_finding_in_its_header():
    html = ledger.as_html([Paper("x").on("Table <1>").number("a", 1, 1, 0.1)])
    assert "<span>a</span><br><small>Part of Table &lt;1&gt;</small></th>" in html


@pytest.mark.parametrize(
    "item",
    [
        "Table 5: year class 1969, age 6",  # a cap
        "Figure 20: highest maturing biomass, 14 cm, kt",  # it chose our input
        "Figure 3: the relative errors that can result",  # no age or base
        "Figure 3: S plus a third, largest change at age 3, %",  # rounding decides
        "Table 2: 14 cm, age 3, mean absolute error",  # another catch
    ],
)
def test_a_row_that_could_go_only_one_way_shows_our_value_but_no_verdict(rows, item):
    (row,) = [row for row in rows if row.item == item]
    assert (row.verdict, row.tolerance) == ("not reproducible", None)
    assert row.ours is not None


def test_the_verdict_follows_the_tolerance():
    paper = Paper("x")
    assert paper.number("a", 0.67, 0.665, 0.005, cause="why").note == ""
    assert paper.number("a", 0.67, 0.664, 0.005, cause="why").note == "why"
    assert paper.number("a", 0.67, float("nan"), 0.005).verdict == "differs"


def test_rounding_effect_of_a_difference_adds():
    effect = rounding_effect(lambda x: 2 * x[0] - x[1], [1, 5, np.nan], 0.005)
    assert effect == pytest.approx(0.015)


def test_trochta_counts_in_no_total_of_the_five_papers(rows):
    theirs = [row for row in rows if row.paper == "trochta"]
    assert [row.item[:11] for row in theirs] == [f"Abstract, {n}" for n in (1, 2, 3, 4)]
    assert all("±" in row.ours for row in theirs)
    totals = ledger.totals(rows)
    assert totals.iloc[-1].sum() == 4
    assert totals.iloc[:-1].equals(ledger.totals([row for row in rows if row not in theirs]))
