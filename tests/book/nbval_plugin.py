"""nbval runs each page once. This holds that run to the recording, and to the build's rules.

It knows nbval's cells by their class, so that a change in nbval fails the tests, and skips nothing.
The imports wait for a notebook, since the methods' tests run without nbval or Sphinx.
"""

import ast
import os
from functools import cache
from unittest import mock

import pytest

from capelin_lib._paths import ROOT


@cache
def pages(root):
    from capelin_lib import _book

    return {page.path: page for page in _book.load(root).notebooks}


def is_cell(item):
    if item.path.suffix != ".ipynb":
        return False
    from nbval.plugin import IPyNbCell

    return isinstance(item, IPyNbCell)


def pytest_ignore_collect(collection_path):
    """A reader's own notebook, or a release's, is no part of the book."""
    if collection_path.suffix == ".ipynb" and collection_path.is_relative_to(ROOT):
        return collection_path not in pages(ROOT) or None


def pytest_collectstart(collector):
    if collector.path.suffix == ".ipynb":
        collector.skip_compare += ("text/html",)  # a checkpoint keeps only its plain text


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """The kernel starts here. As for the site, it computes every frame of each explorer."""
    if not is_cell(item):
        return (yield)
    from capelin_site._recording.kernels import PrivateKernels

    with (
        mock.patch("nbval.kernel.KernelManager", PrivateKernels),  # it has no setting for this
        mock.patch.dict(os.environ, CAPELIN_OUTPUT="static"),
    ):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if is_cell(item) and (fault := fault_in(item)):
        item.raise_cell_error(fault, "")
    return result


@cache
def recorded_outputs(page):
    """Empty if the page lacks a file, and so runs on stand-ins. None if its code has changed."""
    from capelin_lib._book import recording
    from capelin_site._pages.outputs import has_its_files

    recorded = recording.read(recording.path_of(page))
    if recorded and not has_its_files(recorded):
        return {}
    return recorded.shown(page) if recorded and recorded.is_of(page) else None


def fault_in(item):
    from nbformat import from_dict
    from nbval.plugin import coalesce_streams

    from capelin_lib._book.recording import repeatable
    from capelin_lib.teaching import findings
    from capelin_site._recording.comparing import first_difference

    fresh, page = repeatable(item.test_outputs), pages(item.path.parents[1])[item.path]
    for output in fresh:
        if output.get("name") == "stderr":
            return f"It wrote to stderr, which fails the build: {output['text']}"
    recorded, cell = recorded_outputs(page), page.code_cells[item.cell_num]
    remedy = f"If that is meant, run: make record PAGES={page.id}"
    if recorded is None and item.cell_num == 0:
        return f"The page's code has changed. {remedy}"
    if not recorded:
        return None
    # nbval gathers a cell's printed text into one output.
    expected = repeatable(coalesce_streams(from_dict(recorded[cell.id])))
    if difference := first_difference(expected, fresh):
        return f"It differs from the recorded run {difference}. {remedy}"
    for call in cell.calls("findings"):
        stored = findings(ast.literal_eval(call.args[0])).text
        if difference := first_difference(stored, fresh[-1]["data"]["text/plain"]):
            return f"It differs from the recorded findings {difference}. {remedy}"
    return None
