"""Read your own files, as they were really saved. No reader changes a file, or guesses.

Each takes a path, an open file or bytes: CSV, TSV, space-separated text or .xlsx. All accept
``columns`` (a role mapped to its header, or to None to ignore it), ``sheet``, ``decimal`` and
``encoding``, which settle what a file leaves open. `report` says what a reader did.

A file may have 200 MB, and a workbook 500 MB when unpacked.
"""

from capelin_lib.read._fish import fish
from capelin_lib.read._stock import (
    cpue,
    forecast_series,
    monthly_catch,
    spawners,
    survey,
    winter_catch,
)
from capelin_lib.read._table import report

__all__ = [
    "cpue",
    "fish",
    "forecast_series",
    "monthly_catch",
    "report",
    "spawners",
    "survey",
    "winter_catch",
]
