"""A chapter's figures and explorers, as the lecture plans and the slides need them."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bs4 import BeautifulSoup

from capelin_lib._book import Page
from capelin_lib._book.recording import Outputs, html_of


@dataclass(frozen=True)
class Figure:
    """`number` is such as 3.1. A drawing has none."""

    number: str
    caption: str
    alt: str
    panels: list[str]


#: An explorer's controls: by name, the label of each and the texts of its stops.
Controls = dict[str, tuple[str, list[str]]]


@dataclass(frozen=True)
class Chapter:
    page: Page
    outputs: Outputs

    def figures(self) -> list[Figure]:
        found = []
        for html, figure in self._each("figure.capelin-figure"):
            caption, alt = figure.figcaption, figure.select_one("[role=img]")["aria-label"]
            number = caption.b.text.removeprefix("Figure ").rstrip(".") if caption.b else ""
            # From the text, since an HTML parser loses the capitals that SVG needs.
            found.append(Figure(number, caption.text, alt, re.findall(r"<svg .*?</svg>", html)))
        return found

    @cached_property
    def explorers(self) -> dict[int, Controls]:
        """By the numbers that links give them."""
        found = {}
        for place, (_, explorer) in enumerate(self._each(".capelin-explorer"), start=1):
            stops = json.loads(explorer.script.text)["texts"]
            fields = zip(explorer.select(".capelin-controls [name]"), stops, strict=True)
            controls = {field["name"]: (field["aria-label"], texts) for field, texts in fields}
            found[int(explorer.get("data-number", place))] = controls
        return found

    def _each(self, selector: str) -> list[tuple[str, Any]]:
        texts = [html_of([output]) for outputs in self.outputs.values() for output in outputs]
        parts = [(html, BeautifulSoup(html, "html.parser").select_one(selector)) for html in texts]
        return [(html, part) for html, part in parts if part]
