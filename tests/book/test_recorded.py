"""The book is the same with and without the third-party files, and never stale."""

import os
from pathlib import Path

import nbformat
import pytest

from capelin_lib._book import recording
from capelin_lib._paths import ROOT
from capelin_site._commands.build import run_jupyter_book
from capelin_site._recording import kernels
from capelin_site._recording.comparing import first_difference
from capelin_site._recording.tidying import CHECKPOINT
from tests.book.reading import BOOK, each, html


def may_stand_in(source):
    return any("allow_simulated" in cell.source for cell in source.code_cells)


ON_FILES = [page for page in BOOK.notebooks if may_stand_in(page) or page.id == "ledger"]


def texts(cell):
    outputs = recording.repeatable(cell.get("outputs", []))
    return [output.get("text") or output["data"]["text/plain"] for output in outputs]


def checkpoints(notebook):
    return [texts(cell) for cell in notebook.cells if CHECKPOINT in cell.metadata.get("tags", [])]


@each(BOOK.notebooks)
def test_the_recorded_run_is_of_todays_code_and_knows_if_it_reads_the_files(source):
    assert (recorded := recording.current(source)), "run make record"
    assert bool(recorded.files) == (source in ON_FILES)


def test_no_recording_has_lost_its_page():
    assert {*ROOT.glob("data/recorded/pages/*")} == {*map(recording.path_of, BOOK.notebooks)}


@pytest.mark.audit
@each(ON_FILES)  # nbval's run of the other pages is already one without the files
def test_without_the_files_jupyterlab_runs_on_stand_ins_and_says_so(remove_data, source):
    remove_data()
    run = kernels.execute(nbformat.reads(source.text, 4), source.path.parent)
    assert checkpoints(run) == checkpoints(nbformat.reads(source.text, 4))
    shown = str([run.metadata.get("widgets"), *map(texts, run.cells)])
    notice = shown.count("The text describes the real data. These outputs do not")
    assert notice == may_stand_in(source)
    drawn = [call for cell in source.cells for call in cell.calls("figure", "explore")]
    from_data = [call for call in drawn if "data" in [keyword.arg for keyword in call.keywords]]
    assert shown.count("Drawn from a simulated stand-in") == notice * len(from_data)


@pytest.mark.audit
def test_a_build_without_the_files_gives_the_same_book(real_data, site, remove_data, tmp_path):
    without = os.environ.get("CAPELIN_SITE_WITHOUT_DATA")  # CI has one, from the wheel
    if not without:
        remove_data()
        assert run_jupyter_book(ROOT, tmp_path, serial=False)
        without = tmp_path / "_build/html"
    for page in BOOK.pages:
        article = html.__wrapped__(Path(without, f"{page.address}.html")).article
        lines = [line.extract() for line in article.select(".capelin-recorded")]
        assert len(lines) == (page in ON_FILES)
        both = (html(site / f"{page.address}.html").article, article)
        assert first_difference(*(" ".join(str(one).split()) for one in both)) is None, page.id
