"""The book's data. `printed` holds the tables that the papers print."""

from capelin_lib.datasets import printed

__all__ = ["printed"]
