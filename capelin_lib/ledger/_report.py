"""The ledger as a table, as text and as HTML."""

import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from html import escape
from typing import Literal, NamedTuple

import pandas as pd

from capelin_lib import _checks as check
from capelin_lib.ledger._entry import Entry

_VERDICTS = ["matches", "differs", "not reproducible"]
_COLUMNS = {"rows": _VERDICTS, "findings": ["matches", "mixed", "differs", "not reproducible"]}
_KINDS = {
    "rerun": "All reruns",
    "arithmetic": "Arithmetic on printed numbers",
    "fact": "Facts that rerun nothing",
    "elsewhere": "Values found elsewhere",
}
_RULE = "Each finding counts once. It is mixed if some of its rows match and some differ."
_FILTERS = {"paper": "Paper", "verdict": "Verdict", "kind": "Kind", "inputs": "Inputs"}
_INPUTS = {"same": "same inputs", "other": "other inputs", None: "inputs not stated"}
_APART = {"trochta": "Trochta, in our own model"}  # not among the five papers
_PAPERS = {"nafo": "NAFO"}  # the others are named for their first author


class _Counted(NamedTuple):
    """What a total needs to know of a row, or of a finding."""

    paper: str
    kind: str
    inputs: str | None
    verdict: str


def as_frame(rows: Sequence[Entry]) -> pd.DataFrame:
    """The rows as a table.

    Parameters
    ----------
    rows
        From :func:`entries`.

    Returns
    -------
    DataFrame
        A column for each field of :class:`Entry`.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> as_frame(entries("heino")).verdict[0]
    'matches'
    """
    return pd.DataFrame([asdict(row) for row in rows])


def summary(rows: Sequence[Entry], *, by: Literal["paper", "kind"] = "paper") -> pd.DataFrame:
    """The number of rows with each verdict, by paper or by kind.

    Parameters
    ----------
    rows
        From :func:`entries`.
    by
        "paper" or "kind".

    Returns
    -------
    DataFrame
        Counts, with a column for each verdict.

    Notes
    -----
    Only the reruns test a paper's method, so count them apart.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> summary(entries("heino")).index.tolist()
    ['heino']
    """
    check.one_of(by, "by", ("paper", "kind"))
    return _tally(_counted(rows, "rows"), by, "rows")


def verdicts(rows: Sequence[Entry]) -> pd.DataFrame:
    """One verdict for each finding, however many rows it has.

    Parameters
    ----------
    rows
        From :func:`entries`.

    Returns
    -------
    DataFrame
        A row for each finding, with its ``paper``, ``finding``, ``kind`` and ``inputs``, the number
        of its rows with each verdict, and its own ``verdict``.

    Notes
    -----
    Rows that are "not reproducible" are set aside. A finding "matches" if all the rest do,
    "differs" if all the rest do, and is "mixed" if it has both. With none left it is "not
    reproducible". Rows of another kind, or on other inputs, are judged apart, so arithmetic on a
    table does not count towards a rerun of it.

    References
    ----------
    The book's own rule, which its ledger page states.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> found = verdicts(entries("nafo")).set_index("finding")
    >>> found.verdict["Table 5: the maturation rates"]
    'mixed'
    """
    return pd.DataFrame(
        [
            (*key, *(found.count(verdict) for verdict in _VERDICTS), _verdict_on(found))
            for key, found in _by_finding(rows).items()
        ],
        columns=["paper", "finding", "kind", "inputs", *_VERDICTS, "verdict"],
    )


def _by_finding(rows: Sequence[Entry]) -> dict[tuple[str, str, str, str | None], list[str]]:
    found: dict[tuple[str, str, str, str | None], list[str]] = {}
    for row in rows:
        key = (row.paper, row.finding or row.item, row.kind, row.inputs)
        found.setdefault(key, []).append(row.verdict)
    return found


def _verdict_on(found: Sequence[str]) -> str:
    judged = set(found) - {"not reproducible"}
    return "mixed" if len(judged) > 1 else next(iter(judged), "not reproducible")


def _counted(rows: Sequence[Entry], count: str) -> list[_Counted]:
    if count == "rows":
        return [_Counted(row.paper, row.kind, row.inputs, row.verdict) for row in rows]
    return [
        _Counted(paper, kind, inputs, _verdict_on(found))
        for (paper, _, kind, inputs), found in _by_finding(rows).items()
    ]


def _tally(counted: Sequence[_Counted], by: str, count: str) -> pd.DataFrame:
    keys = [(getattr(one, by), one.verdict) for one in counted]
    groups = list(dict.fromkeys(group for group, _ in keys))
    if by == "kind":
        groups = [kind for kind in _KINDS if kind in groups]
    return pd.DataFrame({v: [keys.count((g, v)) for g in groups] for v in _COLUMNS[count]}, groups)


def totals(
    rows: Sequence[Entry], *, by_inputs: bool = False, count: Literal["rows", "findings"] = "rows"
) -> pd.DataFrame:
    """The verdicts on each paper's reruns, and then on the rows of each kind.

    Parameters
    ----------
    rows
        From :func:`entries`.
    by_inputs
        Count reruns on the authors' inputs apart from those on other inputs.
    count
        "rows", or "findings" to count each table or claim once, as :func:`verdicts` judges it.
        That adds the column ``mixed``.

    Returns
    -------
    DataFrame
        Counts, with a column for each verdict. The findings of Trochta and others have a last row
        of their own, and count in no other.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> totals(entries("heino")).index[0]
    'Heino, reruns'
    >>> totals(entries("heino"), by_inputs=True).index[:2].tolist()
    ['Heino, same inputs', 'All reruns, same inputs']
    """
    check.one_of(count, "count", _COLUMNS)
    counted = _counted(rows, count)
    apart = _tally([one for one in counted if one.paper in _APART], "paper", count).rename(_APART)
    counted = [one for one in counted if one.paper not in _APART]
    reruns = [one for one in counted if one.kind == "rerun"]
    if by_inputs:
        parts = [_by_inputs(reruns, inputs, count) for inputs in _INPUTS]
        parts.append(_tally([one for one in counted if one.kind != "rerun"], "kind", count))
    else:
        by_paper = _tally(reruns, "paper", count).rename(lambda paper: f"{_name(paper)}, reruns")
        parts = [by_paper, _tally(counted, "kind", count)]
    parts = [*(part.rename(_KINDS) for part in parts), apart]
    return pd.concat([part for part in parts if len(part)] or parts)


def _by_inputs(reruns: Sequence[_Counted], inputs: str | None, count: str) -> pd.DataFrame:
    """Each paper's reruns on these inputs, and then their sum."""
    chosen = [one for one in reruns if one.inputs == inputs]
    by_paper = _tally(chosen, "paper", count).rename(_name)
    total = _tally(chosen, "kind", count).rename(_KINDS)
    return pd.concat([by_paper, total]).rename(lambda name: f"{name}, {_INPUTS[inputs]}")


def as_text(rows: Sequence[Entry], *, count: Literal["rows", "findings"] = "rows") -> str:
    """The rows for a terminal, then the totals.

    Parameters
    ----------
    rows
        From :func:`entries`.
    count
        What the totals count, as in :func:`totals`. With "findings", each row also names its own.

    Returns
    -------
    str
        Plain text.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> as_text(entries("heino")).split()[:2]
    ['heino', 'matches']
    """
    counts = totals(rows, by_inputs=True, count=count).to_string()
    by_finding = count == "findings"
    lines, width = [], max((len(row.paper) + 1 for row in rows), default=0)
    for row in rows:
        recorded = " (recorded)" if row.basis == "recorded" else ""
        within = "" if row.tolerance is None else f" (tolerance {row.tolerance:.2g})"
        values = f"printed: {_shown(row.printed, 6)}; ours: {_shown(row.ours)}{within}{recorded}"
        kind = f" [{_sort_of(row)}]"
        lines.append(f"{row.paper:<{width}}{row.verdict:<18}{row.item}{kind}")
        for text in (values, row.note, _part_of(row) if by_finding else ""):
            lines += [" " * (width + 18) + line for line in textwrap.wrap(text, 76)]
    return "\n".join([*lines, "", *([_RULE] if by_finding else []), counts])


def as_html(rows: Sequence[Entry], *, filters: bool = False) -> str:
    """The rows as an HTML table, each with its note beneath it.

    Parameters
    ----------
    rows
        From :func:`entries`.
    filters
        Put the rows that differ first, and add menus that choose which rows to show.

    Returns
    -------
    str
        The HTML.

    Examples
    --------
    >>> from capelin_lib.ledger import entries
    >>> "<table" in as_html(entries("heino"))
    True
    """
    menus, body = _menus(rows) if filters else "", []
    if filters:
        rows = sorted(rows, key=lambda row: (row.verdict != "differs", row.verdict == "matches"))
    for row in rows:
        within = "" if row.tolerance is None else f"±{row.tolerance:.2g}"
        verdict = row.verdict + (" (recorded)" if row.basis == "recorded" else "")
        verdict += f" ({_sort_of(row)})"
        cells = [_shown(row.printed, 6), _shown(row.ours), within, verdict]
        note = f'<tr><td colspan="5">{escape(row.note)}</td></tr>' if row.note else ""
        marks = " ".join(f'data-{key}="{escape(getattr(row, key) or "")}"' for key in _FILTERS)
        paper = f"<b>{escape(_name(row.paper))}.</b> " if filters else ""
        finding = f"<br><small>{escape(_part_of(row))}</small>" if row.finding else ""
        body.append(
            f'<tbody {marks}><tr><th scope="row">{paper}<span>{escape(row.item)}</span>'
            + f"{finding}</th>"
            + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
            + f"</tr>{note}</tbody>"
        )
    head = "".join(
        f"<th>{name}</th>" for name in ("Item", "Printed", "Ours", "Tolerance", "Verdict")
    )
    return (
        f'{menus}<div class="capelin-ledger" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead>{''.join(body)}</table></div>"
    )


def _menus(rows: Sequence[Entry]) -> str:
    """Style rules do the filtering, so that it needs no script in the site or in JupyterLab."""
    menus, rules = [], []
    for field, label in _FILTERS.items():
        values = list(dict.fromkeys(getattr(row, field) for row in rows if getattr(row, field)))
        options = "".join(
            f'<option value="{escape(v)}">{escape(_name(v))}</option>' for v in values
        )
        menus.append(
            f'<label>{label} <select aria-label="{label}"><option>All</option>{options}</select>'
            "</label>"
        )
        rules += [
            f'.capelin-filters:has([value="{v}"]:checked) + * tbody:not([data-{field}="{v}"])'
            for v in values
            if v.replace(" ", "").isalnum()  # nothing else is safe within a style sheet
        ]
    style = f"<style>{','.join(rules)} {{ display: none; }}</style>"
    return f'{style}<form class="capelin-filters" autocomplete="off">{" ".join(menus)}</form>'


def _part_of(row: Entry) -> str:
    return "A finding by itself" if row.finding in (None, row.item) else f"Part of {row.finding}"


def _sort_of(row: Entry) -> str:
    return _INPUTS[row.inputs] if row.inputs else row.kind


def _name(key: str) -> str:
    return _PAPERS.get(key, key.capitalize())


def _shown(value: float | str | None, digits: int = 4) -> str:
    if isinstance(value, float):
        return f"{value:.{max(digits, len(f'{abs(value):.0f}') + 2)}g}"
    return "–" if value is None else value
