"""The one model of the book: its pages, their exercises, and the steps of those.

The site, the readers' copies, the instructor's pack and the tests all read the book through this.
"""

from capelin_lib._book.cells import Cell
from capelin_lib._book.contents import Book, load
from capelin_lib._book.page import Exercise, Page, Step

__all__ = ["Book", "Cell", "Exercise", "Page", "Step", "load"]
