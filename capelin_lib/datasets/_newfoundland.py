"""The series behind the Newfoundland forecast."""

from pathlib import Path

import numpy as np
import pandas as pd

from capelin_lib import simulate
from capelin_lib.datasets._loading import load

_FILES = {
    "capelin-2021.csv": ("biomass", "biomass_med"),
    "larvae2001_2021.csv": ("larvae", "Bellevue_larvae_m-3"),
    "condition_ag1_2_MF_out.csv": ("condition", "meanCond"),
    "ice-m1-2020.csv": ("ice_day", "tice"),
}
_YEARS = pd.RangeIndex(1985, 2022, name="year")


def newfoundland(*, allow_simulated: bool = False) -> pd.DataFrame:
    """Newfoundland capelin by year of measurement, 1985-2021, with NaN where there was none.

    ``biomass`` is the spring acoustic index (kt), ``larvae`` are per cubic metre at Bellevue Beach,
    ``condition`` is relative, and ``ice_day`` is the day of retreat. All are from one revision,
    a little later than the paper's. Its zooplankton series is not public.

    >>> newfoundland(allow_simulated=True).columns.tolist()
    ['biomass', 'larvae', 'condition', 'ice_day']
    """
    return load(list(_FILES), _read, _simulate, allow_simulated)


def _read(*paths: Path) -> pd.DataFrame:
    columns = zip(_FILES.values(), paths, strict=True)
    series = {name: pd.read_csv(path, index_col=0)[column] for (name, column), path in columns}
    return pd.DataFrame(series).reindex(_YEARS).astype(float)


def _simulate() -> pd.DataFrame:
    raw = simulate.forecast_series(seed=2019).drop(columns="zooplankton")
    raw.loc[:1990, "biomass"] *= 15  # before the collapse
    raw.loc[[2006, 2016, 2020, 2021], "biomass"] = np.nan
    return raw
