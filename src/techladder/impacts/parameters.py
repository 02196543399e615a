"""The factors, as parameters that a study may give. Those that it leaves out come from `factors.py`."""

from techladder.study.parameters import Parameter

POLLUTANTS = {"SO2": "sulphur dioxide", "NOx": "nitrogen oxides, as NO2", "BC": "black carbon", "OC": "organic carbon"}


def _pollution(unit: str, basis: str) -> tuple[Parameter, ...]:
    return (
        *(
            Parameter(f"{name.lower()}_factor", unit, f"Emissions of {words}, {basis}", most=1e3)
            for name, words in POLLUTANTS.items()
        ),
        *(
            Parameter(f"{name.lower()}_deaths", "deaths/kt", f"Early deaths from {name}, at home and abroad", most=1e4)
            for name in POLLUTANTS
        ),
        Parameter("pollution_control", "1/yr", "Yearly fall in the four emission factors", 0.0, most=1),
        Parameter("import_share", "1", "Part of the fuel that is imported", most=1),
    )


ROAD_IMPACTS = _pollution("g/kWh_th", "for each kWh of fuel")
POWER_IMPACTS = (
    *_pollution("g/kWh", "for each kWh generated"),
    Parameter("construction_jobs", "job-years/MW", "Work in building plant, at the start year's cost", most=1e3),
    Parameter("manufacturing_jobs", "job-years/MW", "Work in making its equipment, likewise", most=1e3),
    Parameter("operation_jobs", "jobs/MW", "Jobs in running and maintaining it, likewise", most=100),
    Parameter("fuel_jobs", "jobs/PJ", "Jobs in supplying a PJ of fuel a year", most=1e4),
)
