"""An upload box for JupyterLab: a file of fish in, and a table and a figure out."""

import base64
import io
import re
import warnings
from html import escape
from typing import Any

import pandas as pd

from capelin_lib import read
from capelin_lib._maturity import scale_from_lists
from capelin_lib.errors import CapelinWarning, InputError
from capelin_lib.ogives._summary import summarise
from capelin_lib.teaching._display import figure, table
from capelin_lib.teaching._page import Output, is_static

_FIELDS = {
    "mature": "Mature stages, as in 3,4",
    "immature": "Immature stages",
    "length_unit": "Length unit (cm, mm, m)",
    "length": "Length column",
    "group": "Group by column",
    "sheet": "Sheet",
}


def upload_fish(draw: Any) -> Any:
    """Analyse an uploaded file of fish. `draw` turns the named ogives into a figure."""
    if is_static():
        text = "The upload box needs Python. It appears here when you run this in JupyterLab."
        return Output(f'<p class="capelin-note">{text}</p>', text)
    import ipywidgets

    upload, result = ipywidgets.FileUpload(description="Choose a file"), ipywidgets.HTML()
    look = {"style": {"description_width": "14em"}, "layout": {"width": "30em"}}
    fields = {
        key: ipywidgets.Text(
            description=label, placeholder="only if needed", continuous_update=False, **look
        )
        for key, label in _FIELDS.items()
    }

    def run(_: Any) -> None:
        if upload.value:
            result.value = "Reading..."  # so that no old result can pass for the new one
            file = io.BytesIO(upload.value[0]["content"])
            file.name = upload.value[0]["name"]
            result.value = analyse(file, draw, **{k: f.value.strip() for k, f in fields.items()})

    for control in (upload, *fields.values()):
        control.observe(run, "value")
    box = ipywidgets.VBox([upload, *fields.values(), result])
    box.add_class("capelin-upload")
    return box


def analyse(file: Any, draw: Any, **typed: str) -> str:
    """The result as HTML, in which all text from the file is escaped."""
    given = {key: value for key, value in typed.items() if value}
    group = given.get("group", "").lower()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CapelinWarning)
        try:
            fish = read.fish(
                file,
                stages=scale_from_lists(given.get("mature"), given.get("immature")),
                length_unit=given.get("length_unit"),
                keep=[group] if group else [],
                columns={"length": given["length"]} if "length" in given else None,
                sheet=given.get("sheet"),
            )
            fits, rows, _ = summarise(fish, group)
        except InputError as error:
            return f'<p class="capelin-note">{escape(str(error))}</p>'
    drawing, png = draw(fits), io.BytesIO()
    drawing.savefig(png, format="png", dpi=200)
    files = {"ogive.csv": ("text/csv", as_csv(rows)), "ogive.png": ("image/png", png.getvalue())}
    links = [
        f'<a download="{name}" href="data:{kind};base64,{base64.b64encode(data).decode()}">'
        f"<u>Download {name}</u></a>"
        for name, (kind, data) in files.items()
    ]
    notes = "".join(f'<p class="capelin-note">{escape(str(w.message))}</p>' for w in caught)
    shown = figure(drawing, "for your file", "The dotted line marks L50.", alt="Your ogive.")
    report = escape(read.report(fish)).replace("\n", "<br>")
    return f"<p>{report}</p>{notes}{table(rows, index=False).html}{shown.html}{' · '.join(links)}"


def as_csv(rows: pd.DataFrame) -> bytes:
    """A spreadsheet would run text that starts with = + - or @, so such text gets an apostrophe."""
    safe = rows.map(
        lambda cell: f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell
    )
    return safe.to_csv(index=False).encode("utf-8-sig")
