"""Rough figures: two significant digits, with a range."""

import xarray as xr

from techladder.impacts.countries import constant

LOW, HIGH = "_low", "_high"  # end the names of a figure's bounds


def rough(value: float) -> str:
    short = float(f"{value:.2g}")
    if abs(short) < 0.0005:
        return "0"
    return f"{short:,.0f}" if abs(short) >= 10 else f"{short:.1f}" if abs(short) >= 1 else f"{round(short, 3):g}"


def rough_range(low: float, high: float) -> str:
    return f"{rough(low)} to {rough(high)}"


def with_range(name: str, values: xr.Variable, like: str) -> dict[str, xr.Variable]:
    """A figure with the bounds that the checks suggest for "jobs", "deaths" or "air_pollution"."""
    return {
        name: values,
        name + LOW: values * constant(f"least_{like}"),
        name + HIGH: values * constant(f"most_{like}"),
    }


def with_import_range(name: str, imports: xr.Variable, bill: xr.Variable) -> dict[str, xr.Variable]:
    """The same for fuel imports, which lie between nothing and the whole `bill` for fuels that are traded."""
    error, most = constant("import_share_error") * bill, bill.where(bill > imports, imports)
    high = imports + error
    return {name: imports, name + LOW: (imports - error).clip(0), name + HIGH: high.where(high < most, most)}
