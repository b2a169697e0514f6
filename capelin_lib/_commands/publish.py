"""Copy a built site into a folder without destroying anything that we did not put there."""

import hashlib
import json
import shutil
from pathlib import Path

from capelin_lib.errors import InputError

#: {"format": 1, "files": {path within the folder: SHA-256 of what we wrote there}}
MANIFEST = ".capelin-build.json"


def publish(site: Path, out: Path) -> None:
    """Make `out` hold `site`. Only files that we wrote, and nobody changed, are replaced."""
    new = {p.relative_to(site).as_posix(): _digest(p) for p in site.rglob("*") if p.is_file()}
    old = _read_manifest(out)

    def is_ours(name: str) -> bool:
        path = out / name
        inside = path.resolve() == out.resolve() / name  # no link or ".." leads elsewhere
        return inside and path.is_file() and _digest(path) in (old.get(name), new.get(name))

    if in_the_way := sorted(name for name in new if _is_taken(out, name) and not is_ours(name)):
        raise InputError(
            f"Nothing was written: the site would overwrite {len(in_the_way)} file(s) in {out} "
            f"that this command did not make, or that have been edited, such as {in_the_way[0]}. "
            "Move them, or choose another --out."
        )
    for name in old.keys() - new.keys():
        if is_ours(name):
            (out / name).unlink()
    for name in new:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(site / name, out / name)
    (out / MANIFEST).write_text(json.dumps({"format": 1, "files": new}, indent=0), "utf-8")


def _is_taken(out: Path, name: str) -> bool:
    """Whether something stands at `name`, or a file or link where one of its folders must go."""
    folders = [out / folder for folder in Path(name).parents[:-1]]
    blocked = any(folder.is_symlink() or folder.is_file() for folder in folders)
    return blocked or (out / name).is_symlink() or (out / name).exists()


def _read_manifest(out: Path) -> dict[str, str]:
    if not (out / MANIFEST).exists():
        return {}
    try:
        return dict(json.loads((out / MANIFEST).read_text("utf-8"))["files"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{out / MANIFEST} should list the files of the last build, but cannot be read. "
            "Choose another --out, or empty this one."
        ) from None


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
