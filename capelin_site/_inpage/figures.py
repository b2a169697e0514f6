"""Matplotlib's backend in the page: `pyplot.show` puts the open figures into the output."""

import sys
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas

from capelin_site._inpage.shown import Shown

__all__ = ["FigureCanvas", "show"]


def show(*_: Any, **__: Any) -> None:
    if isinstance(sys.stdout, Shown):
        sys.stdout.open_figures()
    else:  # a function that is being tested
        sys.modules["matplotlib.pyplot"].close("all")
