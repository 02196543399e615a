"""Reads each public set of hourly series as years of 8,760 hours."""

import gzip
import io
from dataclasses import dataclass

import h5py
import numpy as np
import pandas as pd
import pycountry

from techladder.models.power.hourly.shapes import Profile, profile_of

HOURS = 8760


@dataclass(frozen=True)
class Year:
    profile: Profile
    year: str
    source: str
    basis: str = "measured"


def measured_years(folder):
    """By table name. `folder` holds the hourly sets."""
    years = _europe(folder / "europe") | _osemosys(folder / "india") | _osemosys(folder / "asean")
    readers = {"USA": "usa", "CHN": "china", "JPN": "japan", "KOR": "korea", "AUS": "australia"}
    for (code, name), read in zip(readers.items(), (_usa, _china, _japan, _korea, _australia), strict=True):
        years[code] = read(folder / name)
    return years


def eskom_weather(folder):
    """South Africa's solar and wind output in 2019."""
    table = pd.read_csv(folder / "south_africa/eskom_pu_profiles.csv.gz", skiprows=[1])
    table = table[table.date.str.startswith("2019")]
    return table.solar_pv.to_numpy(), table.wind.to_numpy()


def typical_weather(folder, code, southern):
    """Solar and wind of eight typical weeks, repeated by their weights, with the longest days in summer."""
    stem = folder / f"typical_weeks/{code}_RES-HYBR_aggregated"
    weeks = pd.read_csv(f"{stem}.csv.gz")[["PV-FIX", "WIND-ON"]].to_numpy().reshape(-1, 168, 2)
    weights = pd.read_csv(f"{stem}.weights.csv.gz").groupby("period_id").weight.first().to_numpy()
    by_daylight = np.argsort(-(weeks[..., 0] > 0).sum(axis=1), kind="stable")
    ranked = np.repeat(by_daylight, np.rint(weights[by_daylight]).astype(int))
    from_midsummer = np.abs((np.arange(52) - (50.2 if southern else 24.2) + 26) % 52 - 26)
    year = weeks[ranked[from_midsummer.argsort().argsort()]].reshape(-1, 2)
    return np.resize(year, (HOURS, 2)).T


def _without_leap_day(values):
    return np.delete(np.asarray(values), slice(59 * 24, 60 * 24), axis=0)


def _europe(folder):
    names = ("LOAD", "PV_AVG", "WIND_ONSHORE_AVG")
    tables = [pd.read_csv(folder / f"TS_{name}.csv.gz", skiprows=1, index_col=0) for name in names]
    tables[2]["DE"] = _german_wind(tables[2], pd.read_csv(folder / "TS_WIND_OFFSHORE.csv.gz", skiprows=1, index_col=0))
    years = {}
    for column in tables[0].columns.drop("TR"):  # Turkey's series are copies of Greece's
        profile = profile_of(*(table[column] for table in tables))
        if column == "NONEU_Balkan":
            years["balkans"] = Year(profile, "not stated", "GENeSYS-MOD, the Balkans outside the EU", "assumed")
        else:
            code = pycountry.countries.get(alpha_2={"UK": "GB"}.get(column, column)).alpha_3
            years[code] = Year(profile, "not stated", "GENeSYS-MOD")
    return years


def _german_wind(onshore, offshore):
    """The file's series is of another year than its neighbours', so its values are put in the order of theirs."""
    around = onshore[["NL", "BE", "DK", "PL", "CZ"]].assign(sea=offshore.DE)
    blend = (around / around.mean()) @ [0.25, 0.1, 0.15, 0.2, 0.15, 0.15]  # assumed, by where German wind farms stand
    return np.sort(onshore.DE)[blend.argsort(kind="stable").argsort()]


def _osemosys(folder):
    names = ("specified_demand_profile", "RE_profiles_SPV", "RE_profiles_WON")
    load, solar, wind = (pd.read_csv(folder / f"{name}.csv.gz") for name in names)
    if "INDWE" in solar:
        solar.loc[HOURS - 1, "INDWE"] = 0  # the file has sun in this hour of the night
    demand = pd.read_csv(folder / "specified_annual_demand.csv.gz").query("YEAR == 2023").set_index("CUSTOM_NODE").VALUE
    demand = demand[load.columns[3:]]
    load = load[demand.index] / load[demand.index].mean()  # rounding leaves the nodes' sums off 1
    return {
        code: Year(profile_of(*(t[nodes.index] @ nodes for t in (load, solar, wind))), "2015", "OSeMOSYS Global")
        for code, nodes in demand.groupby(demand.index.str[:3])
    }


def _usa(folder):
    names = ("demand", "solar_CF", "wind_CF")
    tables = [pd.read_csv(folder / f"CONUS_{name}_2019_2023.csv.gz", index_col=0) for name in names]
    series = [table[table.index.str.startswith("2023")].iloc[:, -1] for table in tables]
    return Year(profile_of(*series), "2023", "Carnegie Science, from EIA-930 and ERA5; the contiguous states")


def _china(folder):
    def weather(name):
        with h5py.File(folder / f"profile_{name}.nc") as file:
            factors = _without_leap_day(file["profile"])
        return factors @ factors.mean(axis=0) ** 2  # plant goes where it yields most

    demand = pd.read_csv(folder / "hourly_demand_31_provinces.csv.gz", index_col=0).sum(axis=1)
    profile = profile_of(demand, weather("solar"), weather("onwind"))
    return Year(profile, "weather 2020; demand not stated", "PyPSA-China")


def _japan(folder):
    def weather(name):
        regions = [pd.read_csv(folder / f"{name}{n}_2013.csv.gz").iloc[:, 1] for n in range(1, 6)]
        return np.roll(np.mean(regions, axis=0), 9)  # from UTC

    demand = -pd.read_csv(folder / "tso_demand.csv.gz", index_col=0).sum(axis=1)
    profile = profile_of(demand, weather("solar"), weather("onwind"))
    return Year(profile, "weather 2013; demand 2019", "Ten grid operators' demand; Shawky's weather for five regions")


def _korea(folder):
    with h5py.File(io.BytesIO(gzip.decompress((folder / "network_2024.nc.gz").read_bytes()))) as file:
        plant = pd.DataFrame({key: file[f"generators_{key}"][:] for key in ("i", "carrier", "p_nom")}).set_index("i")
        plant = plant.loc[file["Generator"][:]]
        factors, demand = file["generators_t_p_max_pu"][:], file["loads_t_p_set"][:].sum(axis=1)
    solar, wind = (factors @ (plant.p_nom * (plant.carrier == kind)).to_numpy() for kind in (b"solar", b"wind"))
    return Year(profile_of(*map(_without_leap_day, (demand, solar, wind))), "2024", "PLANiT Institute")


def _australia(folder):
    names = ("loads_t.p_set", "rooftop_solar_hourly_2024", "generators_t.p_max_pu", "generators")
    load, rooftop, factors, plant = (pd.read_csv(folder / f"{name}.csv.gz", index_col=0) for name in names)
    output = factors * plant.p_nom[factors.columns]
    # Load is metered net of rooftop solar.
    demand = load.sum(axis=1).to_numpy() + rooftop.interpolate().sum(axis=1).to_numpy()
    solar, wind = (output.filter(like=kind).sum(axis=1) for kind in ("SOLAR", "WIND"))
    profile = profile_of(*map(_without_leap_day, (demand, solar, wind)))
    return Year(profile, "2024", "AEMO, the National Electricity Market with rooftop solar")
