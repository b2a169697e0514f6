"""Captioned figures, tables and warnings."""

import io
import re
import warnings
from collections.abc import Sequence
from html import escape
from typing import Any

import matplotlib
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from capelin_lib.datasets import is_simulated, recorded
from capelin_lib.errors import CapelinWarning
from capelin_lib.teaching._page import Output


def figure(
    panels: Figure | Sequence[Figure],
    number: str,
    caption: str,
    *,
    alt: str,
    data: pd.DataFrame | None = None,
) -> Output:
    """A figure with its caption and alt text.

    Several panels stand side by side where there is room, and stack on a phone. Whatever is drawn
    in black takes the colour of the page's text, so that it reads in the dark theme. Give
    as `data` the loaded table that it draws on: if that is a stand-in, the figure says so.
    """
    panels = [panels] if isinstance(panels, Figure) else panels
    if data is not None and is_simulated(data):
        caption = f"Drawn from a simulated stand-in. The caption for the real data is: {caption}"
        alt = f"Drawn from simulated data. With the real data: {alt}"
        for panel in panels:
            style: dict[str, Any] = {"size": 24, "alpha": 0.2, "rotation": 20, "weight": "bold"}
            panel.text(0.55, 0.55, "simulated", ha="center", va="center", **style)
    drawn = "".join(_svg(panel) for panel in panels)
    return Output(
        f'<figure class="capelin-figure">'
        f'<div class="capelin-panels" role="img" aria-label="{escape(alt)}">{drawn}</div>'
        f"<figcaption><b>Figure {escape(number)}.</b> {escape(caption)}</figcaption></figure>",
        f"Figure {number}. {caption}",
    )


def table(
    rows: pd.DataFrame | pd.Series | dict[Any, Any], digits: int = 2, *, index: bool = True
) -> Output:
    """A table with `digits` decimals, in which a missing value is blank. A dict gives columns."""
    frame = pd.DataFrame(rows)
    if index and frame.index.name and frame.columns.names == [None]:
        # In the corner, the name of the rows needs no header line of its own.
        frame = frame.rename_axis(index=None, columns=str(frame.index.name))
    style: dict[str, Any] = {
        "float_format": lambda value: f"{value:z.{digits}f}",
        "na_rep": "",
        "index": index,
    }
    html = frame.to_html(border=0, **style)
    return Output(
        f'<div class="capelin-table" tabindex="0">{html}</div>',
        "\n".join(line.rstrip() for line in frame.to_string(**style).splitlines()),
    )


def stand_in_notice(data: pd.DataFrame, what: str) -> Output | None:
    """A notice if `data`, which holds `what`, is a simulated stand-in. Otherwise nothing."""
    if not is_simulated(data):
        return None
    text = (
        f"The real {what} could not be loaded, so the cells, figures and explorers that need "
        "those data use a simulated stand-in. Where the text gives numbers for the real data they "
        "still hold: they are recorded at the end of the chapter. To get the data, connect to the "
        "internet and run the command: capelin data"
    )
    return Output(f'<p class="capelin-stand-in"><b>Simulated data.</b> {escape(text)}</p>', text)


def findings(topic: str) -> Output:
    """A folded table of the recorded results from the real data, for the end of a chapter."""
    values = table(recorded(topic).map(lambda value: f"{value:.5g}"))
    summary = "<summary>The numbers from the real data, as recorded</summary>"
    return Output(
        f'<details class="capelin-findings">{summary}{values.html}</details>', values.text
    )


def show_warnings() -> None:
    """From now on, show each of the library's warnings as a note in the cell's output."""
    fallback = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if issubclass(category, CapelinWarning):
            html = f'<p class="capelin-note"><b>Warning.</b> {escape(str(message))}</p>'
            display(Output(html, f"Warning. {message}"))
        else:
            fallback(message, category, *args, **kwargs)

    warnings.showwarning = show
    warnings.simplefilter("always", CapelinWarning)


def _svg(panel: Figure) -> str:
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "capelin"}):
        panel.savefig(buffer, format="svg", transparent=True)
    svg = buffer.getvalue()
    body = svg[svg.index("</metadata>") + len("</metadata>") :]
    # Its style sheet would apply to the whole page, and its group names repeat between figures.
    body = re.sub(r"<style.*?</style>|(?<=<g) id=\"[^\"]*\"| ?font-family: [^;\"]*;?", "", body)
    body = re.sub(r"\s+", " ", body).replace(": #000000", ": currentColor")
    width, height = panel.get_size_inches() * 72
    size = f"flex-basis:{width * 1.05:.0f}px;max-width:{width * 1.5:.0f}px"
    return f'<svg viewBox="0 0 {width:g} {height:g}" style="{size}" aria-hidden="true">{body}'
