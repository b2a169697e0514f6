"""The question bank: a module for each chapter."""

import importlib
import pkgutil
import runpy
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from capelin_course._questions import Choice, Numeric, Question
from capelin_lib.errors import InputError

#: Every numeric question ends with this, since Moodle gives no marks for 14,5.
DECIMALS = "Write a decimal with a point, as in 14.5. Use no comma, and no unit."
#: Each question with its variants, in the order of the chapters.
Bank = list[tuple[Question, list[Numeric] | list[Choice]]]


def questions(
    own: Iterable[Path] = (), chapters: Collection[int | None] | None = None
) -> list[Question]:
    """The book's questions, perhaps of some `chapters`, and those in a lecturer's `own` files."""
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    spaces = [vars(importlib.import_module(f"{__name__}.{name}")) for name in names]
    found = [value for space in spaces for value in space.values() if isinstance(value, Question)]
    found = [one for one in found if chapters is None or one.chapter in chapters]
    for path in own:
        added = [q for q in runpy.run_path(str(path)).values() if isinstance(q, Question)]
        if not added:
            raise InputError(f"{path} has no function that is marked with @question.")
        found += added
    keys = [(one.chapter, one.name) for one in found]
    if twice := [name for chapter, name in keys if keys.count((chapter, name)) > 1]:
        raise InputError(f"Two questions of one chapter are called {twice[0]!r}. Rename one.")
    return sorted(found, key=lambda one: one.chapter)


def drawn(
    seed: int,
    variants: int,
    own: Iterable[Path] = (),
    chapters: Collection[int | None] | None = None,
) -> Bank:
    bank: Bank = []
    for one in questions(own, chapters):
        found = one.variants(seed, variants)
        numeric = [
            replace(v, text=f"{v.text}\n\n{DECIMALS}") for v in found if isinstance(v, Numeric)
        ]
        bank.append((one, numeric or found))
    return bank
