"""The series behind the Newfoundland forecast."""

from pathlib import Path

import numpy as np
import pandas as pd

from capelin_lib.datasets._loading import load
from capelin_lib.equations import Floats

_SURVEY = "capelin-2021.csv"
_REVISED_SURVEY = "capelin_aggregated_biomass_1985-2022.csv"
_SURVEY_COLUMNS = {"biomass_med": "biomass", "bm_lci": "biomass_low", "bm_uci": "biomass_high"}
_COVARIATES = {
    "larvae2001_2021.csv": ("larvae", "Bellevue_larvae_m-3"),
    "condition_ag1_2_MF_out.csv": ("condition", "meanCond"),
    "ice-m1-2020.csv": ("ice_day", "tice"),
}
_YEARS = np.arange(2003, 2020)
#: Which of those years have a survey that the book fits.
_FITTED = (_YEARS <= 2017) & ~np.isin(_YEARS, [2006, 2016])


def newfoundland(
    *, allow_simulated: bool = False, intervals: bool = False, revised: bool = False
) -> pd.DataFrame:
    """Newfoundland capelin by year of measurement, 1985-2021, with NaN where there was none.

    Parameters
    ----------
    allow_simulated
        If the file cannot be had, return a simulated stand-in, and raise no error.
    intervals
        Add the survey's 95% limits, ``biomass_low`` and ``biomass_high`` (kt).
    revised
        Take every year's biomass and limits from a later revision, which runs to 2022. The
        covariates stay as they are, so condition ends in 2018 and ice in 2021.

    Returns
    -------
    DataFrame
        ``biomass`` is the spring acoustic index (kt), ``larvae`` are per cubic metre at Bellevue
        Beach, ``condition`` is relative, and ``ice_day`` is the day of retreat.

    Notes
    -----
    Without `revised`, all are from one revision, a little later than the paper's. Its zooplankton
    series is not public.

    The stand-in is made so that the main conclusions of chapters 8 and 9 hold on it. For the
    surveys of 2003-19 its drivers are made-up waves, with early ice in 2010 and 2013. Its ln
    biomass is equation 8.1 with round numbers near our estimates, plus residuals that surge in
    2013-14. Over the surveys of 2003-17 those are uncorrelated with the drivers, and have about
    the SD of the real ones. Its other years are random. None is taken from the files.

    Examples
    --------
    >>> newfoundland(allow_simulated=True).columns.tolist()
    ['biomass', 'larvae', 'condition', 'ice_day']
    >>> int(newfoundland(allow_simulated=True, revised=True).index[-1])
    2022
    """
    files = [_REVISED_SURVEY if revised else _SURVEY, *_COVARIATES]
    table = load(files, _read, lambda: _simulate(revised), allow_simulated)
    columns = ["biomass", "larvae", "condition", "ice_day"]
    columns += ["biomass_low", "biomass_high"] if intervals else []
    return table.reindex(pd.RangeIndex(1985, 2023 if revised else 2022, name="year"))[columns]


def _read(survey: Path, *paths: Path) -> pd.DataFrame:
    columns = zip(_COVARIATES.values(), paths, strict=True)
    series = {name: pd.read_csv(path, index_col=0)[column] for (name, column), path in columns}
    biomass = pd.read_csv(survey, index_col=0)
    series |= {name: biomass[column] for column, name in _SURVEY_COLUMNS.items()}
    return pd.DataFrame(series).astype(float)


def _simulate(revised: bool) -> pd.DataFrame:
    raw, rng = _made_up_series(seed=2019), np.random.default_rng(2022)
    raw.loc[:1990, "biomass"] *= 15  # before the collapse
    raw.loc[[2006, 2016, 2020, 2021], "biomass"] = np.nan
    if revised:
        raw.loc[1999:, "biomass"] *= rng.lognormal(-0.1, 0.15, len(raw.loc[1999:]))
        raw.loc[2022, "biomass"] = rng.lognormal(5.5, 0.6)
        raw.loc[2019:, "condition"] = np.nan
    spread = rng.uniform(1.2, 1.8, len(raw))
    return raw.assign(biomass_low=raw["biomass"] / spread, biomass_high=raw["biomass"] * spread)


def _made_up_series(seed: int) -> pd.DataFrame:
    """Random series, with the surveys of 2003-19 rebuilt so that they give the book's estimates.

    The waves' peaks and periods, and the size of the last two residuals, are chosen so that the
    rolling forecasts rank much as on the real series. The seed only roughens the waves.
    """
    from capelin_lib import forecast, simulate

    rng = np.random.default_rng(seed)
    raw = simulate.forecast_series(seed=rng)

    def rough(shape: Floats) -> Floats:
        return shape + rng.normal(0, 0.05, len(_YEARS))

    def wave(peak: int, period: int) -> Floats:
        return rough(np.cos(2 * np.pi * (_YEARS - peak) / period))

    day = (84 + 10 * wave(2017, 5)).round()
    day[_YEARS == 2010], day[_YEARS == 2013] = 40, 55  # chapter 9 turns on two early springs
    dome = [day, day**2]
    larvae = _unrelated(wave(2013, 9), dome)
    condition = _unrelated(wave(2012, 6), [*dome, larvae])
    raw.loc[list(_YEARS), "ice_day"] = day
    raw.loc[list(_YEARS - 2), "larvae"] = 2000 + 600 * larvae
    raw.loc[list(_YEARS - 1), "condition"] = 1 + 0.02 * condition

    drivers = forecast.prepare(raw, _YEARS, baseline=forecast.PAPER_BASELINE)
    line = 5.8 - 15 * (drivers.ice - 0.75) ** 2 + 0.6 * drivers.larvae + 0.3 * drivers.condition
    surge = rough(np.isin(_YEARS, [2013, 2014]).astype(float))
    residual = _unrelated(surge, [*dome, larvae, condition])
    residual[_YEARS > 2017] = 1  # both later surveys lie above the line
    raw.loc[list(_YEARS), "biomass"] = np.exp(line + 0.45 * residual)
    return raw


def _unrelated(values: Floats, others: list[Floats]) -> Floats:
    """What `others` leave unexplained in `values`, with mean 0 and SD 1 over the fitted surveys."""
    design = np.column_stack([np.ones(len(values)), *others])
    slopes = np.linalg.lstsq(design[_FITTED], values[_FITTED], rcond=None)[0]
    left = values - design @ slopes
    return left / left[_FITTED].std(ddof=1)
