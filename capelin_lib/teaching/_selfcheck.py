"""Self-checks: a form that marks the reader's answer, the same in JupyterLab and in the site."""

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
    """Ask for a number, and accept it if it is no further than `within` from `answer`.

    `mistakes` maps advice to the wrong answer that earns it. Other wrong answers get `hint`.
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
    field = (
        f"<label><span>{escape(question)}</span>"
        '<input type="text" name="answer" size="10" spellcheck="false"></label>'
    )
    cases = [[value, text] for text, value in known.items()]
    return _form(question, field, {"cases": cases, "within": within, "hint": hint})


def check_choice(question: str, options: Mapping[str, str], *, answer: str) -> Output:
    """Ask for one of `options`, which maps each to the feedback that it earns."""
    if answer not in options:
        raise InputError(f"The answer {answer!r} is not one of the options {list(options)}.")
    buttons = "".join(
        f'<label><input type="radio" name="answer" value="{i}"> {escape(option)}</label>'
        for i, option in enumerate(options)
    )
    field = f"<fieldset><legend>{escape(question)}</legend>{buttons}</fieldset>"
    key = {"feedback": list(options.values()), "right": list(options).index(answer)}
    return _form(question, field, key)


def _form(question: str, field: str, key: dict[str, Any]) -> Output:
    # The site loads the script once for the page; in JupyterLab each output brings its own.
    script = "" if is_static() else f"<script>{asset('selfcheck.js')}</script>"
    return Output(
        # The lm attribute keeps JupyterLab from taking the arrow keys as its shortcuts.
        '<form class="capelin-check" autocomplete="off" data-lm-suppress-shortcuts="true" '
        f'data-key="{escape(to_json(key))}">{field}'
        f'<button type="submit">Check</button><p role="status"></p></form>{script}',
        f"Self-check: {question}",
    )
