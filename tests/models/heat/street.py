"""A small study of home heating, and a small file in Eurostat's layout."""

import techladder
from techladder.models.heat.schema import HEATERS
from tests.builders import in_memory

UNITS = {parameter.name: parameter.unit for parameter in HEATERS.parameters}
SHARED = {
    **{"cost_spread": 0.3, "substitution_speed": 1, "seed_share": 0, "crowding": 0.3, "lifetime": 20},
    **{"survival_shape": 3, "hours": 2000, "payback": 5, "pump_experience": 100, "maintenance": 20},
}
# The kind, the share of sales, the stock in GW, and parameters.
HOMES = {
    "Boiler": ("gas", 0.7, 75, {"price": 600, "efficiency": 0.9, "emission_factor": 0.2, "fuel_duty": 30}),
    "Network": ("district", 0.1, 10, {"price": 600, "efficiency": 1}),
    "Pump": ("heat-pump", 0.2, 15, {"price": 1400, "efficiency": 3}),
}
DRIVERS = {
    **{"capacity": (100, "GW"), "gas_price": (60, "USD/MWh"), "district_price": (100, "USD/MWh")},
    **{"electricity_price": (210, "USD/MWh"), "grid_intensity": (300, "g CO2/kWh")},
}


def street(policies=(), *, heaters=HOMES, shared=None, drivers=DRIVERS, **settings):
    """From 2020 to 2050."""
    parameters = [["", name, value, UNITS[name]] for name, value in (SHARED | (shared or {})).items()]
    parameters += [[key, name, value, UNITS[name]] for key, own in heaters.items() for name, value in own[3].items()]
    rows = {
        "regions": [["region"], ["A"]],
        "technologies": [["technology", "heater"], *([name, own[0]] for name, own in heaters.items())],
        "parameters": [["technology", "parameter", "value", "unit"], *parameters],
        "history": [["technology", "unit", "2020"], *([name, "1", own[1]] for name, own in heaters.items())],
        "fleet": [["technology", "unit", "2020"], *([name, "GW", own[2]] for name, own in heaters.items())],
        "drivers": [["driver", "unit", "2020", "2050"], *([n, unit, x, x] for n, (x, unit) in drivers.items())],
    }
    return in_memory(rows, policies, **{"engine": "heat", "start_year": 2020, "end_year": 2050} | settings)


def heated(*args, **kwargs):
    return techladder.run(street(*args, **kwargs)).data.isel(scenario=0, region=0)


def balances_file(path, later=1.0):
    """Two made-up countries. Ambient heat grows by a tenth a year, and is `later` times that after 2019."""
    years = range(2014, 2024)
    lines = ["freq,nrg_bal,siec,unit,geo\\TIME_PERIOD\t" + "\t".join(f"{year} " for year in years)]
    for place, size in (("DE", 1000), ("EL", 100), ("EU27_2020", 5000)):
        ambient = [2 * 1.1 ** (year - 2014) * (later if year > 2019 else 1) for year in years]
        rows = {"RA600": ambient, "G3000": [80 - own for own in ambient], "E7000": [20] * 10, "TOTAL": [100] * 10}
        for product, values in rows.items():
            cells = [
                ": ",
                *(
                    f"{size * value:.3f} {'p' * (year == 2023)}"
                    for year, value in zip(years[1:], values[1:], strict=True)
                ),
            ]
            lines += [f"A,FC_OTH_HH_E_SH,{product},{unit},{place}\t" + "\t".join(cells) for unit in ("TJ", "GWH")]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
