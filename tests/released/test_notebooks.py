"""Students keep their notebooks, and run them on later releases."""

from functools import cache
from pathlib import Path

import nbformat
import pytest

from capelin_lib._book import Cell
from capelin_lib._book.words import program
from capelin_lib.teaching import sealed_check
from capelin_site._commands.lab import copy_chapters
from capelin_site._recording.kernels import execute
from tests.book.reading import BOOK
from tests.released.releases import RELEASES, WITH_FILES


@pytest.fixture(scope="module")
def course_of(python_of, tmp_path_factory):
    @cache
    def copy(commit):
        folder = tmp_path_factory.mktemp("course")
        words = ["lab", str(folder), "--student", "--copy-only"]
        python_of(commit)("-c", f"from capelin_lib.cli import main; main({words})")
        assert len(list(folder.glob("[0-9]*.ipynb"))) == RELEASES[commit]
        return folder

    return copy


def is_check(cell):
    return "sealed_check(" in cell.source


def is_still_the_chapter(notebook, chapter):
    """Whether its cells do the same, apart from their words and the self-checks."""
    theirs = [cell for cell in notebook.cells if cell.cell_type == "code" and not is_check(cell)]
    ours = [cell for cell in chapter.code_cells if not cell.is_self_check]
    return program(Cell("", "code", c.source, {}) for c in theirs).digest == program(ours).digest


def assert_checks_are_shown(run):
    checks = list(filter(is_check, run.cells))
    assert len(checks) >= 3
    assert all('class="capelin-check"' in cell.outputs[0].data["text/html"] for cell in checks)


@pytest.mark.parametrize(
    ("commit", "chapter"),
    [
        pytest.param(commit, n, marks=() if (commit, n) == ("27fc543", 1) else pytest.mark.audit)
        for commit, chapters in RELEASES.items()
        for n in range(1, chapters + 1)
    ],
)
def test_a_students_notebook_still_runs_and_checks_answers(course_of, commit, chapter):
    (path,) = course_of(commit).glob(f"{chapter:02}-*.ipynb")
    notebook = nbformat.read(path, as_version=4)
    if any(is_still_the_chapter(notebook, chapter) for chapter in BOOK.chapters):
        # The book's own tests run this very code, so only the sealed checks are left to try.
        for cell in filter(is_check, notebook.cells):
            assert 'class="capelin-check"' in sealed_check(cell.source.split('"')[1]).html
    else:
        assert_checks_are_shown(execute(notebook, path.parent))


def test_a_notebook_whose_code_differs_from_the_chapters_is_run_whole(small, tmp_path):
    copy_chapters(small, tmp_path, student=True)
    notebook = nbformat.read(tmp_path / small.chapters[0].path.name, as_version=4)
    assert is_still_the_chapter(notebook, small.chapters[0])
    next(cell for cell in notebook.cells if cell.cell_type == "code").source += "\n1"
    assert not is_still_the_chapter(notebook, small.chapters[0])


def text_of(cell):
    return "".join(output.get("text") or output.data["text/plain"] for output in cell.outputs)


@pytest.mark.audit
@pytest.mark.parametrize("commit", WITH_FILES)
def test_a_worked_notebook_gives_the_numbers_that_the_student_saved(commit, tmp_path):
    """Chapter 3, with its exercises worked. It keeps the outputs of its checkpoints and answers."""
    notebook = nbformat.read(Path(__file__).parent / commit / "03-gulland.ipynb", as_version=4)
    saved = {cell.id: text_of(cell) for cell in notebook.cells if cell.get("outputs")}
    assert "0.547\n" in saved.values()  # the answer to exercise 3.2
    run = execute(notebook, tmp_path)
    assert {cell.id: text_of(cell) for cell in run.cells if cell.id in saved} == saved
    assert_checks_are_shown(run)
