"""The ledger as a table, as text and as HTML."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from html import escape

import pandas as pd

from capelin_lib.ledger._entry import Entry

_VERDICTS = ["matches", "differs", "not reproducible"]


def as_frame(rows: Sequence[Entry]) -> pd.DataFrame:
    """A column for each field of the rows.

    >>> from capelin_lib.ledger import entries
    >>> as_frame(entries("heino")).verdict[0]
    'matches'
    """
    return pd.DataFrame([asdict(row) for row in rows])


def summary(rows: Sequence[Entry]) -> pd.DataFrame:
    """The number of rows with each verdict, by paper.

    >>> from capelin_lib.ledger import entries
    >>> summary(entries("heino")).index.tolist()
    ['heino']
    """
    counts: Counter[tuple[str, str]] = Counter((row.paper, row.verdict) for row in rows)
    papers = list(dict.fromkeys(row.paper for row in rows))
    return pd.DataFrame({v: [counts[paper, v] for paper in papers] for v in _VERDICTS}, papers)


def as_text(rows: Sequence[Entry]) -> str:
    """The rows for a terminal, then the summary.

    >>> from capelin_lib.ledger import entries
    >>> as_text(entries("heino")).split()[:2]
    ['heino', 'matches']
    """
    lines = []
    for row in rows:
        recorded = " (recorded)" if row.basis == "recorded" else ""
        within = "" if row.tolerance is None else f" (tolerance {row.tolerance:.2g})"
        values = f"printed: {_shown(row.printed, 6)}; ours: {_shown(row.ours)}{within}{recorded}"
        lines.append(f"{row.paper:<6}{row.verdict:<18}{row.item}")
        for text in (values, row.note):
            lines += [" " * 24 + line for line in textwrap.wrap(text, 76)]
    return "\n".join([*lines, "", summary(rows).to_string()])


def as_html(rows: Sequence[Entry]) -> str:
    """The rows as an HTML table, each with its note beneath it.

    >>> from capelin_lib.ledger import entries
    >>> "<table" in as_html(entries("heino"))
    True
    """
    body = []
    for row in rows:
        within = "" if row.tolerance is None else f"±{row.tolerance:.2g}"
        verdict = row.verdict + (" (recorded)" if row.basis == "recorded" else "")
        cells = [_shown(row.printed, 6), _shown(row.ours), within, verdict]
        note = f'<tr><td colspan="5">{escape(row.note)}</td></tr>' if row.note else ""
        body.append(
            f'<tbody data-verdict="{row.verdict}"><tr><th scope="row">{escape(row.item)}</th>'
            + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
            + f"</tr>{note}</tbody>"
        )
    head = "".join(
        f"<th>{name}</th>" for name in ("Item", "Printed", "Ours", "Tolerance", "Verdict")
    )
    return (
        '<div class="capelin-ledger" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead>{''.join(body)}</table></div>"
    )


def _shown(value: float | str | None, digits: int = 4) -> str:
    if isinstance(value, float):
        return f"{value:.{max(digits, len(f'{abs(value):.0f}') + 2)}g}"
    return "–" if value is None else value
