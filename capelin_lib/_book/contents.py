"""The book is the pages that its table of contents lists. A stray file is not among them."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

from capelin_lib._book.page import Page
from capelin_lib._paths import ROOT
from capelin_lib.errors import InputError

_LINK = re.compile(r"\[([^][]+)\]\(([^()#\s]+\.ipynb)(?:#[^()\s]*)?\)")


@dataclass(frozen=True)
class Book:
    root: Path
    #: In the order of the contents, from the front page.
    pages: tuple[Page, ...]

    @property
    def notebooks(self) -> list[Page]:
        return [page for page in self.pages if page.is_notebook]

    @property
    def chapters(self) -> list[Page]:
        return [page for page in self.notebooks if page.number is not None]

    @property
    def lessons(self) -> list[Page]:
        """The pages whose code a reader works with: the chapters, and the checks of the papers."""
        return [p for p in self.notebooks if p.number is not None or p.id.startswith("check-")]

    def notebook(self, page_id: str) -> Page:
        for page in self.notebooks:
            if page.id == page_id:
                return page
        raise InputError(f"{page_id} is not a notebook of the book. Is it listed in _toc.yml?")

    def only(self, numbers: Collection[int]) -> "Book":
        """The book without its other chapters."""
        return replace(self, pages=tuple(p for p in self.pages if p.number in (None, *numbers)))

    def without_dead_links(self, markdown: str, page: Page) -> str:
        """A link to a notebook that exists, but is left out of this book, becomes plain text."""
        kept = {other.path for other in self.pages}

        def mended(link: re.Match[str]) -> str:
            target = (page.path.parent / link[2]).resolve()
            return link[1] if target not in kept and target.is_file() else link[0]

        return _LINK.sub(mended, markdown)

    def check_ids(self) -> None:
        """A reader's work is stored by id, so two that are alike would overwrite each other."""
        first_use: dict[tuple[str, str], str] = {}
        for page in self.lessons:
            ids = [("exercise", exercise.id) for exercise in page.exercises]
            ids += [("editor", step.id) for step in page.steps if step.has_editor]
            ids += [("check", step.id) for step in page.steps if step.is_marked]
            for kind, name in ids:
                if (kind, name) in first_use:
                    raise InputError(
                        f"{first_use[kind, name]} and {page.id} both have the {kind} id {name!r}. "
                        "Give the newer another :label:, or delete `step` from its cell's metadata."
                    )
                first_use[kind, name] = page.id


def load(root: Path = ROOT) -> Book:
    """The book in the folder `root`. Each page is read when it is first asked about."""
    root = root.resolve()
    contents = parse_toc_yaml(root / "_toc.yml")

    def pages(name: str, part: str) -> Iterator[Page]:
        files = [root / f"{name}{ending}" for ending in (".ipynb", ".md", "")]
        path = next(filter(Path.is_file, files), None)
        if path is None:
            raise InputError(f"_toc.yml lists {name}, but there is no {name}.ipynb or {name}.md.")
        yield Page(root, path, part)
        for group in contents[name].subtrees:
            for below in group.files():
                yield from pages(below, group.caption or part)

    return Book(root, tuple(pages(contents.root.docname, "")))
