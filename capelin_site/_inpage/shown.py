"""What a run shows: printed text, values, figures and warnings, as parts in their order."""

import io
import sys
from typing import Any

from capelin_lib import _parts as parts
from capelin_lib._parts import Part

ELSEWHERE = "Run this in JupyterLab."
_MOST_PARTS = 100


class Shown(io.TextIOBase):
    """It stands in for `sys.stdout` during a run. If it is not `seen`, it draws nothing."""

    def __init__(self, *, seen: bool = True) -> None:
        self.seen = seen
        self.parts: list[Part] = []

    def write(self, words: str) -> int:
        if self.parts and self.parts[-1]["kind"] == "printed":
            self.parts[-1] = parts.text("printed", self.parts[-1]["text"] + words)
        elif words:
            self.add(parts.text("printed", words))
        return len(words)

    def add(self, part: Part) -> None:
        if len(self.parts) < _MOST_PARTS:
            self.parts.append(part)
        elif len(self.parts) == _MOST_PARTS:
            self.parts.append(parts.text("note", "There was more, which is not shown."))

    def warn(self, message: Warning | str, *_: Any, **__: Any) -> None:
        if (note := parts.text("note", f"Warning. {message}")) not in self.parts:
            self.add(note)

    def display(self, *values: Any) -> None:
        for value in values if self.seen else ():
            self._display(value)

    def _display(self, value: Any) -> None:
        pandas, figures = sys.modules.get("pandas"), sys.modules.get("matplotlib.figure")
        if pandas and isinstance(value, pandas.DataFrame | pandas.Series):
            self.add(parts.table(pandas.DataFrame(value)))
        elif figures and isinstance(value, figures.Figure):
            self.add(parts.figure(value))
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close(value)
        elif figures and isinstance(value, list) and value and hasattr(value[0], "savefig"):
            for panel in value:
                self.display(panel)
        elif hasattr(value, "_page_parts"):
            for part in value._page_parts():
                self.add(part)
        elif hasattr(value, "_ipython_display_"):
            self.add(parts.text("note", f"Sliders of your own cannot run here. {ELSEWHERE}"))
        elif value is not None:
            is_number = getattr(value, "shape", None) == ()  # NumPy would name its type too
            self.write(f"{value}\n" if is_number else f"{value!r}\n")

    def open_figures(self) -> None:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in pyplot.get_fignums():
                self.display(pyplot.figure(number))
            pyplot.close("all")
