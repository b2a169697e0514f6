"""Self-checks: a form that marks the reader's answer, the same in JupyterLab and in the site."""

import base64
import json
import math
from collections.abc import Mapping
from html import escape
from typing import Any

from capelin_lib.errors import InputError
from capelin_lib.teaching._page import Output, asset, is_static, to_json


def check_number(
    question: str,
    answer: float,
    *,
    within: float,
    hint: str,
    mistakes: Mapping[str, float] | None = None,
) -> Output:
    """Ask for a number.

    Parameters
    ----------
    question
        Its text, which should name the unit.
    answer
        The right number.
    within
        How far from it an answer may be, in the same unit.
    hint
        The feedback on a wrong answer that is not among `mistakes`.
    mistakes
        Maps advice to the wrong answer that earns it.

    Returns
    -------
    Output
        The form, shown when it is the last line of a cell.
    """
    known = {"Correct.": float(answer), **{text: float(x) for text, x in (mistakes or {}).items()}}
    if not (within > 0 and all(math.isfinite(x) for x in known.values())):
        raise InputError(f"{question!r} needs finite answers, and a value of within above 0.")
    for advice, wrong in (mistakes or {}).items():
        if abs(wrong - answer) <= 2 * within:
            raise InputError(
                f"The mistake {advice!r} gives {wrong:g}, too close to the answer {answer:g} to "
                "tell apart. Lower within, or change the exercise."
            )
    cases = [[value, text] for text, value in known.items()]
    return _form({"question": question, "cases": cases, "within": within, "hint": hint})


def check_choice(
    question: str,
    options: Mapping[str, str],
    *,
    answer: str,
    formerly: Mapping[str, str] | None = None,
) -> Output:
    """Ask for one of several answers.

    Parameters
    ----------
    question
        Its text.
    options
        Maps each answer to the feedback that it earns.
    answer
        The right one.
    formerly
        Maps an option's earlier words to its words now, so that a reader's stored choice is found.

    Returns
    -------
    Output
        The form, shown when it is the last line of a cell.
    """
    if answer not in options:
        raise InputError(f"The answer {answer!r} is not one of the options {list(options)}.")
    key: dict[str, Any] = {"question": question, "options": list(options)}
    key["feedback"] = list(options.values())
    if formerly:
        if unknown := set(formerly.values()) - set(options):
            raise InputError(f"formerly leads to {sorted(unknown)}, which are not options.")
        key["formerly"] = dict(formerly)
    return _form(key | {"right": list(options).index(answer)})


def seal(key: Mapping[str, Any]) -> str:
    """Not a secret: it only keeps the answer from being read by accident."""
    return base64.b64encode(to_json({"format": 1, **key}).encode()).decode()


def sealed_check(sealed: str) -> Output:
    """The self-check that `capelin lab --student` wrote into a notebook.

    Parameters
    ----------
    sealed
        The question and its answers, encoded so that they are not read by accident.

    Returns
    -------
    Output
        The form, shown when it is the last line of a cell.
    """
    try:
        key = json.loads(base64.b64decode(sealed, validate=True))
        version = key.pop("format")
        if version == 1:
            return _form(key)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            "This self-check has been edited. Copy its cell from a fresh notebook, which "
            "`capelin lab NEW_FOLDER --student --copy-only` gives."
        ) from None
    raise InputError("This self-check is from a newer edition of the book. Upgrade capelin_lib.")


def _form(key: dict[str, Any]) -> Output:
    question = escape(key["question"])
    if "options" in key:
        buttons = "".join(
            f'<label><input type="radio" name="answer" value="{i}"> {escape(option)}</label>'
            for i, option in enumerate(key["options"])
        )
        field = f"<fieldset><legend>{question}</legend>{buttons}</fieldset>"
    else:
        field = (
            f"<label><span>{question}</span>"
            '<input type="text" name="answer" size="10" spellcheck="false"></label>'
        )
    # The site loads the script once for the page; in JupyterLab each output brings its own.
    script = (
        "" if is_static() else f"<script>{asset('selfcheck.js')}{asset('lab-answers.js')}</script>"
    )
    return Output(
        # The lm attribute keeps JupyterLab from taking the arrow keys as its shortcuts.
        '<form class="capelin-check" autocomplete="off" data-lm-suppress-shortcuts="true" '
        f'data-key="{escape(to_json(key))}">{field}'
        f'<button type="submit">Check</button><p role="status"></p></form>{script}',
        f"Self-check: {key['question']}",
    )
