"""``capelin ogive``: from a file of fish to L50."""

import argparse
import json
import sys
import warnings
from typing import Any

import numpy as np

from capelin_lib import read
from capelin_lib._maturity import scale_from_lists
from capelin_lib.errors import CapelinWarning, InputError
from capelin_lib.ogives._summary import summarise

# The readers' messages name Python arguments; these are the same on the command line.
_FLAGS = {
    "stages": "--mature 3,4 --immature 1,2",
    "length_unit": "--length-unit",
    "columns=": "--column ROLE=HEADER",
    "with sheet": "--sheet",
    "decimal=": "--decimal",
    "Give encoding": "--encoding",
    "with species": "--species",
    "penalised=": "--penalised",
}


def ogive(args: argparse.Namespace) -> int:
    if args.plot and args.plot.exists():
        raise InputError(f"{args.plot} exists already. Give --plot a new name.")
    if args.plot and args.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("--plot needs a name that ends in .png, .svg or .pdf.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CapelinWarning)
        try:
            fish = read.fish(
                args.file,
                stages=scale_from_lists(args.mature, args.immature),
                length_unit=args.length_unit,
                species=args.species,
                keep=[args.by.lower()] if args.by else [],
                columns={
                    role: header or None
                    for role, _, header in (c.partition("=") for c in args.column)
                },
                sheet=args.sheet,
                decimal=args.decimal,
                encoding=args.encoding,
            )
            fits, table, comparison = summarise(fish, args.by and args.by.lower(), args.penalised)
        except InputError as error:
            flags = [flag for word, flag in _FLAGS.items() if word in str(error)]
            raise InputError(f"{error}{''.join(f' (Here: {flag})' for flag in flags)}") from None
    doubts = [str(warning.message) for warning in caught]
    if args.plot:
        from capelin_lib.plots.ogives import curves

        curves(fits).savefig(args.plot, dpi=200)
    if args.json:
        # JSON has no infinity: a limit that the data do not set is null.
        rows = table.astype(object).where(~table.isin([np.inf, -np.inf]), None).to_dict("records")
        result: dict[str, Any] = {
            "unit": "cm",
            "groups": rows,
            "p_value": comparison and comparison.p_value,
        }
        print(
            json.dumps(
                result | {"report": read.report(fish).split("\n"), "warnings": doubts}, indent=1
            )
        )
        return 0
    print(read.report(fish), *(f"Warning: {doubt}" for doubt in doubts), sep="\n", file=sys.stderr)
    print("L50 in cm, with its 95% interval:")
    print(table.to_string(index=False, float_format="{:.2f}".format))
    if comparison:
        print(f"One curve for all groups: p = {comparison.p_value:.3g} ({comparison.test} test)")
    return 0
