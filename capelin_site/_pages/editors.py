"""The reader's own work in the site: an editor or a form for each step of each exercise."""

from html import escape
from typing import Any

from capelin_lib._book import Exercise, Page, Step

_UNSEEN = {"remove-input", "remove-cell"}
_OWN = """## Your own questions

Try anything here. The chapter's names are ready to use, and each run starts afresh.

"""
_IN_JUPYTERLAB = (
    "To run code, open this chapter in JupyterLab: install the book, and give the command "
    "<code>capelin lab</code>."
)


def add_editors(page: Page, notebook: dict[str, Any]) -> None:
    steps = {step.cell.id: (one, step) for one in page.exercises for step in one.steps}
    editable = {
        cell.id
        for cell in page.worked_cells
        if not cell.calls("explore") and not _UNSEEN & {*cell.tags}
    }
    cells = []
    for cell in notebook["cells"]:
        cells.append(cell)
        if cell["id"] in editable:  # the tag becomes a class
            cell["metadata"].setdefault("tags", []).append(f"worked-{cell['id']}")
        elif cell["id"] in steps:
            exercise, step = steps[cell["id"]]
            if step.has_editor:
                cells.append(markdown(f"{cell['id']}-editor", _step_editor(page, exercise, step)))
            else:
                _name_the_form(cell["outputs"], step)
    own = _editor(page.id, f"{page.id}-own", "your own questions", "")
    # The script makes an editor from this for each worked cell that the reader opens.
    blank = f'<template class="capelin-blank">{_editor(page.id, "", "a cell", "")}</template>'
    notebook["cells"] = [*cells, markdown("own-questions", _OWN + own + blank)]


def _name_the_form(outputs: list[dict[str, Any]], step: Step) -> None:
    form = '<form class="capelin-check"'
    for data in (output["data"] for output in outputs if "text/html" in output.get("data", {})):
        data["text/html"] = data["text/html"].replace(form, f'{form} data-id="{escape(step.id)}"')


def _step_editor(page: Page, exercise: Exercise, step: Step) -> str:
    purpose, code = f"exercise {exercise.number}", step.cell.source
    if step.kind == "function":  # here Run itself tests the function
        starter = "\n".join(code.split("\n")[: step.cell.calls("check_function")[-1].lineno - 1])
        tested = f' data-exercise="{exercise.id}"'
        return _editor(
            page.id, step.id, purpose, f"{starter.rstrip()}\n    ", tested, " capelin-write"
        )
    before = exercise.steps[: exercise.steps.index(step)]
    if written := [earlier.id for earlier in before if earlier.kind == "function"]:
        after = f' data-after="{written[-1]}"'
        return _editor(page.id, step.id, f"{purpose} on the real stock", code, after)
    return _editor(page.id, step.id, purpose, code)


def markdown(name: str, source: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": source}


def _editor(
    chapter: str, name: str, purpose: str, starter: str, attributes: str = "", kind: str = ""
) -> str:
    """The script shows the live part. The still part is for print, or a site with no Python."""
    code = escape(starter).replace("\n", "&#10;")  # a blank line would end the HTML in Markdown
    typing = 'spellcheck="false" autocapitalize="off" autocorrect="off" autocomplete="off"'
    return (
        f'<div class="capelin-run{kind}" data-id="{name}" data-chapter="{chapter}"{attributes} '
        f'data-starter="{code}">'
        f'<div class="capelin-still">{f"<pre>{code}</pre>" if code else ""}'
        f"<p>{_IN_JUPYTERLAB}</p></div>"
        '<div class="capelin-live" hidden><code-input language="python" placeholder=" ">'
        f'<textarea data-code-input-fallback aria-label="Python code for {purpose}" {typing}>'
        f"</textarea></code-input>{buttons('Run', 'Stop', 'Reset')}"
        '<div class="capelin-run-output" aria-live="polite"></div></div></div>'
    )


def buttons(*names: str) -> str:
    buttons = "".join(f'<button type="button">{name}</button>' for name in names)
    return f'<div class="capelin-buttons">{buttons}</div>'
