"""The book's drawings. Each is an SVG file that holds its own caption and alt text."""

import re

from capelin_lib import _checks as check
from capelin_lib._paths import BOOK
from capelin_lib.teaching._page import Output

PICTURES = BOOK / "pictures"


def picture(name: str) -> Output:
    """One of the book's drawings.

    Parameters
    ----------
    name
        An SVG file in ``book/pictures``, without its ending. Its ``title`` is the caption, and its
        ``desc`` the alt text.

    Returns
    -------
    Output
        Shown when it is the last line of a cell.
    """
    check.one_of(name, "name", sorted(path.stem for path in PICTURES.glob("*.svg")))
    svg = " ".join((PICTURES / f"{name}.svg").read_text("utf-8").split())
    words = dict(re.findall(r"<(title|desc)>(.*?)</\1>", svg))
    drawn = re.sub(r"<(title|desc)>.*?</\1>|<!--.*?-->", "", svg)
    drawn = drawn.replace("<svg ", '<svg aria-hidden="true" ', 1)
    alt = words["desc"].replace('"', "&quot;")
    return Output(
        f'<figure class="capelin-figure capelin-picture"><div role="img" aria-label="{alt}">{drawn}'
        f"</div><figcaption>{words['title']}</figcaption></figure>",
        words["title"],
    )


def captioned() -> list[str]:
    """The names of the drawings. The logo is not one."""
    return [path.stem for path in sorted(PICTURES.glob("*.svg")) if b"<desc>" in path.read_bytes()]


def standalone(svg: str) -> str:
    """A drawing from a page as a file of its own, dark on white."""
    tag, _, body = svg.partition(">")
    box = re.findall(r'viewBox="([^"]*)"', tag)[0]
    x, y, width, height = box.split()
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'viewBox="{box}" font-family="DejaVu Sans, sans-serif" color="#1d2730" fill="#1d2730" '
        f'stroke-linejoin="round"><rect x="{x}" y="{y}" width="{width}" height="{height}" '
        f'fill="#fff"/>{body}'
    )
