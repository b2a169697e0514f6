"""How people write maturity, and missing numbers. Nothing here guesses at a scale of stages."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from capelin_lib import _checks as check
from capelin_lib._checks import Floats
from capelin_lib.errors import InputError

MISSING_MARKS = frozenset(
    {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", ".", "-", "--", "?"}
)
# Codes for a missing value. Where -1 could be a real value, only the lower ones count.
LOW_CODES = (-9, -99, -999, -9999)
NEGATIVE_CODES = (-1, *LOW_CODES)
_HIGH_CODES = (99, 99.9, 999, 999.9, 9999, 99999)

_PLAIN = dict.fromkeys(
    ["1", "true", "yes", "y", "ja", "moden", "mature", "maturing"], True
) | dict.fromkeys(["0", "false", "no", "n", "nei", "umoden", "immature"], False)


def is_missing_code(values: Floats) -> NDArray[np.bool_]:
    """-9 and its kin always; 999 and its kin where no other value comes near them."""
    if values.size and values.min() >= 0 and values.max() < min(_HIGH_CODES):
        return np.zeros(values.shape, dtype=bool)
    high = np.isin(values, _HIGH_CODES)
    largest = np.nanmax(values[~high], initial=0)
    apart = values > largest * np.where(values < 100, 1.5, 1.1)
    return np.isin(values, NEGATIVE_CODES) | (high & apart)


def is_mature(labels: pd.Series, stages: Mapping[Any, bool] | None, rows: pd.Index) -> Floats:
    """1 for mature, 0 for immature and NaN for blank. `stages` maps every label to a bool."""
    if stages is not None and not (
        isinstance(stages, Mapping) and all(value in (True, False) for value in stages.values())
    ):
        raise InputError(
            "stages must map every stage to True (mature) or False, as in "
            "stages={1: False, 2: False, 3: True}."
        )
    scale = _PLAIN if stages is None else {_spelling(k): bool(v) for k, v in stages.items()}
    codes, found = pd.factorize(labels)
    words = [_spelling(label) for label in found]
    blank = MISSING_MARKS | {str(code) for code in LOW_CODES}
    unknown = [i for i, word in enumerate(words) if word not in scale and word not in blank]
    if unknown:
        named = check.listed(sorted(repr(words[i]) for i in unknown))
        where = f"row {check.listed(rows[np.isin(codes, unknown)])}"
        if stages is None:
            raise InputError(
                f"Maturity has the label {named} ({where}), which is not plainly mature or "
                "immature. Say which stages are mature, as in stages={1: False, 2: True}."
            )
        raise InputError(
            f"Maturity has the label {named} ({where}), which stages does not list. "
            "Add it to stages, or correct those rows."
        )
    return np.array([*(scale.get(word, np.nan) for word in words), np.nan], dtype=float)[codes]


def scale_from_lists(mature: str | None, immature: str | None) -> dict[str, bool] | None:
    """A scale of stages from two typed lists, such as "3,4" and "1,2"."""
    yes, no = (
        {_spelling(s) for s in (text or "").split(",") if s.strip()} for text in (mature, immature)
    )
    if both := sorted(yes & no):
        raise InputError(f"Stage {check.listed(both)} is listed as both mature and immature.")
    return dict.fromkeys(yes, True) | dict.fromkeys(no, False) or None


def _spelling(label: Any) -> str:
    """3, 3.0 and " 3" are one label, and so are "Mature" and "mature"."""
    text = str(label).strip().lower()
    try:
        return f"{float(text):.15g}"
    except ValueError:
        return text
