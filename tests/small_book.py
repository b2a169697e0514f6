"""A small book on which to test the machinery, so that the real one's words can change."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from capelin_lib import _book
from capelin_lib._paths import ROOT

CHAPTER = "01-cod"
SOLUTION = """def gulland_ogive(repeat_share):
    return [np.prod(repeat_share[age + 1 :]) for age in range(len(repeat_share))]"""


def prose(name, source):
    return new_markdown_cell(source.strip(), id=name)


def code(name, source, *tags, **metadata):
    return new_code_cell(source.strip(), id=name, metadata={"tags": list(tags), **metadata})


def exercise(label, title, words):
    return f"```{{exercise}} {title}\n:label: {label}\n:nonumber:\n\n{words}\n```\n\n"


def solution(label, words):
    return f"````{{solution}} {label}\n:class: dropdown\n\n{words}\n````\n\n"


WELCOME = [
    prose("title", "# A small book\n<!-- #a-small-book -->\n\nSee [the rule](01-cod.ipynb#rule)."),
    prose(
        "chapters",
        """
| Chapter | You bring | You get |
|---|---|---|
| [1. Cod](01-cod.ipynb) | Otoliths | An ogive |
| [2. Sprat](02-sprat.ipynb) | Nothing | A sum |""",
    ),
    prose("progress", "## Progress\n<!-- #your-progress -->"),
]
COD = [
    prose("title", "# 1. Cod\n<!-- #cod -->"),
    code("picture", 'from capelin_lib.teaching import picture\npicture("otolith")', "remove-input"),
    prose("opening", "An otolith keeps a diary. [Sprat](02-sprat.ipynb#sprat) come next."),
    code(
        "imports",
        """
import numpy as np
import pandas as pd
from capelin_lib import gulland
from capelin_lib.datasets import printed
""",
    ),
    code(
        "tools",
        """
from capelin_lib.exercises import check_function, hints
from capelin_lib.plots import charts
from capelin_lib.teaching import Prediction, Slider, check_choice, check_number, explore, table
""",
        "remove-input",
    ),
    prose("rule", "## The rule\n<!-- #rule -->\n\n$$\no_{t-1} = o_t\\, r_t \\tag{1.1}\n$$"),
    code("shares", "cod = printed.cod_repeat_share()\njj = 1"),
    code("ogive", 'ogive = gulland.ogive(cod, jj=jj)\nprint(f"{ogive[9]:.3f}")'),
    code("table", 'table(ogive.tail(3), caption="Old cod are mature.")', "hide-input"),
    code(
        "explorer",
        """
def model(jj=1):
    return gulland.ogive(cod, jj=jj).to_frame()


explore(
    model,
    charts.lines("age", ["ogive"], x_title="Age", y_title="Mature"),
    {"jj": Slider("Juveniles' survival", [0, 1, 2])},
    title="One ratio",
    caption="The cod of 1928.",
    prediction=Prediction("Which way?", ["Up", "Down"], "Up", "Fewer were left behind."),
    prompts={"And at 0?": "No juvenile would be left."},
)
""",
        "hide-input",
    ),
    prose(
        "exercises", "## Exercises\n<!-- #exercises -->\n\n" + exercise("sum", "1.1 Sum", "Add.")
    ),
    code(
        "number",
        'check_number("Mature:", 0.63, within=0.005, hint="Start from 1.", mistakes={"Low.": 0.3})',
        "remove-input",
        step="sum",
    ),
    prose("two", solution("sum", "**Answer: 0.63**") + exercise("steps", "1.2 Steps", "Try it.")),
    code("starter", "gulland.ogive(cod)[9]", "remove-cell", "starter", step="steps"),
    code("first", 'check_number("Age:", 9, within=0.1, hint="Look.")', "remove-input"),
    code(
        "choice",
        'check_choice("Why?", {"Noise": "No.", "Bias": "Yes."}, answer="Bias")',
        "remove-input",
        step="steps",
    ),
    prose(
        "three",
        solution("steps", "**Answer: Bias**") + exercise("gulland-write-it", "1.3 Write", "Do."),
    ),
    code(
        "write",
        'def gulland_ogive(repeat_share):\n    """The ogive."""\n\n\ncheck_function(gulland_ogive)',
        "remove-cell",
        "starter",
        step="gulland-write-it",
    ),
    code("hints", 'hints("gulland-write-it")', "remove-input"),
    code("real", "print(gulland_ogive(np.array([0.2, 0.5])))", "remove-cell", "starter"),
    prose("end", solution("gulland-write-it", f"```python\n{SOLUTION}\n```") + "That is all."),
]
SPRAT = [prose("title", "# 2. Sprat\n<!-- #sprat -->"), code("sum", "print(6 * 7)")]
PAGES = {"welcome": WELCOME, CHAPTER: COD, "02-sprat": SPRAT}


def write(root, pages=PAGES):
    """Put the book into the folder `root`, and give its model."""
    (root / "book").mkdir(parents=True, exist_ok=True)
    config = (ROOT / "_config.yml").read_text("utf-8").replace(": book/", f": {ROOT}/book/")
    (root / "_config.yml").write_text(config, "utf-8")
    front, *others = pages
    listed = "".join(f"\n  - file: book/{name}" for name in others)
    contents = f"format: jb-book\nroot: book/{front}\n" + f"chapters:{listed}\n" * bool(others)
    (root / "_toc.yml").write_text(contents)
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    for name, cells in pages.items():
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, root / "book" / f"{name}.ipynb")
    return _book.load(root)


def edit(path, replacements):
    """Replace text in a notebook's cells, as an author would."""
    notebook = nbformat.read(path, as_version=4)
    for old, new in replacements.items():
        assert any(old in cell.source for cell in notebook.cells), old
        for cell in notebook.cells:
            cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, path)
