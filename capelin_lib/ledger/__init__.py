"""The reproduction ledger: each number that a paper prints, beside the library's."""

from capelin_lib import _checks as check
from capelin_lib.ledger import _heino, _jokar, _lewis, _nafo, _seal, _trochta
from capelin_lib.ledger._entry import Entry
from capelin_lib.ledger._report import as_frame, as_html, as_text, summary, totals, verdicts

__all__ = ["Entry", "as_frame", "as_html", "as_text", "entries", "summary", "totals", "verdicts"]

_PAPERS = {
    "heino": _heino.entries,
    "nafo": _nafo.entries,
    "seal": _seal.entries,
    "jokar": _jokar.entries,
    "lewis": _lewis.entries,
    "trochta": _trochta.entries,
}


def entries(paper: str | None = None) -> list[Entry]:
    """Recompute the rows of one paper, or of all.

    Parameters
    ----------
    paper
        "heino", "nafo", "seal", "jokar" or "lewis"; or "trochta", whose findings are tried in a
        model of our own. None gives all.

    Returns
    -------
    list of Entry
        Each row's `item` says where the value is printed, and its `finding` names the table,
        figure or claim to which it belongs.

    Examples
    --------
    >>> entries("heino")[0].verdict
    'matches'
    """
    if paper is not None:
        check.one_of(paper, "paper", _PAPERS)
    return [row for name, rows in _PAPERS.items() if paper in (None, name) for row in rows()]
