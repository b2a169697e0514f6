"""Building again never leaves a stale number in the site, and runs no more than it must."""

import os
import shutil
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from capelin_lib._paths import PACKAGE, ROOT
from capelin_site._pages import rebuilding
from tests import small_book
from tests.small_book import code, prose


@pytest.mark.parametrize(
    ("folder", "name"),
    [("PACKAGE", "deep/a.py"), ("DATA", "printed/a.csv"), ("DATA", "a.json"), ("BOOK", "a.csv")],
)
def test_a_changed_input_reruns_every_page(tmp_path, monkeypatch, folder, name):
    monkeypatch.setattr(rebuilding, folder, tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("1")
    env = SimpleNamespace(found_docs={"a", "b"})
    rebuilding._rerun_if_inputs_changed(None, env)
    assert rebuilding._rerun_if_inputs_changed(None, env) == []
    (tmp_path / name).write_text("2")
    assert rebuilding._rerun_if_inputs_changed(None, env) == ["a", "b"]


NOTING = """import os, time
from capelin_lib import _extra, datasets
from capelin_lib.teaching import picture, stand_in_notice, table
with open("runs.txt", "a") as runs:
    runs.write("ran ")
while os.path.exists("wait"):
    time.sleep(0.1)
print(6 * _extra.VALUE)
table({"a": [1]}, caption="First caption")"""
PAGE = [
    prose("title", "# Title\n\nSee [below](#kept).\n\n## First heading\n<!-- #kept -->"),
    code("run", NOTING, "remove-input"),
    code("data", 'stand_in_notice(datasets.rockfish(allow_simulated=True), "fish")'),
    code("drawing", 'picture("otolith")'),
]


@pytest.mark.audit
@pytest.mark.skipif(os.name != "posix", reason="It signals a process group, as a terminal does.")
def test_one_book_through_an_interruption_new_words_a_new_library_and_mistakes(
    tmp_path, remove_data
):
    remove_data()
    for folder in (PACKAGE, ROOT / "book/pictures"):
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("pages"))
    (page,) = small_book.write(tmp_path, {"page": PAGE}).pages
    runs, library = tmp_path / "book/runs.txt", tmp_path / "capelin_lib/_extra.py"
    command = [sys.executable, "-c", "from capelin_site.cli import main; exit(main(['build']))"]
    env = os.environ | {"PYTHONPATH": f"{tmp_path}:{ROOT}", "CAPELIN_RUNTIME_DIR": ""}
    options = {"cwd": tmp_path, "env": env, "stderr": subprocess.PIPE, "text": True}

    def runs_after_a_build_that_shows(*texts):
        done = subprocess.run(command, stdout=subprocess.PIPE, **options)
        assert done.returncode == 0, done.stderr
        assert "simulated stand-ins: page." in done.stdout
        built = (tmp_path / "_build/html/book/page.html").read_text("utf-8")
        assert [text for text in texts if text not in built] == []
        return len(runs.read_text().split())

    library.write_text("VALUE = 7001")
    (tmp_path / "book/wait").touch()
    with subprocess.Popen(
        command,
        **options,
        start_new_session=True,
        # A background job ignores the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as build:
        while not runs.exists() and build.poll() is None:
            time.sleep(0.1)
        os.killpg(build.pid, signal.SIGINT)
        assert build.communicate()[1] == "capelin: interrupted.\n"
    assert build.returncode == 130
    (tmp_path / "book/wait").unlink()
    assert runs_after_a_build_that_shows("42006", "First caption") == 2

    small_book.edit(page.path, {"First": "Other"})
    drawing = tmp_path / "book/pictures/otolith.svg"
    drawing.write_text(drawing.read_text("utf-8").replace("<title>", "<title>Anew. "), "utf-8")
    new = "42006", "Other caption", "Anew.", '<section id="kept">\n<h2>Other heading'
    assert runs_after_a_build_that_shows(*new) == 2

    library.write_text("VALUE = 111111")
    assert runs_after_a_build_that_shows("666666") == 3

    mistakes = {"nowhere": {"(#kept)": "(#nowhere)"}, "ZeroDivisionError": {"6 *": "1 / 0 *"}}
    for message, mistake in mistakes.items():
        small_book.edit(page.path, mistake)
        failed = subprocess.run(command, **options)
        assert failed.returncode == 1
        assert message in failed.stderr
        assert not (tmp_path / "_build" / ".doctrees").exists()
