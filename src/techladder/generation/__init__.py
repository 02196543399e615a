"""Reads any table of generation by country, year and fuel, by what its labels mean.

`layout` finds the columns, `collecting` files each number under its country, year and label, `terms`
tells what the words mean, and `summing` adds the labels up into fuels without counting any twice. `gaps` and
`sense` check the figures against their neighbours.
"""

from techladder.generation.reading import Pairs, read_generation
from techladder.generation.table import Generation

__all__ = ["Generation", "Pairs", "read_generation"]
