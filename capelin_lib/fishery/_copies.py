"""Copies of a reader's rule that share no memory with it, or with each other.

`copy.deepcopy` leaves a function as it is. But a function can remember too: in a global, in a
variable of the function around it, or in a default argument.
"""

import copy
import gc
import pickle
import random
import sys
import sysconfig
from collections.abc import Callable
from functools import partial
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from capelin_lib._paths import PACKAGE

_GENERATORS = np.random.Generator | np.random.RandomState | random.Random
_LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), str(PACKAGE))
_LARGE = 10_000  # values: a table to look things up in, of which a thousand copies may not fit


class Copies:
    """Makes the copies. They share its random generators, or every future would draw the same."""

    def __init__(self, rule: Callable[..., Any]) -> None:
        self.rule = rule
        #: Each generator that the rule has reached, with its state at that time.
        self.generators: dict[Any, Any] = {module: _state(module) for module in (np.random, random)}
        self.copied_data = False
        #: Whether it has reached something of the reader's that cannot be copied, such as a class.
        self.share_something = False

    def fresh(self) -> Callable[..., Any]:
        return self._copy(self.rule, {})

    def states(self) -> dict[Any, Any]:
        return {generator: _state(generator) for generator in self.generators}

    def have_drawn(self) -> bool:
        return any(pickle.dumps(_state(g)) != pickle.dumps(s) for g, s in self.generators.items())

    def rewind(self, states: dict[Any, Any] | None = None) -> None:
        for generator, state in (states or self.generators).items():
            if isinstance(generator, np.random.Generator):
                generator.bit_generator.state = state
            else:
                (getattr(generator, "set_state", None) or generator.setstate)(state)

    def _copy(self, thing: Any, made: dict[int, Any]) -> Any:
        """`made` holds this copy's parts by the id of their originals, as deepcopy's memo does."""
        if id(thing) in made:
            return made[id(thing)]
        if isinstance(thing, FunctionType):
            return self._function(thing, made)
        if isinstance(thing, partial):
            keywords = {name: self._copy(value, made) for name, value in thing.keywords.items()}
            function, *arguments = (self._copy(part, made) for part in (thing.func, *thing.args))
            return partial(function, *arguments, **keywords)
        self._prepare_parts(thing, made)
        try:
            copied = copy.deepcopy(thing, made)
        except Exception:  # an open file, say
            copied, self.share_something = thing, True
        self.copied_data |= copied is not thing
        self.share_something |= copied is thing and not _is_from_a_library(thing)
        return copied

    def _prepare_parts(self, thing: Any, made: dict[int, Any]) -> None:
        """Put into `made` those parts of `thing` that deepcopy would get wrong."""
        waiting, met = [thing], set()
        while waiting:
            if id(part := waiting.pop()) in met or id(part) in made:
                continue
            met.add(id(part))
            if isinstance(part, FunctionType):
                made[id(part)] = self._function(part, made)
            elif isinstance(part, _GENERATORS):
                made[id(part)] = part
                if part not in self.generators:
                    self.generators[part] = _state(part)
            elif isinstance(part, ModuleType | type):
                made[id(part)] = part
                self.share_something |= not _is_from_a_library(part)
                # Its methods run as they are, and may draw from a global generator.
                names = getattr(vars(part).get("__call__"), "__globals__", {})
                waiting += [value for value in names.values() if isinstance(value, _GENERATORS)]
            elif isinstance(part, np.ndarray | pd.DataFrame | pd.Series) and part.size > _LARGE:
                made[id(part)], self.share_something = part, True
            else:
                waiting += gc.get_referents(part)

    def _function(self, function: FunctionType, made: dict[int, Any]) -> FunctionType:
        old_cells = function.__closure__ or ()
        if _is_from_a_library(function) and not old_cells:
            return function
        own = partial(self._copy, made=made)
        names = made.setdefault(id(function.__globals__), _OwnGlobals(function, own))
        cells = tuple(made.setdefault(id(cell), CellType()) for cell in old_cells)
        copied = FunctionType(function.__code__, names, function.__name__, None, cells)
        made[id(function)] = copied  # before its parts, which may refer to it
        for cell, old in zip(cells, old_cells, strict=True):
            if old != CellType():  # not empty
                cell.cell_contents = own(old.cell_contents)
        copied.__defaults__ = tuple(map(own, function.__defaults__ or ()))
        copied.__kwdefaults__ = {k: own(v) for k, v in (function.__kwdefaults__ or {}).items()}
        copied.__dict__ = {k: own(v) for k, v in vars(function).items()}
        return copied


class _OwnGlobals(dict[str, Any]):
    """A function's globals, of which each is copied when the function first asks for it."""

    def __init__(self, function: Any, own: Callable[[Any], Any]) -> None:
        super().__init__(__builtins__=function.__builtins__, __name__=function.__module__)
        self.original, self.own = function.__globals__, own

    def __missing__(self, name: str) -> Any:
        is_global = name in self.original
        self[name] = self.own(self.original[name]) if is_global else self["__builtins__"][name]
        return self[name]


def _state(generator: Any) -> Any:
    if isinstance(generator, np.random.Generator):
        return generator.bit_generator.state
    return (getattr(generator, "get_state", None) or generator.getstate)()


def _is_from_a_library(thing: Any) -> bool:
    is_module = isinstance(thing, ModuleType)
    name = thing.__name__ if is_module else getattr(thing, "__module__", "builtins") or ""
    file = str(getattr(sys.modules.get(name), "__file__", ""))
    is_installed = file.startswith(_LIBRARIES) and name != "__main__"
    return is_installed or name.partition(".")[0] in sys.stdlib_module_names
