"""An explorer: a model, its charts and its controls, defined once."""

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from capelin_lib.datasets import is_simulated
from capelin_lib.errors import CapelinWarning, InputError
from capelin_lib.teaching._page import is_static

Model = Callable[..., pd.DataFrame | tuple[pd.DataFrame, str]]


@dataclass(frozen=True)
class Slider:
    """A slider that stops at `values`. `shown` formats one, as in ``"{:.0%}"``."""

    label: str
    values: Sequence[Any]
    shown: str = "{:g}"

    @property
    def texts(self) -> list[str]:
        return [self.shown.format(value) for value in self.values]


@dataclass(frozen=True)
class Menu:
    """A drop-down menu of values, or of texts mapped to values."""

    label: str
    options: Sequence[Any] | Mapping[str, Any]

    @property
    def values(self) -> list[Any]:
        return list(self.options.values() if isinstance(self.options, Mapping) else self.options)

    @property
    def texts(self) -> list[str]:
        return [str(option) for option in self.options]


def steps(first: float, last: float, step: float) -> list[float]:
    """Evenly spaced values, both ends included, free of floating-point dust.

    >>> steps(0.1, 0.4, 0.1)
    [0.1, 0.2, 0.3, 0.4]
    """
    return [round(first + i * step, 10) for i in range(round((last - first) / step) + 1)]


@dataclass(frozen=True)
class Explorer:
    """Made by `explore`. Shows as ipywidgets in JupyterLab, and as form controls in the site."""

    model: Model
    specs: list[dict[str, Any]]
    controls: dict[str, Slider | Menu]
    start: tuple[int, ...]
    title: str
    caption: str
    reset: str

    def frame(self, positions: Sequence[int]) -> dict[str, Any]:
        """What to show with each control at this position. Both outputs draw only this."""
        values = {
            name: control.values[position]
            for (name, control), position in zip(self.controls.items(), positions, strict=True)
        }
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", CapelinWarning)
            try:
                result = self.model(**values)
            except InputError as error:
                return {"error": str(error)}
        rows, summary = result if isinstance(result, tuple) else (result, "")
        if rows.index.names != [None]:
            rows = rows.reset_index()
        return {
            "columns": {str(name): [_plain(value) for value in rows[name]] for name in rows},
            "summary": summary,
            "notes": list(dict.fromkeys(str(warning.message) for warning in caught)),
        }

    def _ipython_display_(self) -> None:
        # Imported here because both renderers need this class.
        if is_static():
            from capelin_lib.teaching._explorer_html import as_html

            display(as_html(self))
        else:
            from capelin_lib.teaching._explorer_widget import as_widget

            display(as_widget(self))


def explore(
    model: Model,
    charts: dict[str, Any] | Sequence[dict[str, Any]],
    controls: Mapping[str, Slider | Menu],
    *,
    title: str,
    caption: str,
    reset: str = "Reset to the paper's values",
    data: pd.DataFrame | None = None,
) -> Explorer:
    """Let the reader move the arguments of `model`, and draw the table that it returns.

    `controls` maps argument names to controls, which start at the model's defaults. `charts` is a
    Vega-Lite dictionary, or several, on the data named ``frame``. The model may return a sentence
    after its table. Its warnings show under the chart, and an `InputError` in the chart's place.
    The site holds a frame for every combination of the controls, so keep to a few hundred.
    `data` is as in `figure`.
    """
    if data is not None and is_simulated(data):
        title = f"{title} (simulated stand-in)"
        caption = f"Drawn from a simulated stand-in. The caption for the real data is: {caption}"
    parameters = inspect.signature(model).parameters
    start = []
    for name, control in controls.items():
        if name not in parameters or parameters[name].default not in control.values:
            raise InputError(
                f"The model needs an argument {name} whose default is one of its control's "
                f"values: {', '.join(control.texts)}."
            )
        start.append(list(control.values).index(parameters[name].default))
    specs = [charts] if isinstance(charts, dict) else list(charts)
    return Explorer(model, specs, dict(controls), tuple(start), title, caption, reset)


def _plain(value: Any) -> Any:
    """A JSON value. Five significant digits are more than a chart shows, and keep pages small."""
    if isinstance(value, float):
        return float(f"{value:.5g}") if np.isfinite(value) else None
    return None if value is pd.NA else value
