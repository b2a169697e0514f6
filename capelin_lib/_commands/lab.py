"""``capelin lab``: give the reader a copy of the chapters, and open JupyterLab on it."""

import os
import subprocess
import sys
from pathlib import Path

from capelin_lib._paths import BOOK, IN_CHECKOUT
from capelin_lib.errors import InputError


def lab(folder: Path | None, options: list[str], *, copy_only: bool) -> int:
    folder = (folder or (BOOK if IN_CHECKOUT else Path("who-will-spawn"))).expanduser().resolve()
    if folder != BOOK:
        copy_chapters(folder)
    if copy_only:
        return 0
    command = [sys.executable, "-P", "-m", "jupyterlab", f"--notebook-dir={folder}", *options]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")  # in a container root is often the only user
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C and kill reach JupyterLab itself
    return subprocess.call(command)


def copy_chapters(folder: Path) -> None:
    """Copy the files that `folder` lacks. One that is there may hold a reader's work."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder for the chapters.")
    folder.mkdir(parents=True, exist_ok=True)
    copied, kept = 0, []
    for source in sorted(path for path in BOOK.glob("[!.]*") if path.is_file()):
        target, content = folder / source.name, source.read_bytes()
        try:
            with target.open("xb") as file:
                file.write(content)
            copied += 1
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != content:
                kept.append(source.name)
    print(f"Copied {copied} files to {folder}.")
    if kept:
        print(f"Kept your own {', '.join(kept)}. Rename one to get a fresh copy next time.")
