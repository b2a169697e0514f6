"""New words show at once, and only new code needs a new run."""

import html

import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from capelin_lib import _book, teaching
from capelin_lib._book import Cell, recording
from capelin_lib._book.words import program
from capelin_lib.exercises._catalogue import by_label
from capelin_lib.teaching import _picture
from tests import small_book
from tests.small_book import CHAPTER


def program_of(*sources):
    return program([Cell("a", "code", source, {}) for source in sources])


CODE = '''def f():
    """Half."""
    return """# a\n\nb""" # why
figure(f(), "1.1", "Cod.", alt="Cod.")
guess = Prediction("Which?", ["Up", "Down"], "Up", "So.")
plt.figure(1, 2, "size")
show(f(), caption="Cod.")
print(f())'''


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("Half.", "A half,\n    or so.", True),
        ('    """Half."""\n', "", True),
        ("# why", "# because; so", True),
        ("print", "\n# Show it.\nprint", True),
        ('"Cod.", alt', '\n    "Cod, " \n"and sprat.",\n    alt', True),
        ('caption="Cod."', "caption='Sprat.'", True),
        ('"Up"', '"Upwards"', True),
        ('"Up", "So', '"Down", "So', False),
        ('"Cod.", alt', 'f"{f()}", alt', False),
        ('"1.1"', '"1.2"', False),
        ('"size"', '"width"', False),
        ("# a", "# b", False),
        ("\n\nb", "\nb", False),
        ("print(f())", "print(f());", False),
        ("print", "    print", False),
    ],
)
def test_only_words_comments_and_layout_leave_the_code_the_same(old, new, same):
    assert (program_of(CODE).digest == program_of(CODE.replace(old, new)).digest) == same


def test_a_docstring_that_the_page_prints_is_part_of_its_code():
    first, second = (f'def f():\n    "{words}"\nprint(f.__doc__)' for words in ("One", "Two"))
    assert program_of(first).digest != program_of(second).digest


@given(st.text("a é<>&\"'\\\n[]−", min_size=1) | st.just('[[words 0"]]'))
def test_filled_blanks_give_what_a_run_with_the_words_gives(words):
    sources = [
        f"figure([], '1', {words!r}, alt={words!r})",
        f"check_number({words!r}, 1, within=0.1, hint={words!r}, mistakes={{{words!r}: 2}})",
        f"check_choice('Q', {{{words!r}: 'Yes', 'No': {words!r}}}, answer={words!r})",
    ]
    code, names = program_of(*sources), dict(vars(teaching))
    assert "a é" not in "".join(code.cells)
    for source, blanked in zip(sources, code.cells, strict=True):
        assert code.fill(vars(eval(blanked, names))) == vars(eval(source, names))


def test_a_recorded_chapter_shows_each_kind_of_new_words(small_copy):
    new = {
        "Old cod are mature.": "Cod & <age>",
        "Juveniles' survival": "The young's luck",
        "One ratio": "Just one",
        "The cod of 1928.": "One year class.",
        '"Up"': '"Higher"',
        "And at 0?": "What of none?",
        "Start from 1.": "Begin at the top.",
    }
    small_book.edit(small_copy / f"book/{CHAPTER}.ipynb", new | {"## The rule": "## A law"})
    page = _book.load(small_copy).notebook(CHAPTER)
    shown = "".join(map(recording.html_of, recording.current(page).shown(page).values()))
    for before, after in new.items():
        assert html.escape(after.strip('"')) in shown
        assert html.escape(before) not in shown
    assert BeautifulSoup(shown, "html.parser").select_one("[data-right]").text == "Higher"
    small_book.edit(page.path, {"jj = 1": "jj = 2"})
    assert recording.current(_book.load(small_copy).notebook(CHAPTER)) is None


def test_a_recording_shows_a_drawing_and_the_hints_as_they_now_are(small, tmp_path, monkeypatch):
    (tmp_path / "otolith.svg").write_text("<svg ><title>A stone</title><desc>Rings</desc></svg>")
    monkeypatch.setattr(_picture, "PICTURES", tmp_path)
    monkeypatch.setitem(vars(by_label()["gulland-write-it"]), "hints", ["Go backwards."])
    page = small.notebook(CHAPTER)
    shown = recording.current(page).shown(page)
    assert "<figcaption>A stone<" in recording.html_of(shown["picture"])
    assert "Go backwards." in recording.html_of(shown["hints"])
