import numpy as np
import pandas as pd
import pytest

from capelin_lib import simulate, survey
from capelin_lib.errors import CapelinWarning, InputError

FISH = simulate.survey(simulate.population(simulate.Stock(years=3), seed=1))


def test_echo_of_known_fish_gives_them_back():
    fish = pd.Series({8.25: 4e9, 12.25: 2e9, 16.25: 1e9})
    echo = (fish * 5.00e-7 * fish.index**1.91).sum() / 1500  # the thesis's form of the relation
    np.testing.assert_allclose(survey.numbers_from_echo(echo, 1500, fish / 1e8), fish, rtol=1e-3)


def test_three_decibels_halve_the_stock():
    louder = survey.with_target_strength(FISH, slope=19.1, intercept=-74 + 10 * np.log10(2))
    np.testing.assert_allclose(survey.biomass(louder), survey.biomass(FISH) / 2)


def test_another_slope_keeps_each_years_echo():
    other = survey.with_target_strength(FISH, slope=20, intercept=-74)
    echoes = [(t.number * t.length**b).groupby(t.year).sum() for t, b in [(FISH, 1.91), (other, 2)]]
    np.testing.assert_allclose(*echoes)


def test_collapses_at_both_ends():
    assert survey.collapses(pd.Series([1, 5, 1, 1]), below=2) == [(0, 0), (2, 3)]


def test_row_order_and_absent_empty_rows_do_not_matter():
    thinned = FISH[FISH.number > 1e-12].sample(frac=1, random_state=0)
    np.testing.assert_allclose(survey.biomass(thinned), survey.biomass(FISH), atol=1e-8)


def changed(column, value):
    return FISH.assign(**{column: FISH[column].mask(FISH.index == 50, value)})


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (changed("number", -1), "number in survey at year 1972, age 2, length 14.25 is -1"),
        (changed("number", np.nan), "length 14.25 is missing"),
        (changed("weight", 0), "weight in survey at year 1972, age 2, length 14.25 is 0"),
        (changed("length", 13.75), "two rows for year 1972, age 2, length 13.75"),
        (changed("weight", 999), "999, a code for a missing value"),
        (FISH.drop(columns="weight"), "no column weight"),
        (FISH[:0], "no rows"),
    ],
)
def test_a_bad_survey_is_named(table, message):
    with pytest.raises(InputError, match=message):
        survey.biomass(table)


def test_other_units_of_length_warn():
    with pytest.warns(CapelinWarning, match="taken as cm"):
        survey.numbers_from_echo(250, 1800, pd.Series({102.5: 30, 142.5: 35}))
    with pytest.warns(CapelinWarning, match="taken as cm"):
        survey.biomass(FISH.assign(length=FISH.length / 100))
