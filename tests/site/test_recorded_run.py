import json
import shutil
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_output

from capelin_lib._book import recording
from capelin_lib.datasets._fetch import locate
from capelin_site._pages import outputs
from capelin_site._recording import kernels, recorder
from capelin_site._recording.comparing import first_difference
from tests import small_book
from tests.small_book import code, prose


@pytest.fixture
def write(tmp_path):
    def page(*sources, title="# Title"):
        cells = [code(f"c{i}", source) for i, source in enumerate(sources or ["print(x)"])]
        return small_book.write(tmp_path, {"page": [prose("title", title), *cells]}).pages[0]

    return page


def run_of(page, printed="11.25", files=("cap.dat",)):
    shown = [[new_output("stream", text=printed)]] * len(page.code_cells)
    return recording.of_run(page, shown, list(files))


@pytest.fixture
def is_replayed(monkeypatch):
    """Whether the build shows a page's recording, and so does not run it."""
    monkeypatch.setattr(outputs, "last_run", lambda _, page: run_of(page, "a new run"))

    def built(page):
        notebook = page.notebook()
        outputs._add_outputs(
            SimpleNamespace(env=SimpleNamespace(note_dependency=id)), page, notebook
        )
        nbformat.validate(json.loads(json.dumps(notebook)))
        return notebook["cells"][-1]["outputs"][0]["text"] == "11.25"

    return built


def test_new_prose_keeps_the_outputs_and_new_code_does_not(write, is_replayed, remove_data):
    remove_data()
    recorder.save_page(write(), run_of(write()))
    assert is_replayed(write(title="# Another title"))
    assert not is_replayed(write("print(2 * x)"))
    assert not is_replayed(write("print(x)", "1"))


def test_one_pages_recording_holds_nothing_of_the_rest_of_the_book(write):
    """So two branches that edit different pages change different files."""
    recorder.save_page(write(), run_of(write()))
    assert set(json.loads(recording.path_of(write()).read_bytes())) == {"code", "files", "outputs"}


def test_a_page_runs_if_it_has_its_own_files(
    real_data, write, is_replayed, remove_data, monkeypatch, tmp_path
):
    shutil.copy(locate("cap.dat"), tmp_path)
    remove_data()
    monkeypatch.setenv("CAPELIN_DATA_DIR", str(tmp_path))
    for files in ([], ["cap.dat"], ["cap.dat", "catch.dat"]):
        recorder.save_page(write(), run_of(write(), files=files))
        assert is_replayed(write()) == ("catch.dat" in files)


def test_a_page_that_reads_no_file_always_runs(write, is_replayed, remove_data):
    remove_data()
    recorder.save_page(write(), run_of(write(), files=[]))
    assert not is_replayed(write())


def test_recording_again_changes_nothing_unless_an_output_has(write):
    for printed, kept in {"11.25": "11.25", "11.26": "11.25", "11.27": "11.27"}.items():
        recorder.save_page(write(), run_of(write(), printed))
        assert recording.current(write()).outputs[0][0]["text"] == kept


def test_stand_ins_are_never_recorded(write, remove_data, monkeypatch):
    remove_data()
    with pytest.raises(SystemExit, match="Nothing was recorded"):
        recorder.record([], ["survey"])
    monkeypatch.setattr(kernels, "run", lambda page: (run_of(page), {}))
    with pytest.raises(SystemExit, match="page was tidied, but not recorded"):
        recorder.record([write()], [])
    assert recording.current(write()) is None


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("L50 15.34 cm", "L50 15.35 cm", True),
        ("L50 15.34 cm", "L50 15.36 cm", False),
        ("[1234.5,-0.00]", "[1234.6,0.00]", True),
        ("risk 0.1", "risk 0.2", False),
        ("risk 0.0", "risk 0.1", False),
        ("0.63", "0.64", False),
        ("L50 15.3", "L50 15.4", False),
        ("0.12", "-0.12", False),
        ("in 2009", "in 2010", False),
        ("17 years", "18 years", False),
        ("3.0001e-07", "3.0002e-07", True),
        ("3e-07", "4e-07", False),
        ("url(#p0123456789)", "url(#pabcdef0123)", True),
        ("matches", "differs", False),
        ("1 2", "1 2 3", False),
    ],
)
def test_only_rounding_is_forgiven(old, new, same):
    assert (first_difference(old, new) is None) == same
