"""A chapter as students get it: no solutions, and self-checks that do not show their working."""

import html
import json
import re
from typing import Any

from capelin_lib._book import Cell, Page
from capelin_lib._book.recording import Outputs, html_of
from capelin_lib.errors import InputError
from capelin_lib.teaching._selfcheck import seal

_ROOM = "*Your reasoning: double-click here to write.*"


def remove_solutions(page: Page, notebook: dict[str, Any], shown: Outputs) -> None:
    """The same chapter always gives the same notebook. `shown` has its self-checks' answers."""
    cells = []
    for cell, stored in zip(page.cells, notebook["cells"], strict=True):
        if cell.is_self_check:  # it computes the answer, which would give the solution away
            stored["source"] = _sealed(page, cell, html_of(shown[cell.id]))
        if solutions := {one.lines: "" for one in cell.directives if one.name == "solution"}:
            room = {"cell_type": "markdown", "id": f"{cell.id}-own", "metadata": {}}
            cells.append(room | {"source": _ROOM})
            stored["source"] = cell.with_lines(solutions).strip()
        if stored["source"] or not solutions:
            cells.append(stored)
    notebook["cells"] = cells


def _sealed(page: Page, cell: Cell, forms: str) -> str:
    keys = re.findall(r'data-key="([^"]*)"', forms)
    if len(keys) != 1:
        raise InputError(
            f"In {page.id}, the cell {cell.id} shows {len(keys)} self-checks. Give each a cell of "
            "its own, and put it on the last line."
        )
    # To fewer digits than differ between machines.
    key = json.loads(html.unescape(keys[0]), parse_float=lambda text: float(f"{float(text):.6g}"))
    return (
        "# Run this cell to check your answer.\n"
        "from capelin_lib.teaching import sealed_check\n\n"
        f'sealed_check("{seal(key)}")'
    )
