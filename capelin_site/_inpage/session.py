"""The chapter's names, as the cells above an editor leave them.

Every run starts from those cells alone. To spare running them again, what they leave is copied.
"""

import copy
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from types import FunctionType, MappingProxyType, ModuleType
from typing import Any

_MOST_KEPT = 4
#: The modules that hold a random generator, and how to get and set its state.
_GENERATORS = {"random": ("getstate", "setstate"), "numpy.random": ("get_state", "set_state")}


@dataclass(frozen=True)
class Cell:
    """`name` is what the reader is told, such as "Cell 3"."""

    name: str
    code: str


@dataclass(frozen=True)
class _Saved:
    names: dict[str, Any]
    #: A copy of a function is the function itself, so what each one holds is kept beside it.
    held: dict[FunctionType, Any]
    notes: list[str]
    filters: list[Any]
    draws: dict[str, Any]


class Session:
    def __init__(self) -> None:
        #: Always this one dict, since the chapter's functions look their names up in it.
        self.names: dict[str, Any] = {}
        #: What the reader must be told of the cells that have run.
        self.notes: list[str] = []
        self._saved: dict[tuple[Cell, ...], _Saved] = {}

    def resume(self, cells: Sequence[Cell]) -> int:
        """Go back to just after as many of `cells` as can be, and say how many that is."""
        self.names.clear()
        self.names["__name__"], self.notes = "__main__", []
        done = next((n for n in range(len(cells), 0, -1) if tuple(cells[:n]) in self._saved), 0)
        if done:
            saved = self._saved[tuple(cells[:done])] = self._saved.pop(tuple(cells[:done]))
            names, held = _copied(saved.names, saved.held)
            self.names |= names
            for function, (defaults, keywords, attributes, variables) in held.items():
                function.__defaults__, function.__kwdefaults__ = defaults, keywords
                function.__dict__ = attributes
                for variable, value in zip(function.__closure__ or (), variables, strict=True):
                    variable.cell_contents = value
            self.notes = list(saved.notes)
            warnings.resetwarnings()
            warnings.filters.extend(saved.filters)  # type: ignore[attr-defined]
            for name, state in saved.draws.items():
                getattr(sys.modules[name], _GENERATORS[name][1])(state)
        return done

    def save(self, cells: Sequence[Cell]) -> None:
        """If some of it cannot be copied, nothing is kept, and these cells will run again."""
        values = list(self.names.values())
        has_a_class = any(isinstance(one, type) and one.__module__ == "__main__" for one in values)
        if tuple(cells) in self._saved or has_a_class:
            return
        try:
            own = [f for f in values if isinstance(f, FunctionType) and f.__globals__ is self.names]
            names, held = _copied(self.names, {function: _held_by(function) for function in own})
        except Exception:  # a generator, or an open file
            return
        loaded = [name for name in _GENERATORS if name in sys.modules]
        draws = {name: getattr(sys.modules[name], _GENERATORS[name][0])() for name in loaded}
        self._saved[tuple(cells)] = _Saved(names, held, [*self.notes], [*warnings.filters], draws)
        if len(self._saved) > _MOST_KEPT:
            del self._saved[next(iter(self._saved))]


def _held_by(function: FunctionType) -> tuple[Any, ...]:
    variables = [variable.cell_contents for variable in function.__closure__ or ()]
    return function.__defaults__, function.__kwdefaults__, vars(function), variables


def _copied(names: dict[str, Any], held: dict[FunctionType, Any]) -> tuple[Any, Any]:
    shared = [names.get("__builtins__")]
    shared += [one for one in names.values() if isinstance(one, ModuleType | MappingProxyType)]
    return copy.deepcopy((names, held), {id(one): one for one in shared})
