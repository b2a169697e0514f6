import doctest
import importlib
import inspect
import re
from functools import cached_property
from types import SimpleNamespace

import pytest
from numpydoc.docscrape import NumpyDocString

from capelin_lib._paths import ROOT
from capelin_site._pages import citations
from capelin_site._pages.reference import with_each_file, with_imports
from tests import small_book
from tests.book.reading import BOOK

TEXT = "".join(path.read_text() for path in sorted(ROOT.glob("docs/reference/*.md")))
MODULES = re.findall(r"automodule:: (\S+)", with_each_file(TEXT))
EQUATIONS = [name for name in MODULES if name.startswith("capelin_lib.equations.")]
DRAWING = [
    name for name in MODULES if name.startswith(("capelin_lib.plots", "capelin_lib.teaching"))
]
ONLY_FILES = ["capelin_lib.equations", "capelin_lib.plots"]
# These implement no published method, so they have no source to cite.
TOOLS = ("read", "datasets", "ledger", "exercises", "errors", "plots", "teaching", "capelin_course")
DESCRIBED = [name for name in MODULES if name not in EQUATIONS + ONLY_FILES]
METHODS = [name for name in DESCRIBED if not name.removeprefix("capelin_lib.").startswith(TOOLS)]


def public(name):
    module = importlib.import_module(name)
    own = [key for key, value in vars(module).items() if getattr(value, "__module__", "") == name]
    found = [getattr(module, key) for key in getattr(module, "__all__", own) if key[0] != "_"]
    assert found or name in ONLY_FILES
    return found


def docstrings(name):
    """Of the module's public functions and classes, and of their methods and properties."""
    found = {}
    for item in public(name):
        if inspect.isfunction(item) or inspect.isclass(item):
            found[item.__name__] = item.__doc__
        for key, member in vars(item).items() if inspect.isclass(item) else ():
            is_code = inspect.isfunction(member) or isinstance(member, property | cached_property)
            if is_code and key[0] != "_":
                found[f"{item.__name__}.{key}"] = member.__doc__
    return found


def functions(name):
    return [item for item in public(name) if inspect.isfunction(item)]


def callables(name):
    """The module's public functions, and the public methods of its classes."""
    members = [m for item in public(name) if inspect.isclass(item) for m in vars(item).items()]
    return functions(name) + [m for key, m in members if inspect.isfunction(m) and key[0] != "_"]


def section(function, title):
    return NumpyDocString(inspect.getdoc(function) or "")[title]


def described_parameters(function):
    described = [one.name for one in section(function, "Parameters") if one.desc]
    return set(re.findall(r"\w+", " ".join(described)))


@pytest.mark.parametrize("name", [name for name in MODULES if name not in DRAWING])
def test_every_public_function_has_an_example(name):
    assert [f.__name__ for f in functions(name) if ">>>" not in f.__doc__] == []


@pytest.mark.parametrize("name", ["capelin_lib.plots", "capelin_lib.teaching"])
def test_a_page_of_drawing_tools_opens_with_an_example(name):
    assert ">>>" in importlib.import_module(name).__doc__


@pytest.mark.parametrize("name", DESCRIBED)
def test_every_function_describes_each_of_its_parameters_and_no_other(name):
    wrong = {
        f.__qualname__: described_parameters(f) ^ (set(inspect.signature(f).parameters) - {"self"})
        for f in callables(name)
    }
    assert {key: names for key, names in wrong.items() if names} == {}


@pytest.mark.parametrize("name", DESCRIBED)
def test_every_function_says_what_it_returns(name):
    returning = [f for f in callables(name) if f.__annotations__["return"] not in (None, "None")]
    assert [f.__qualname__ for f in returning if not section(f, "Returns")] == []


@pytest.mark.parametrize("name", METHODS)
def test_every_function_of_a_method_gives_its_source(name):
    assert [f.__name__ for f in functions(name) if not section(f, "References")] == []


@pytest.mark.parametrize("name", EQUATIONS)
def test_every_equation_gives_its_source(name):
    assert [f.__name__ for f in functions(name) if not re.search(r"Sources?: \S", f.__doc__)] == []


@pytest.mark.parametrize("name", MODULES)
def test_no_method_is_left_out_of_the_reference_for_want_of_a_docstring(name):
    assert [key for key, text in docstrings(name).items() if not text] == []


def test_the_equations_and_chapters_that_docstrings_cite_are_in_the_book():
    known = citations.places(BOOK)
    cited = {
        (name, place)
        for name in MODULES
        for text in [importlib.import_module(name).__doc__, *docstrings(name).values()]
        for place, _, _ in citations.cited(text or "")
    }
    assert ("capelin_lib.equations.gulland", "equation 3.2") in cited
    assert {(name, place) for name, place in cited if place not in known} == set()


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("By the book's equation\n3.2.", ["equation\n3.2"]),
        ("Equations 2.1, 2.2 and J.1, in cm", ["Equations 2.1", "2.2", "J.1"]),
        ("The methods of chapters 2 to 11.", ["chapters 2", "11"]),
        ("The paper's equation 5c, and equations 2 and 3.", []),
        ("Hilborn and Walters (1992), chapter 3, or the thesis's equation 2.1.", []),
    ],
)
def test_only_the_books_own_equations_and_chapters_become_links(text, links):
    assert [text[start:end] for _, start, end in citations.cited(text)] == links


def test_an_equation_that_moves_renews_the_reference(tmp_path, monkeypatch):
    book, env = small_book.write(tmp_path), SimpleNamespace(found_docs={"a", "docs/reference/b"})
    monkeypatch.setattr(citations, "book_of", lambda _: book)
    citations._find_places(None, env)
    assert citations._find_places(None, env) == []
    book = small_book.write(tmp_path, {"03-a": [], "b": [small_book.prose("b", r"\tag{J.1}")]})
    assert citations._find_places(None, env) == ["docs/reference/b"]
    places = {"chapter 3": ("book/03-a", ""), "equation J.1": ("book/b", "equation-j-1")}
    assert env.capelin_places == places


def test_an_equations_number_leads_to_it_in_its_chapter(page, site):
    page.goto((site / "docs/reference/equations.html").as_uri())
    entry = page.locator('[id="capelin_lib.equations.gulland.gulland_ogive"] + dd')
    entry.get_by_role("link", name="Equation 3.2").first.click()
    page.wait_for_url("**/book/03-gulland.html#equation-3-2")
    assert page.locator(".math#equation-3-2").count() == 1


@pytest.mark.parametrize("name", MODULES)
def test_each_example_works_when_pasted(name):
    for title, text in docstrings(name).items():
        shown = with_imports(inspect.cleandoc(text), name)
        example = doctest.DocTestParser().get_doctest(shown, {}, title, None, None)
        assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)[0]


@pytest.mark.parametrize(
    ("anchor", "module"),
    [
        ("capelin_lib.ogives.fit", "ogives"),
        ("capelin_lib.datasets.printed.official_advice", "datasets-printed"),
        ("module-capelin_lib.datasets", "datasets"),
        ("capelin_lib.instructor.question", "instructor"),
        ("module-capelin_lib.instructor", "instructor"),
        ("cpue-catch-rates", "cpue"),
        ("on-a-cluster", "simulate"),
    ],
)
def test_a_link_to_the_one_page_reference_still_leads_to_its_entry(page, site, anchor, module):
    page.goto(f"{(site / 'docs/reference.html').as_uri()}#{anchor}", wait_until="commit")
    page.wait_for_url(f"**/reference/{module}.html#{anchor}")
    assert page.locator(f'[id="{anchor}"]').count() == 1
    assert ">>> from capelin_" in page.locator("article").inner_text()
