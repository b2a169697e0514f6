"""A notebook for a reader's copy: its recorded outputs, in a form that JupyterLab shows unrun.

JupyterLab does not trust a notebook that it did not run, and strips its scripts, styles and SVG.
"""

import base64
import re
from typing import Any

from capelin_lib._book.recording import Outputs
from capelin_lib.teaching._picture import standalone

_RUN_ALL = "Choose <i>Run ▸ Run All Cells</i>"
_OPENING = f"The outputs below were recorded. {_RUN_ALL} for the sliders and self-checks."
_LIVE = {"capelin-explorer": "sliders", "capelin-check": "self-check", "capelin-app": "form"}


def add_stills(notebook: dict[str, Any], shown: Outputs) -> None:
    cells = [cell for cell in notebook["cells"] if cell["id"] in shown]
    for cell in cells:
        cell["outputs"] = [_still(output) for output in shown[cell["id"]]]
        cell["execution_count"] = None
    if cells:
        cells[0]["outputs"].insert(0, _html(f"<p><b>{_OPENING}</b></p>", _OPENING))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _unnumbered(cell["source"])


def _still(output: dict[str, Any]) -> dict[str, Any]:
    html, text = (output.get("data", {}).get(f"text/{kind}") for kind in ("html", "plain"))
    if html is None:
        return output
    for mark, part in _LIVE.items():
        if f'class="{mark}' in html:
            title = re.search(r'class="capelin-title">([^<]*)', html)
            heading = f"<b>{title[1]}.</b> " if title else ""
            return _html(f"<p>{heading}{_RUN_ALL} for the {part}.</p>", text)
    html = re.sub(r'(?<=href=")(\d\d-[\w-]+)\.html', r"\1.ipynb", html)
    return _html(re.sub(r"<style.*?</style>|<svg .*?</svg>", _as_image, html, flags=re.S), text)


def _as_image(found: re.Match[str]) -> str:
    if found[0].startswith("<style"):
        return ""
    svg = standalone(found[0])
    width = min(round(1.2 * float(re.findall(r'viewBox="\S+ \S+ (\S+)', svg)[0])), 560)
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return f'<img src="{source}" width="{width}" alt="">'


def _unnumbered(markdown: str) -> str:
    """JupyterLab would put its own running number beside each equation's."""
    return re.sub(
        r"^\$\$\n(.*?)\n\$\$$",
        lambda found: f"\\begin{{equation*}}\n{found[1]}\n\\end{{equation*}}",
        markdown,
        flags=re.S | re.M,
    )


def _html(html: str, text: str) -> dict[str, Any]:
    data = {"text/html": html, "text/plain": text}
    return {"output_type": "display_data", "data": data, "metadata": {}}
