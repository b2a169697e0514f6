"""What a page showed when it ran. The recorded run holds those from the third-party files.

A page's recording is tied to that page's code and to nothing else, so an edit elsewhere never
voids it. If an edit to the library changes a result, the tests find that by running the page.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from capelin_lib._book.page import Page
from capelin_lib._book.words import program
from capelin_lib._writing import write_whole
from capelin_lib.exercises import _catalogue, hints
from capelin_lib.teaching import _picture

#: One output, in the notebook format.
Shown = dict[str, Any]
#: Each code cell's outputs, by the cell's id.
Outputs = dict[str, list[Shown]]


@dataclass(frozen=True)
class Recording:
    """A digest of a page's `code`, the `files` that it read, and each code cell's `outputs`.

    Those have blanks for the page's words, and only the names of its drawings and hints.
    """

    code: str
    files: list[str]
    outputs: list[list[Shown]]

    def is_of(self, page: Page) -> bool:
        return self.code == program(page.code_cells).digest

    def shown(self, page: Page) -> Outputs:
        """The outputs, with the words, drawings and hints as they now are."""
        filled = program(page.code_cells).fill(self.outputs)
        cells = zip(page.code_cells, filled, strict=True)
        return {cell.id: list(map(_drawn_afresh, outputs)) for cell, outputs in cells}

    def save(self, path: Path) -> None:
        text = json.dumps(asdict(self), indent=1, ensure_ascii=False, sort_keys=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, f"{text}\n".encode())


def of_run(page: Page, outputs: Iterable[list[Shown]], files: list[str]) -> Recording:
    kept = [list(map(_named_if_possible, repeatable(cell))) for cell in outputs]
    return Recording(program(page.code_cells).digest, files, kept)


def path_of(page: Page) -> Path:
    return page.root / "data" / "recorded" / "pages" / f"{page.id}.json"


def read(path: Path) -> Recording | None:
    return Recording(**json.loads(path.read_bytes())) if path.exists() else None


def current(page: Page) -> Recording | None:
    """The page's recorded run, if it has one and its code has not changed since."""
    recorded = read(path_of(page))
    return recorded if recorded and recorded.is_of(page) else None


def html_of(outputs: list[Shown]) -> str:
    return "".join(output.get("data", {}).get("text/html", "") for output in outputs)


def repeatable(outputs: list[Shown]) -> list[Shown]:
    """A cell's outputs, less what differs from one run to the next."""
    kept: list[Shown] = []
    for output in outputs:
        if "data" in output:
            kept.append(_displayed(output["data"]))
        elif kept and kept[-1].get("name") == output["name"]:
            kept[-1]["text"] += output["text"]  # a kernel sends text in arbitrary pieces
        else:
            kept.append(dict(output))
    return kept


def _displayed(data: dict[str, Any]) -> Shown:
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _named_if_possible(output: Shown) -> Shown:
    html, names = html_of([output]), []
    if "capelin-picture" in html:
        names = [{"picture": name} for name in _picture.captioned()]
    elif "capelin-hints" in html:
        names = [{"hints": label} for label in _catalogue.by_label()]
    return next((name for name in names if html_of([_drawn_afresh(name)]) == html), output)


def _drawn_afresh(output: Shown) -> Shown:
    if "picture" in output:
        drawing = _picture.picture(output["picture"])
        return _displayed({"text/html": drawing.html, "text/plain": drawing.text})
    if "hints" in output:
        folded = hints(output["hints"])
        return _displayed({"text/html": folded._repr_html_(), "text/plain": repr(folded)})
    return output
