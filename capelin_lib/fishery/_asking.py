"""Ask a rule for its quotas: about each future alone, each with its own copy of the rule.

Asking about all futures at once is faster, but `np.any` or `np.mean` in a rule would then mix them.
So that run is kept only if futures that are asked about alone get the same quotas.
"""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from capelin_lib import _checks as check
from capelin_lib._checks import Floats
from capelin_lib.errors import InputError
from capelin_lib.fishery._arguments import Arguments, Rule, arguments_of
from capelin_lib.fishery._copies import Copies

#: What the managers see in one year: an array over the futures for each name.
Seen = Mapping[str, Floats]
Ask = Callable[[Seen], Floats]
Result = TypeVar("Result")

_LARGEST_CATCH = 5000  # kt; well above the record for Barents Sea capelin, so more suggests tonnes
_MORE_FUTURES = 20  # to check where a memory could pass from one future to the next
_HOW_TO_REMEMBER = """\
The rule gives another quota when it is asked again about the same future, so it has a memory that \
cannot be copied for each future. Take last_catch as an argument, or keep the memory, and any \
random generator, in an object:

class Smooth:
    def __init__(self):
        self.last = 0

    def __call__(self, maturing):
        self.last = 0.5 * self.last + 0.05 * maturing
        return self.last

fishery.run(Smooth())"""


def manage(rule: Rule, loop: Callable[[Ask], Result], futures: int) -> Result:
    """What `loop` gives when it takes its quotas from `rule`."""
    arguments, copies = arguments_of(rule), Copies(rule)
    asker, takes_arrays = _Asker(arguments, [copies.fresh()], as_arrays=True, together=True), False
    is_checked = False
    with suppress(Exception):  # `if`, max() and math take one number at a time
        result, takes_arrays = loop(asker), True
        is_checked = not copies.have_drawn() and asker.agrees_alone(copies)
        copies.rewind()

    def each_alone(*, as_arrays: bool) -> tuple[_Asker, Result]:
        asker = _Asker(arguments, [copies.fresh() for _ in range(futures)], as_arrays=as_arrays)
        return asker, loop(asker)

    if not is_checked:
        try:
            asker, result = each_alone(as_arrays=takes_arrays)
        except InputError:
            raise
        except Exception as error:
            try:
                asker, result = each_alone(as_arrays=not takes_arrays)
            except InputError:
                raise
            except Exception:
                raise error from None
        _refuse_a_shared_memory(asker, copies)
    _warn_of_tonnes(asker, copies)
    if copies.copied_data and not copies.have_drawn():
        asker.show_the_original(rule)
    return result


class _Asker:
    """Asks `rules`, one for each future or else one for all `together`, and keeps the answers."""

    def __init__(
        self,
        arguments: Arguments,
        rules: Sequence[Rule],
        *,
        as_arrays: bool,
        together: bool = False,
    ) -> None:
        self.arguments, self.rules = arguments, rules
        self.as_arrays, self.together = as_arrays, together
        self.seen: list[Seen] = []
        self.quotas: list[Floats] = []

    def __call__(self, seen: Seen) -> Floats:
        quotas = self._ask(self.rules, seen)
        stock = seen["maturing"]
        try:
            quotas = check.numbers(
                quotas,
                "The rule's quota",
                check.NOT_NEGATIVE,
                lambda i: f"{stock[i]:.0f} kt maturing",
            )
        except InputError as error:
            advice = " To stop at 0, return np.maximum(quota, 0)." if np.any(quotas < 0) else ""
            raise InputError(f"{error}{advice}") from None
        self.seen.append(seen)
        self.quotas.append(quotas)
        return quotas

    def _ask(self, rules: Sequence[Rule], seen: Seen) -> Floats:
        if not self.together:
            return np.array([self.ask_one(rule, seen, i) for i, rule in enumerate(rules)])
        answer = self.arguments.call(rules[0], {n: seen[n].copy() for n in self.arguments.names})
        if np.shape(answer) != seen["maturing"].shape or np.ma.is_masked(answer):
            raise ValueError("It gave no quota for each future.")
        return np.asarray(answer)

    def ask_one(self, rule: Rule, seen: Seen, future: int) -> float:
        if self.as_arrays:
            own = {n: seen[n][future : future + 1].copy() for n in self.arguments.names}
        else:
            own = {n: seen[n][future].item() for n in self.arguments.names}
        return _one_quota(self.arguments.call(rule, own))

    def alone(self, rule: Rule, future: int) -> list[float]:
        """The quotas that `rule` gives if it is shown that future's years, and no others."""
        return [self.ask_one(rule, seen, future) for seen in self.seen]

    def agrees_alone(self, copies: Copies) -> bool:
        """Whether fresh copies of the rule, each asked about one future, give the same quotas."""
        quotas = np.array(self.quotas).T
        futures = len(quotas)
        chosen = {futures - 1} if self.together else set(range(min(futures, _MORE_FUTURES)))
        # A rank or a quantile across the futures changes only those at the extremes.
        for name in set(self.arguments.names) - {"year"}:
            values = np.array([seen[name] for seen in self.seen])
            chosen |= {int(values.argmin() % futures), int(values.argmax() % futures)}
        return all(_same(self.alone(copies.fresh(), future), quotas[future]) for future in chosen)

    def show_the_original(self, rule: Rule) -> None:
        """Let a rule that only takes notes take them. One with a memory stays as it was."""
        with suppress(Exception):
            # In reverse, since a memory can end a run as it began.
            for seen, quotas in zip(self.seen[::-1], self.quotas[::-1], strict=True):
                if not _same(self._ask([self.rules[0]] * len(self.rules), seen), quotas):
                    return
            for seen in self.seen:
                self._ask([rule] * len(self.rules), seen)


def _same(quotas: Any, others: Any) -> bool:
    return bool(np.allclose(quotas, others, 1e-6, 1e-6))


def _refuse_a_shared_memory(asker: _Asker, copies: Copies) -> None:
    if copies.have_drawn():  # then ask twice about one future, with the same draws
        after_the_run, tries = copies.states(), []
        for future in (0, len(asker.rules) // 2, 0):
            copies.rewind()
            tries.append(asker.alone(copies.fresh(), future))
        copies.rewind(after_the_run)
        repeats = _same(tries[0], tries[-1])
    else:
        repeats = asker.agrees_alone(copies)
    if not repeats and copies.share_something:
        raise InputError(_HOW_TO_REMEMBER)
    if not repeats:
        check.warn(
            "The rule gives another quota when it is asked again about the same future, so it "
            "cannot be checked. If it draws random numbers, make the generator once, outside it."
        )


def _one_quota(answer: Any) -> float:
    if type(answer) in (float, int):
        return float(answer)
    if np.ma.is_masked(answer):
        raise InputError(
            "The rule returned a masked quota. Say what it is then, as in quota.filled(0)."
        )
    with suppress(ValueError):  # parts of several shapes
        values = np.asarray(answer)
        if values.size == 1 and values.dtype.kind in "iufb" and not isinstance(answer, tuple):
            return float(values.item())
    if answer is None:
        returned, advice = "nothing", "Check its `return` lines."
    elif hasattr(answer, "quota"):
        returned, advice = f"a whole {type(answer).__name__}", "Return its .quota."
    else:
        returned = f"a {type(answer).__name__}, {reprlib.repr(answer)}"
        advice = "Return that number alone."
    raise InputError(f"The rule returned {returned}. It must return one quota, in kt. {advice}")


def _warn_of_tonnes(asker: _Asker, copies: Copies) -> None:
    quotas = np.array(asker.quotas)
    if quotas.max() > _LARGEST_CATCH:
        stock = np.array([seen["maturing"] + seen["immature"] for seen in asker.seen])
        absurd = (quotas > _LARGEST_CATCH) & (quotas > stock)
        # Only the first year in which it fishes, since such a quota then empties the sea.
        first = np.argmax(quotas.any(axis=1))
        if absurd[first].sum() > 0.5 * (quotas[first] > 0).sum():
            check.warn(
                f"The quota is about {np.median(quotas[absurd]):,.0f} kt, more than the whole "
                "stock. Quotas are in thousand tonnes: if it is in tonnes, divide by 1,000."
            )
    elif not quotas.any() and quotas.size >= 100 and "maturing" in asker.arguments.names:
        last = asker.seen[-1]
        in_tonnes = {**last, "maturing": 1000 * last["maturing"]}
        with suppress(ArithmeticError, ValueError):
            if asker.ask_one(copies.fresh(), in_tonnes, int(last["maturing"].argmax())) > 10_000:
                check.warn(
                    "The rule never opens the fishery, but would if the stock were in tonnes. "
                    "It is given thousand tonnes (kt), and its limits must be too."
                )
