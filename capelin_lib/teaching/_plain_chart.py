"""A plain chart as SVG, for apps. Matplotlib would add 9 MB, and seconds, to their first use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _FOOT, _ROW = 440, 215, 60, 14, 42, 19
# Its own ground keeps a saved chart readable. It overshoots, so that rounding leaves no pale edge.
_GROUND = '<rect x="-1%" y="-1%" width="102%" height="102%" fill="#fff"/>'
_DARK = (
    "<style>@media (prefers-color-scheme: dark) "
    "{ rect { fill: #121212 } text { fill: #ced6dd } .grid { stroke: #3a4048 } }</style>"
)


@dataclass(frozen=True)
class Series:
    """One with a `name` is in the legend. `sizes` are the radii of dots."""

    x: Any
    y: Any
    colour: str
    style: Literal["line", "dashed", "dots", "bars"] = "line"
    name: str = ""
    sizes: Any = None

    @property
    def points(self) -> list[tuple[float, float]]:
        return [(float(x), float(y)) for x, y in zip(self.x, self.y, strict=True)]


def chart(series: Sequence[Series], x_title: str, y_title: str, *, top: float | None = None) -> str:
    """The y axis runs from 0 to `top`, or else past the highest value."""
    xs, ys = zip(*(point for one in series for point in one.points), strict=True)
    margin = 0.03 * (max(xs) - min(xs)) or 1
    left, right, top = min(xs) - margin, max(xs) + margin, top or 1.05 * max(ys) or 1
    named = [one for one in series if one.name]
    across = 2 if all(len(one.name) <= 22 for one in named) else 1
    floor = 10 + _ROW * math.ceil(len(named) / across) + _HEIGHT

    def place(x: float, y: float) -> tuple[float, float]:
        along = _LEFT + (x - left) / (right - left) * (_WIDTH - _LEFT - _RIGHT)
        return round(along, 1), round(floor - y / top * _HEIGHT, 1)

    marks = []
    for tick in _ticks(0, top):
        y = place(left, tick)[1]
        marks.append(f'<path class="grid" d="M{_LEFT} {y}H{_WIDTH - _RIGHT}" stroke="#ddd"/>')
        marks.append(_text(f"{tick:,g}", _LEFT - 5, y + 4, "end"))
    marks += [_text(f"{tick:g}", place(tick, 0)[0], floor + 17) for tick in _ticks(left, right)]
    marks.append(_text(x_title, (_LEFT + _WIDTH) / 2, floor + 35))
    marks.append(f'<g transform="rotate(-90)">{_text(y_title, _HEIGHT / 2 - floor, 13)}</g>')
    marks += [_drawn(one, [place(*point) for point in one.points], floor) for one in series]
    for i, one in enumerate(named):
        x, y = _LEFT + 190 * (i % across), 12 + _ROW * (i // across)
        key = [(x, y), (x + 20, y)] if one.style in ("line", "dashed") else [(x + 10, y)]
        marks.append(_drawn(Series([], [], one.colour, one.style), key, y + 6))
        marks.append(_text(one.name[:48], x + 26, y + 4, "start"))
    size = f'viewBox="0 0 {_WIDTH} {floor + _FOOT}" width="{1.25 * _WIDTH:g}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
        f"{_DARK}{_GROUND}{''.join(marks)}</svg>"
    )


def _ticks(low: float, high: float) -> list[float]:
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(power * size for size in (1, 2, 5, 10) if power * size * 6 >= high - low)
    return [i * step for i in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def _text(words: str, x: float, y: float, anchor: str = "middle") -> str:
    legal = "".join(letter for letter in words if letter.isprintable())
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(legal)}</text>'


def _drawn(one: Series, points: Sequence[tuple[float, float]], floor: float) -> str:
    if one.style == "dots":
        sizes = [3.5] * len(points) if one.sizes is None else one.sizes
        dots = [
            f'<circle cx="{x}" cy="{y}" r="{r:.1f}"/>'
            for (x, y), r in zip(points, sizes, strict=True)
        ]
        return f'<g fill="{one.colour}" opacity="0.75">{"".join(dots)}</g>'
    if one.style == "bars":
        path, look = "".join(f"M{x} {floor}V{y}" for x, y in points), 'stroke-width="9"'
    else:
        path = "M" + " ".join(f"{x} {y}" for x, y in points)
        look = (
            'stroke-width="1.3" stroke-dasharray="4 3"'
            if one.style == "dashed"
            else 'stroke-width="2"'
        )
    return f'<path d="{path}" fill="none" stroke="{one.colour}" {look}/>'
