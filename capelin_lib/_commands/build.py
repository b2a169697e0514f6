"""``capelin build``: run the chapters and write the site."""

import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from capelin_lib._commands.publish import publish
from capelin_lib._paths import IN_CHECKOUT, ROOT
from capelin_lib.errors import InputError


def build(out: Path | None) -> int:
    default = (ROOT if IN_CHECKOUT else Path.cwd()) / "_build" / "html"
    out = (out or default).expanduser().resolve()
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file. Give --out a folder.")
    with ExitStack() as stack:
        # A checkout keeps its working files, so that only changed chapters run again.
        work = ROOT if IN_CHECKOUT else Path(stack.enter_context(tempfile.TemporaryDirectory()))
        site = work / "_build" / "html"
        if not _run_jupyter_book(work):
            print("capelin: the build failed; the messages above say where.", file=sys.stderr)
            return 1
        if out != site.resolve():
            publish(site, out)
    print(f"\nThe book is ready. Open {(out / 'index.html').as_uri()}")
    return 0


def _run_jupyter_book(work: Path) -> bool:
    start = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["--path-output", str(work), "--warningiserror", "--keep-going", "--quiet"]
    print("Running the chapters and building the site...", flush=True)
    # Its standard output is a banner with the working folder's address; errors go to stderr.
    done = subprocess.run([*start, "build", str(ROOT), *options], stdout=subprocess.DEVNULL)
    if done.returncode:
        # Sphinx warns only when it reads a page, so with this cache a second try would pass.
        shutil.rmtree(work / "_build" / ".doctrees", ignore_errors=True)
    return done.returncode == 0
