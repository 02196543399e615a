"""The compiler settings of all kernels."""

from typing import Any

from numba import njit
from numba.extending import register_jitable

# Sums are never reordered, so a member's result does not depend on its neighbours.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "nnan", "ninf", "nsz"}, "error_model": "numpy", "nogil": True}
# A function under either of these stays plain Python, and is compiled into each kernel that calls it.
compiled = register_jitable(**OPTIONS)
inlined = register_jitable(forceinline=True, **OPTIONS)
# For a function that only calls others. Each level of calls has all the code below it optimised once more.
flattened = njit(inline="always", **OPTIONS)
