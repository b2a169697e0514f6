"""The book's typeface and colours."""

import shutil
from importlib.resources import files
from pathlib import Path

from capelin_lib import _palette

# The package's TrueType files give some glyphs the width of one of their parts: "%" overprints.
_FACES = {
    "Regular": "font-weight: 400",
    "It": "font-weight: 400; font-style: italic",
    "Semibold": "font-weight: 600 700",
    "SemiboldIt": "font-weight: 600 700; font-style: italic",
}


def copy_fonts(static: Path) -> None:
    source, target = Path(str(files("font_source_serif_pro") / "files")), static / "fonts"
    target.mkdir(exist_ok=True)
    for name in ["LICENSE.txt", *(f"SourceSerifPro-{face}.otf" for face in _FACES)]:
        shutil.copyfile(source / name, target / name)


def styles() -> str:
    """The faces, and the figures' colours as variables, from which site.css mixes the page's."""
    faces = "".join(
        f'@font-face {{ font-family: "Source Serif Pro"; {style}; font-display: swap; '
        f'src: url("fonts/SourceSerifPro-{face}.otf"); }}\n'
        for face, style in _FACES.items()
    )
    names = ("blue", "orange", "green", "sky")
    colours = " ".join(f"--capelin-{name}: {getattr(_palette, name.upper())};" for name in names)
    return f"{faces}:root {{ {colours} }}"
