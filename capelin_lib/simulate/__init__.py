"""One simulated stock with known growth, maturation and mortality, and samples from it."""

from capelin_lib.simulate._population import Population, Stock, population
from capelin_lib.simulate._samples import individuals, spawners, survey, winter_catch

__all__ = ["Population", "Stock", "individuals", "population", "spawners", "survey", "winter_catch"]
