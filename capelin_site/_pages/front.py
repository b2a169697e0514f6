"""The front page's two lists of the chapters: their cards, and the reader's progress."""

import ast
from html import escape
from typing import Any

from capelin_lib._book import Book, Cell, Page
from capelin_lib.errors import InputError
from capelin_lib.teaching._picture import picture
from capelin_site._pages.editors import buttons

#: The ids of the cell whose table becomes the cards, and of that under which the progress stands.
_CHAPTERS, _PROGRESS = "chapters", "progress"
_BUTTONS = "Export", "Import", "Clear", "Undo", "Take the file's versions"


def list_chapters(book: Book, notebook: dict[str, Any]) -> None:
    for cell, stored in zip(book.pages[0].cells, notebook["cells"], strict=True):
        if cell.id == _CHAPTERS:
            stored["source"] = _with_cards(cell, book.chapters)
        elif cell.id == _PROGRESS:
            stored["source"] += f"\n\n{_progress(book.chapters)}"
    notebook["metadata"]["html_theme.sidebar_secondary.remove"] = True  # room for the cards


def _with_cards(cell: Cell, chapters: list[Page]) -> str:
    """A row starts with a link to its chapter. Each other column gives the card a line."""
    if len(cell.tables) != 1:
        raise InputError(f"The front page's cell {cell.id} needs one table, for the cards.")
    (table,), cards = cell.tables, []
    header, *rows = table.rows
    for chapter in chapters:
        link = f"]({chapter.path.name})"
        # A chapter with no row yet gets a card with its title alone.
        name, *said = next((row for row in rows if row[0].endswith(link)), [chapter.title])
        title = escape(name.removesuffix(link).removeprefix("["))
        lines = "".join(
            f"<p><b>{escape(label)}</b> {escape(words[:1].lower() + words[1:])}.</p>"
            for label, words in zip(header[1:], said, strict=False)
        )
        heading = f'<a href="{chapter.id}.html">{title}</a>'
        cards.append(f"<li>{_opening_picture(chapter)}<div>{heading}{lines}</div></li>")
    return cell.with_lines({table.lines: f'<ul class="capelin-cards">{"".join(cards)}</ul>'})


def _opening_picture(chapter: Page) -> str:
    calls = [call for cell in chapter.cells for call in cell.calls("picture")]
    if not calls:
        return ""
    html = picture(ast.literal_eval(calls[0].args[0])).html
    return html[html.index("<svg") : html.rindex("</div>")]


def _progress(chapters: list[Page]) -> str:
    """An exercise is done when each of its marked steps is right."""
    rows = []
    for chapter in chapters:
        steps = [[step.id for step in e.steps if step.is_marked] for e in chapter.exercises]
        marked = ["+".join(ids) for ids in steps if ids]
        rows.append(
            f'<li data-exercises="{escape(" ".join(marked))}">'
            f'<a href="{chapter.id}.html">{escape(chapter.title)}</a>'
            f'<progress max="{len(marked)}" value="0" aria-hidden="true"></progress>'
            f'<output aria-live="off">0 of {len(marked)}</output></li>'
        )
    return (
        f'<div class="capelin-progress"><ul>{"".join(rows)}</ul>'
        f"{buttons(*_BUTTONS)}"
        '<input type="file" accept=".json" hidden><p role="status"></p></div>'
    )
