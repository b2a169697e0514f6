"""``make record``: run pages once, tidy their notebooks, and rewrite ``data/recorded``."""

import argparse
import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from joblib import Parallel, delayed

from capelin_lib import _book
from capelin_lib._book import Page, recording
from capelin_lib.datasets._fetch import fetch_all
from capelin_lib.datasets._loading import RECORDED
from capelin_lib.errors import InputError
from capelin_lib.ledger import _findings
from capelin_site._console import one_line_on_ctrl_c
from capelin_site._recording import kernels
from capelin_site._recording.comparing import first_difference
from capelin_site._recording.tidying import tidied


def save_findings(topic: str, values: Mapping[Any, float]) -> None:
    """Leave the file alone if only rounding has changed, as it does from machine to machine."""
    path, new = RECORDED / f"{topic}.json", {key: float(f"{x:.7g}") for key, x in values.items()}
    old = json.loads(path.read_bytes()) if path.exists() else {}
    if list(old) != list(new) or not np.allclose([*old.values()], [*new.values()], 1e-5, 1e-9):
        path.write_text(json.dumps(new, indent=1) + "\n", "utf-8", newline="\n")


def save_page(page: Page, run: recording.Recording) -> None:
    old = recording.current(page)
    if not old or old.files != run.files or first_difference(old.outputs, run.outputs):
        run.save(recording.path_of(page))


def record(pages: Sequence[Page], topics: Sequence[str]) -> None:
    """The findings come first, as the pages show them. Nothing is recorded from a stand-in."""
    missing = {name: why for name, why in fetch_all().items() if not isinstance(why, Path)}
    os.environ["CAPELIN_OFFLINE"] = "1"
    if topics and missing:
        sys.exit(f"Nothing was recorded. {next(iter(missing.values()))}")
    for topic in topics:
        save_findings(topic, _findings.compute(topic).to_dict())
    jobs = max(min(os.cpu_count() or 1, 4, len(pages)), 1)
    runs = Parallel(n_jobs=jobs)(delayed(kernels.run)(page) for page in pages)
    refused = []
    for page, (run, findings) in zip(pages, runs, strict=True):
        nbformat.write(tidied(page, run.shown(page)), page.path)
        if lacking := sorted(missing.keys() & run.files):
            refused.append(f"{page.id} was tidied, but not recorded. {missing[lacking[0]]}")
            continue
        for topic, values in findings.items():
            save_findings(topic, values)
        save_page(page, run)
    if refused:
        sys.exit("\n".join(refused))


def main() -> None:
    parser = argparse.ArgumentParser(prog="make record", description="With no names, all of both.")
    parser.add_argument("--pages", nargs="*", default=[])
    parser.add_argument("--topics", nargs="*", default=[], choices=_findings.TOPICS)
    args = parser.parse_args()
    topics = args.topics if args.topics or args.pages else list(_findings.TOPICS)
    try:
        book = _book.load()
        book.check_ids()
        record(list(map(book.notebook, args.pages)) or book.notebooks, topics)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    with one_line_on_ctrl_c():
        main()
