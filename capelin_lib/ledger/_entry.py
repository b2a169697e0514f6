"""A row of the ledger, and the three ways to make one. No caller chooses a verdict."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

Basis = Literal["recomputed", "recorded"]
Verdict = Literal["matches", "differs", "not reproducible"]
Kind = Literal["rerun", "arithmetic", "fact", "elsewhere"]
Inputs = Literal["same", "other"]


@dataclass(frozen=True)
class Entry:
    """One printed number or claim. A claim has words for `printed`, and no tolerance.

    Attributes
    ----------
    paper
        Its short name, as in :func:`entries`.
    item
        What is printed, and where.
    printed, ours, tolerance
        These share a unit: the one that `item` names, or else the paper's.
    verdict
        A number matches if abs(ours - printed) <= tolerance.
    basis
        Whether ours was recomputed now, or recorded from the real files.
    note
        What else a reader should know of the row.
    kind
        What the row tests: a ``rerun`` of the paper's method, ``arithmetic`` on its printed
        numbers, a ``fact`` that it quotes about the stock or the data, or a value found
        ``elsewhere`` than in the paper.
    inputs
        A rerun's are the ``same`` as the authors', or ``other``: different data, or something that
        we had to guess or do not have. For the other kinds, None.
    finding
        The paper's table, figure or claim to which the row belongs. Every row of :func:`entries`
        has one. A row without is counted as a finding by itself.
    """

    paper: str
    item: str
    printed: float | str
    ours: float | str | None
    tolerance: float | None
    verdict: Verdict
    basis: Basis
    note: str
    kind: Kind = "rerun"
    inputs: Inputs | None = None
    finding: str | None = None


@dataclass(frozen=True)
class Paper:
    """Makes the rows of one paper. `note` always shows; `cause` only where we differ."""

    name: str
    basis: Basis = "recomputed"
    kind: Kind = "rerun"
    inputs: Inputs = "same"
    finding: str | None = None

    def on(self, finding: str) -> "Paper":
        """Makes the rows of one finding. Without this, each row is a finding by itself."""
        return replace(self, finding=finding)

    def number(
        self,
        item: str,
        printed: float,
        ours: float,
        tolerance: float,
        note: str = "",
        cause: str = "The cause is unknown.",
    ) -> Entry:
        # The margin is for binary fractions only: 0.665 is half a unit from 0.67.
        agrees = abs(ours - printed) <= tolerance * (1 + 1e-9)
        return self._row(item, float(printed), float(ours), float(tolerance), agrees, note, cause)

    def claim(
        self,
        item: str,
        printed: str,
        ours: str,
        holds: bool | np.bool_,
        note: str = "",
        cause: str = "The cause is unknown.",
    ) -> Entry:
        return self._row(item, printed, ours, None, bool(holds), note, cause)

    def lacking(
        self, item: str, printed: float | str, note: str, ours: float | str | None = None
    ) -> Entry:
        """A row with no verdict: it lacks an input, or a test that could go either way."""
        shown = ours if ours is None or isinstance(ours, str) else float(ours)
        return self._entry(item, printed, shown, None, "not reproducible", note)

    def _row(
        self,
        item: str,
        printed: float | str,
        ours: float | str,
        tolerance: float | None,
        agrees: bool,
        note: str,
        cause: str,
    ) -> Entry:
        verdict: Verdict = "matches" if agrees else "differs"
        note = note if agrees else f"{note} {cause}".strip()
        return self._entry(item, printed, ours, tolerance, verdict, note)

    def _entry(
        self,
        item: str,
        printed: float | str,
        ours: float | str | None,
        tolerance: float | None,
        verdict: Verdict,
        note: str,
    ) -> Entry:
        return Entry(
            self.name,
            item,
            printed,
            ours,
            tolerance,
            verdict,
            self.basis,
            note,
            self.kind,
            self.inputs if self.kind == "rerun" else None,
            self.finding or item,
        )


def rounding_effect(result: Callable[[np.ndarray], Any], inputs: Any, half_unit: Any) -> Any:
    """How far `result` can move when each printed input is off by half its last digit.

    The inputs move one at a time and their effects add, which is the worst case to first order.
    """
    values = np.asarray(inputs, dtype=float)
    shifts = np.broadcast_to(half_unit, values.shape)
    base = result(values)
    total = 0 * base
    for position in np.flatnonzero(np.isfinite(values) & (shifts != 0)):
        moved = values.copy()
        moved.flat[position] += shifts.flat[position]
        total = total + abs(result(moved) - base)
    return total
