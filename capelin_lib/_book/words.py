"""A page's code, apart from the words in it: captions, prompts, alt text and the like.

A page is run with a numbered blank in place of each such string, and its outputs are kept that way.
The words are filled in when the outputs are shown, so new words need no new run.
"""

import ast
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

from capelin_lib._book.cells import Cell, name_of
from capelin_lib.teaching._page import to_json

#: The arguments of each function that are shown as they are, by place and by name. In any other
#: function, `caption` is.
_SHOWN: dict[str, set[int | str]] = {
    "figure": {2, "caption", "alt"},
    "stand_in_notice": {1, "what"},
    "explore": {"title", "caption", "reset", "prompts"},
    "Slider": {0, "label"},
    "Menu": {0, "label"},
    "Prediction": {0, 1, 2, 3, "question", "options", "answer", "why"},
    "check_number": {0, "question", "hint", "mistakes"},
    "check_choice": {0, 1, "question", "options", "answer", "formerly"},
}
#: A blank holds a quotation mark, whose fate shows how its words must be escaped there.
_BLANK = '[[words {}"]]'
_FOUND = re.compile(r"\[\[words (\d+)(.{1,7}?)\]\]")
_ESCAPES: list[Callable[[str], str]] = [
    str,
    escape,
    lambda words: escape(to_json(words)[1:-1]),  # JSON in an attribute
]


@dataclass(frozen=True)
class Program:
    #: Each code cell's source, with blanks.
    cells: list[str]
    words: list[str]
    #: It stays the same when only words, comments, docstrings or the layout change.
    digest: str

    def fill(self, shown: Any) -> Any:
        """An output, or a list of them, with the words in its blanks."""
        if isinstance(shown, dict):
            return {key: self.fill(part) for key, part in shown.items()}
        if isinstance(shown, list):
            return list(map(self.fill, shown))
        return _FOUND.sub(self._words_for, shown) if isinstance(shown, str) else shown

    def _words_for(self, blank: re.Match[str]) -> str:
        escaped = {way('"'): way for way in _ESCAPES}[blank[2]]
        return escaped(self.words[int(blank[1])])


def program(cells: Iterable[Cell]) -> Program:
    cells, words, sources, outlines = list(cells), list[str](), [], list[Any]()
    shows_docstrings = any("__doc__" in cell.source or "help(" in cell.source for cell in cells)
    for cell in cells:
        tree, before = cell.tree(), len(words)
        if tree is None:
            sources.append(cell.source)
            outlines.append(cell.source)
            continue
        end = ";" * _ends_in_semicolon(cell.source, tree)  # which hides the cell's value
        for call in [node for node in ast.walk(tree) if isinstance(node, ast.Call)]:
            _blank(call, words)
        sources.append(ast.unparse(tree) + end if len(words) > before else cell.source)
        outlines.append([_outline(tree, docstrings=shows_docstrings), end])
    return Program(sources, words, hashlib.sha256(json.dumps(outlines).encode()).hexdigest())


def _blank(call: ast.Call, words: list[str]) -> None:
    shown = _SHOWN.get(name_of(call), {"caption"})
    given = [*enumerate(call.args), *((keyword.arg, keyword.value) for keyword in call.keywords)]
    strings = [text for place, value in given if place in shown for text in _strings(value)]
    # An answer must equal one of the options, so either all are written out, or none is blanked.
    has_options = name_of(call) in ("Prediction", "check_choice")
    if has_options and any(isinstance(node, ast.Name) for _, v in given for node in ast.walk(v)):
        return
    numbers: dict[str, int] = {}
    for string in strings:
        text = str(string.value)
        if not (has_options and text in numbers):
            numbers[text] = len(words)
            words.append(text)
        string.value = _BLANK.format(numbers[text])


def _strings(node: ast.expr | None) -> Iterator[ast.Constant]:
    """Those that are written out, alone or in a list or a dict. An f-string is code."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
        yield node
    elif isinstance(node, ast.List | ast.Tuple | ast.Dict):
        for part in [*node.keys, *node.values] if isinstance(node, ast.Dict) else node.elts:
            yield from _strings(part)


def _ends_in_semicolon(source: str, tree: ast.Module) -> bool:
    if not tree.body:
        return False
    line = source.split("\n")[(tree.body[-1].end_lineno or 1) - 1].encode()
    return line[tree.body[-1].end_col_offset :].lstrip().startswith(b";")


def _outline(node: Any, *, docstrings: bool) -> Any:
    """Like `ast.dump`, but without the empty fields, which differ between versions of Python."""
    if isinstance(node, list):
        kept = [part for part in node if docstrings or not _is_docstring(part)]
        return [_outline(part, docstrings=docstrings) for part in kept]
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = [(name, part) for name, part in ast.iter_fields(node) if part not in (None, [])]
    return [type(node).__name__, *([n, _outline(p, docstrings=docstrings)] for n, p in fields)]


def _is_docstring(node: Any) -> bool:
    is_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_constant and node.col_offset > 0 and isinstance(node.value.value, str)
