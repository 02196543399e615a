"""Charts that every model draws."""

from itertools import cycle

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from techladder.arrays import Floats
from techladder.present.labelling import with_labels
from techladder.present.marks import Chart
from techladder.present.palette import DASHES, SCENARIO_COLOURS

ORDER = ("region", "scenario", "series", "year")


def chart_values(values: Floats, *labels: ArrayLike) -> xr.DataArray:
    return with_labels(xr.Variable(ORDER, values), dict(zip(ORDER, labels, strict=True)))


def by_scenario(title: str, caption: str, unit: str, values: xr.DataArray, alike: int = 1) -> Chart:
    """`alike` neighbours share a colour, and differ by their dashes."""
    names = [str(name) for name in values.scenario.values]
    paths = values.variable.transpose("region", "scenario", "year").values[:, None]
    values = chart_values(paths, values.region.values, [""], names, values.year.values)
    looks = (np.repeat(SCENARIO_COLOURS, alike).tolist(), DASHES[:alike] if alike > 1 else DASHES)
    colours, dashes = (dict(zip(names, cycle(each), strict=False)) for each in looks)
    return Chart(title, caption, unit, values, colours, dashes=dashes, panels=False, of_scenarios=True)  # type: ignore[arg-type]
