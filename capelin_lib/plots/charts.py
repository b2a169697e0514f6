"""Charts for explorers. Each draws columns of the table that the model returns.

They are plain Vega-Lite dictionaries, since importing Altair adds seconds to every chapter.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from capelin_lib.plots._style import GREY, PALETTE

__all__ = ["lines"]

_Spec = dict[str, Any]
_Series = Sequence[str] | Mapping[str, str]

_TEXT = {
    "labelColor": "currentColor",
    "titleColor": "currentColor",
    "labelFontSize": 12,
    "titleFontSize": 13,
    "titleFontWeight": "normal",
}
_CONFIG = {
    "background": "transparent",
    "view": {"stroke": None},
    "axis": {"gridColor": GREY, "gridOpacity": 0.25, "domainColor": GREY, **_TEXT},
    "legend": {
        "orient": "top",
        "labelLimit": 300,
        "symbolType": "stroke",
        "symbolSize": 400,
        "symbolStrokeWidth": 2.5,
        "columns": {"expr": "width < 430 ? 1 : 3"},
        **_TEXT,
    },
}


def lines(
    x: str,
    series: _Series,
    *,
    x_title: str,
    y_title: str,
    reference: str | None = None,
    y_range: tuple[float, float] | None = None,
    points: bool = True,
    height: int = 240,
) -> _Spec:
    """A line for each column in `series`, which may map columns to colours.

    `reference` names a column to draw dashed and grey, to compare against. Fix `y_range` where
    you can: an axis that moves hides the change that the reader came to see.
    """
    colours = ({reference: GREY} if reference else {}) | _colours(series)
    dashes = [[5, 4] if name == reference else [1, 0] for name in colours]
    encoding = {"x": _x(x, x_title), "y": _y(y_title, y_range), "color": _colour(colours)}
    dash = {"field": "series", "scale": {"domain": list(colours), "range": dashes}, "title": None}
    layers = [{"mark": {"type": "line", "clip": True}, "encoding": encoding | {"strokeDash": dash}}]
    if points:
        dot = {"type": "circle", "size": 36, "opacity": 1, "tooltip": True}
        layers.append({"mark": dot, "encoding": encoding})
    return _chart([_folded(layer, colours) for layer in layers], height)


def _colours(series: _Series) -> dict[str, str]:
    return dict(series if isinstance(series, Mapping) else zip(series, PALETTE, strict=False))


def _folded(layer: _Spec, columns: Mapping[str, str]) -> _Spec:
    return layer | {
        "transform": [{"fold": [_field(c) for c in columns], "as": ["series", "value"]}]
    }


def _field(column: str) -> str:
    """Vega reads these signs as a path into nested data."""
    return re.sub(r"""([.'"\[\]\\])""", r"\\\1", column)


def _x(field: str, title: str) -> _Spec:
    scale = {"zero": False, "nice": False, "padding": 8}
    axis = {"format": "~f", "tickMinStep": 1, "grid": False}
    return {
        "field": _field(field),
        "type": "quantitative",
        "title": title,
        "scale": scale,
        "axis": axis,
    }


def _y(title: str, limits: tuple[float, float] | None) -> _Spec:
    scale = {"domain": list(limits)} if limits else {}
    return {"field": "value", "type": "quantitative", "title": title, "scale": scale}


def _colour(colours: Mapping[str, str]) -> _Spec:
    scale = {"domain": list(colours), "range": list(colours.values())}
    return {"field": "series", "type": "nominal", "scale": scale, "title": None}


def _chart(layers: list[_Spec], height: int) -> _Spec:
    """Text takes the page's colour, and the explorer sets the width."""
    return {
        "data": {"name": "frame"},
        "layer": layers,
        "height": height,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "config": _CONFIG,
    }
