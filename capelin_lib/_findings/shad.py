"""Chapter 3's worked case."""

from typing import Any

from capelin_lib import datasets, gulland


def findings() -> dict[str, Any]:
    fish = datasets.shad()
    first = (fish.age == fish.first_spawned).groupby(fish.age)
    first_time, repeat = first.sum(), first.size() - first.sum()
    equal = gulland.ogive_interval(first_time, repeat).loc[3:6]
    costly = gulland.ogive_interval(first_time, repeat, jj=2, jf=2).loc[3:6]
    return {
        f"{column} at age {age}, {name}": table[column][age]
        for name, table in {"equal survival": equal, "jj = jf = 2": costly}.items()
        for age in table.index
        for column in table
    }
