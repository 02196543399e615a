"""Units against published factors, and spellings that have two readings."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import techladder
from techladder.study import units
from techladder.study.units import Money, UnitError, conversion_factor
from tests.builders import small, with_resource

MONEY = Money(2024, (("EUR", 1.1),))
# NIST Special Publication 811 (2008): Table 5 for prefixes, and Appendix B.8 for the watt-hour, the International
# Table Btu, the quad, the tonne and the year of 365 days. IEA, Key World Energy Statistics (2021), for the toe, and
# UN, International Recommendations for Energy Statistics (2011), for the tce. IPCC Guidelines (2006) for 44/12.
JOULES = {
    **{"Wh": 3.6e3, "kWh": 3.6e6, "MWh": 3.6e9, "GWh": 3.6e12, "TWh": 3.6e15, "PWh": 3.6e18},
    **{"MJ": 1e6, "GJ": 1e9, "TJ": 1e12, "PJ": 1e15, "EJ": 1e18, "ZJ": 1e21},
    **{"kBtu": 1.055056e6, "MMBtu": 1.055056e9, "quad": 1.055056e18},
    **{"toe": 4.1868e10, "ktoe": 4.1868e13, "Mtoe": 4.1868e16, "tce": 2.93076e10, "Mtce": 2.93076e16},
    **{"kWyr": 3.1536e10, "MWyr": 3.1536e13, "GWyr": 3.1536e16, "TWyr": 3.1536e19},
}
WATTS = {"W": 1, "kW": 1e3, "MW": 1e6, "GW": 1e9, "TW": 1e12}
KILOGRAMS = {
    **{"gCO2": 1e-3, "kgCO2": 1, "tCO2": 1e3, "ktCO2": 1e6, "MtCO2": 1e9, "GtCO2": 1e12},
    **{"gC": 3.666667e-3, "kgC": 3.666667, "tC": 3.666667e3, "ktC": 3.666667e6, "MtC": 3.666667e9, "GtC": 3.666667e12},
}
DOLLARS = {
    **dict.fromkeys(["ct", "c", "¢", "cent", "cents"], 0.01),
    **{"": 1, "k": 1e3, "thousand": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "million": 1e6},
    **{"bn": 1e9, "billion": 1e9, "tn": 1e12, "trillion": 1e12},
}
PUBLISHED = [
    *((name, "MJ", joules / 1e6) for name, joules in JOULES.items()),
    *((name, "W", watts) for name, watts in WATTS.items()),
    *((name, "kg", mass) for name, mass in KILOGRAMS.items()),
    *((f"USD {size}".strip(), "$", dollars) for size, dollars in DOLLARS.items()),
    *[("h", "kWh/kW", 1), ("yr", "years", 1), ("fraction", "1", 1), ("percent", "1", 0.01)],
    *[("km", "100 km", 0.01), ("hundred_km", "km", 100), ("mile", "km", 1.609344)],
    *[("litre", "L", 1), ("USgal", "l", 3.785412)],
    *[("car", "vehicles", 1), ("thousand_cars", "cars", 1e3), ("million_cars", "thousand vehicles", 1e3)],
    *[("job", "jobs", 1), ("job_year", "person-years", 1), ("death", "deaths", 1)],
]


@pytest.mark.parametrize(("written", "wanted", "factor"), PUBLISHED)
def test_each_unit_has_its_published_size(written, wanted, factor):
    assert conversion_factor(written, wanted, MONEY) == pytest.approx(factor, rel=1e-6)


def test_no_unit_lacks_a_published_size():
    assert {*units._BASES, *units._DERIVED} <= {row[0] for row in PUBLISHED}
    assert set(units._SIZES) == set(DOLLARS)


@pytest.mark.parametrize(
    ("written", "wanted", "factor"),
    [
        ("USD/MMBtu", "USD/MWh", 3.412142),
        ("twh", "TWh/yr", 1),
        ("USD/KW", "USD/kW", 1),
        ("usd/mwh", "USD/MWh", 1),
        ("USD PER KW-YR", "USD/kW/yr", 1),
        ("mtoe", "TWh", 11.63),
        ("GT CO2", "Mt CO2/yr", 1000),
        ("KT", "Mt CO2", 1e-3),
        ("Mtonnes of CO2", "t CO2", 1e6),
        ("$ per metric ton", "USD/t CO2", 1),
        ("USD/tCO2e", "USD/t CO2", 1),
        ("EUR/t CO2-eq", "USD/t CO2", 1.1),
        ("MEUR/MW", "USD/kW", 1100),
        ("MM$", "million USD", 1),
        ("$m", "million USD", 1),
        ("GWa", "TWh", 8.76),
        ("USD/kWh_el", "USD/MWh", 1000),
        ("USD/GJ_th", "USD/MWh_th", 3.6),
        ("GWh_th", "TWh_th/yr", 1e-3),
        ("MWh_e/MWh_th", "1", 1),
    ],
)
def test_a_spelling_with_one_reading_converts(written, wanted, factor):
    assert conversion_factor(written, wanted, MONEY) == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize(
    ("written", "wanted", "readings"),
    [
        *((f"$/{mass}", "USD/t CO2", "metric tonne.*megatonne") for mass in ("mt CO2", "MT", "MTCO2e", "mtC", "mT")),
        ("m tonnes CO2/yr", "Mt CO2/yr", "metric tonne.*megatonne"),
        ("MT_CO2 yr-1", "Mt CO2/yr", "metric tonne.*megatonne"),
        *((f"$/{mass}", "USD/t CO2", "metric.*short") for mass in ("ton", "tons of CO2", "Mton C")),
        ("mW", "GW", "milli.*mega"),
        ("USD/mWh", "USD/MWh", "milli.*mega"),
        ("$/MBtu", "USD/GJ", "thousand.*million"),
        ("m$/kWh", "USD/MWh", "thousandth.*million"),
        ("mEUR/MW", "USD/kW", "thousandth.*million"),
        ("C$/MWh", "USD/MWh", "Canadian.*cents"),
        ("k$m", "USD", "unknown unit"),
        ("USD/MWh_th", "USD/MWh", "fuel.*heat"),
        ("t CO2/MWhth", "t CO2/MWh", "fuel.*heat"),
        ("USD/kW_th", "USD/kW", "fuel.*heat"),
        ("USD/MWh_th", "USD/GJ", "fuel.*heat"),
        ("USD/MWh_e", "USD/MWh_th", "electricity.*fuel"),
        ("Gt CO2-equiv/yr", "Mt CO2/yr", "several gases"),
        ("g CO2e/kWh", "t CO2/MWh", "several gases"),
    ],
)
def test_a_spelling_with_two_readings_is_refused_with_both(written, wanted, readings):
    with pytest.raises(UnitError, match=readings):
        conversion_factor(written, wanted, MONEY)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(PUBLISHED), st.lists(st.booleans(), min_size=12, max_size=12))
def test_letter_case_never_changes_a_value(row, upper):
    name, wanted, factor = row
    written = "".join(letter.upper() if up else letter.lower() for letter, up in zip(name, upper, strict=False))
    try:
        assert conversion_factor(written, wanted, MONEY) == pytest.approx(factor, rel=1e-6)
    except UnitError as error:
        assert "may be" in str(error) and written[0] in "mM"


def test_a_carbon_price_for_each_mt_does_not_run():
    with pytest.raises(techladder.InputError, match="megatonne"):
        small({"P": {"generation": 1}}, policies=[{"kind": "carbon_price", "value": 100, "unit": "$/mt CO2"}])


def test_a_fuels_price_is_of_heat():
    def study(curve, price):
        tables = with_resource("stock", "fuel_cost", [(0, 0, 0, 1), (1e6, 1e6, 1e6, 2)], unit=curve)
        tables["fuel_prices"] = [["resource", "unit", "2020", "2050"], ["it", price, 9.0, 9.0]]
        return small({"P": {"generation": 1, "resource": "it", "efficiency": 0.5}}, tables=tables)

    system = study("USD/MWh_th", "USD/MWh_th").prepared.scenarios["only"].unchanged.system
    assert system.fuel_prices.max() == 9
    for written in [("USD/MWh_e", "USD/MWh"), ("USD/MWh", "USD/MWh_e")]:
        with pytest.raises(techladder.InputError, match="of electricity"):
            study(*written)


@pytest.mark.parametrize(("unit", "side"), [("GWp", "DC"), ("GW_dc", "DC"), ("GWac", "AC")])
def test_a_solar_rating_is_taken_as_it_stands_and_says_so(unit, side):
    capacity = [["technology", "unit", "2020"], ["P", unit, 0.25]]
    result = techladder.run(small({"P": {"generation": 1}}, years=2, tables={"capacity": capacity}))
    assert f"in {side} terms" in " ".join(result.notices)
