import numpy as np
import pandas as pd
import pytest

import techladder
from benchmarks import peer
from tests.builders import command, setup_of

NAMES, YEARS = ["1 Nuclear", "2 Coal", "3 Solar PV"], [str(year) for year in range(2020, 2031)]
REGIONS = {"NO": "1 Norway (NO)", "NA": "2 Namibia (NA)"}
COSTS = {3: 1000, 4: 400, 5: 10, 6: 4, 7: 10, 8: 4, 9: 40, 10: 4, 11: 0.5, 13: 1, 15: 0, 16: -0.1, 17: 0.05, 22: 0}


def write(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def make(folder, one_file_each):
    """A made-up folder of the peer, in either of its layouts."""
    titles = {"RTI": (REGIONS.values(), REGIONS), "T2TI": (NAMES, "123"), "JTI": (["1 Electricity"], "1")}
    rows = [
        [code, "", "", "", kind, *own]
        for code, both in titles.items()
        for kind, own in zip(("Full name", "Short name"), both, strict=True)
    ]
    write(folder / "Utilities/titles/classification_titles.csv", rows)
    (folder / "settings.ini").write_text("[settings]\nsimulation_end = 2030\nscenarios = S0, S1, S7\n")
    costs = COSTS | {18: 0, 19: 0, 21: 0}
    tables = {
        "MEWG": (YEARS[:3], [[name, *[1000 * (3 - k)] * 3] for k, name in enumerate(NAMES)]),
        "BCET": (
            [f"{n} column" for n in costs],
            [[name, *(costs | {18: int("Solar" in name)}).values()] for name in NAMES],
        ),
        "MEWA": (NAMES, [[name, *[0.625] * 3] for name in NAMES]),
        "MEWDX": (YEARS, [["1 Electricity", *range(20, 31)]]),
        "MEWR": (YEARS, [["1 Nuclear", *[0] * 11]]),
    }
    for variable, (header, rows) in tables.items():
        if one_file_each:
            keyed = [[full, *row] for full in REGIONS.values() for row in rows]
            write(
                folder / f"Inputs/S0/FTT-P/{variable}.csv",
                [["RTI", "JTI" if variable == "MEWDX" else "T2TI", *header], *keyed],
            )
        for code in () if one_file_each else REGIONS:
            write(folder / f"Inputs/S0/FTT-P/{variable}_{code}.csv", [["", *header], *rows[::-1]])
    write(folder / "Inputs/S1/FTT-P/MEWT_NA.csv", [["", *YEARS], ["3 Solar PV", *[-0.5] * 11]])
    write(folder / "Inputs/S1/FTT-P/MEWR_NO.csv", [["", *YEARS], ["1 Nuclear", *[""] * 11]])
    return folder


@pytest.mark.parametrize("one_file_each", [False, True])
def test_a_one_row_subsidy_goes_by_its_label_and_a_blank_cap_is_no_cap(tmp_path, one_file_each):
    report = techladder.import_ftt(make(tmp_path / "peer", one_file_each), tmp_path / "s")
    study = techladder.load(tmp_path / "s")
    base, other = (study.prepared.scenarios[name].unchanged.system for name in ("S0", "S1"))
    assert other.policies["capital_subsidy"][-1, :3].tolist() == [[0, 0], [0, 0], [0, 0.5]]
    assert (base.policies["ban"][-1, 0].tolist(), other.policies["ban"][-1, 0].tolist()) == ([1, 1], [0, 1])
    assert base.values["substitution_speed"][0, 0] == 10 and "S7" in " ".join(report.left)
    data = techladder.run(study).data.sel(region="Namibia", scenario="S0")
    assert data.generation.sel(year=2022).values == pytest.approx([3, 2, 1])
    assert data.demand.sel(year=2030) == pytest.approx(6 * 30 / 22)
    misspelt = command("run", tmp_path / "s", "--scenario", "S01")
    assert misspelt.exit_code == 2 and "Did you mean" in misspelt.stderr


def test_a_misspelt_row_or_a_blank_cost_is_an_error(tmp_path):
    folder = make(tmp_path / "peer", False)
    write(folder / "Inputs/S1/FTT-P/MEFI_NO.csv", [["", *YEARS], ["3 Solar VP", *[5] * 11]])
    with pytest.raises(techladder.InputError, match=r'MEFI_NO.csv, line 2: unknown name "3 Solar VP"'):
        techladder.import_ftt(folder, tmp_path / "s")
    path = folder / "Inputs/S0/FTT-P/BCET_NA.csv"
    path.write_text(path.read_text().replace("2 Coal,1000", "2 Coal,"))
    with pytest.raises(techladder.InputError, match="blank for Coal in Namibia"):
        techladder.import_ftt(folder, tmp_path / "s")


@pytest.mark.slow
def test_all_71_regions_import_and_run_from_the_peers_generation(data_folder, tmp_path):
    folder = peer.unpack(data_folder / "peer/ftt-power-inputs.tar.gz", tmp_path)
    data = techladder.run(techladder.import_ftt(folder, tmp_path / "s").folder).data.squeeze("scenario")
    assert (data.sizes["region"], data.year[-1]) == (71, 2050)
    titles = pd.read_csv(
        folder / "Utilities/titles/classification_titles.csv", header=None, index_col=0, keep_default_na=False
    )
    for r, code in enumerate(filter(None, titles.loc["RTI"].iloc[1, 4:])):
        given = pd.read_csv(folder / f"Inputs/S0/FTT-P/MEWG_{code}.csv")["2022"].fillna(0)
        assert data.generation.values[0, r] == pytest.approx(given.values / 1000, rel=1e-7, abs=1e-9), code


def imported(tmp_path, files):
    """The made-up folder with more files of its baseline, each as its header and rows."""
    folder = make(tmp_path / "peer", False)
    for name, rows in files.items():
        write(folder / f"Inputs/S0/FTT-P/{name}.csv", rows)
    return techladder.load(techladder.import_ftt(folder, tmp_path / "s").folder)


def by_year(label, *values):
    """From 2020. The last value holds."""
    return [["", *YEARS], [label, *values, *[values[-1]] * (len(YEARS) - len(values))]]


def test_each_price_of_the_peer_is_paid_by_the_one_who_pays_it_there(tmp_path):
    """The peer takes MEFI from the levelised cost, and multiplies investment by 1 + MEWT and fuel by 1 + MTFT."""
    costs = COSTS | {15: 800, 18: 0, 19: 0, 21: 0}
    files = {
        "BCET_NA": [["", *costs], *([name, *costs.values()] for name in NAMES)],
        "MEFI_NA": by_year("3 Solar PV", 25),
        "MEWT_NA": by_year("2 Coal", -0.3),
        "MTFT_NA": by_year("2 Coal", 0.5),
        "CO2taxP": by_year("2 Namibia (NA)", 40),
    }
    data = techladder.run(imported(tmp_path, files), "S0").data.squeeze().sel(year=2025)
    own, coal = data.sel(region="Namibia"), data.sel(region="Namibia", technology="Coal")
    expected = {
        "subsidy_cost": 25 * own.generation.sel(technology="Solar PV") / 1000 + 0.3 * coal.investment,
        "fuel_tax_revenue": 0.5 * 10 * coal.generation / 1000,
        "carbon_revenue": 40 * 0.8 * own.generation.sum() / 1000,
    }
    for name, value in expected.items():
        assert value > 0 and data[name].values == pytest.approx([0, value.item()]), name


def test_a_path_of_prices_keeps_every_years_value(tmp_path):
    prices = [9, 9, 10, 20, 30, 30, 30, 80, "", 5, 5]
    study = imported(tmp_path, {"CO2taxP": by_year("1 Norway (NO)", *prices)})
    assert setup_of(study).system.policies["carbon_price"][:, 0, 0].tolist() == [10, 20, 30, 30, 30, 80, 0, 5, 5]


def test_a_regulation_is_a_cap_or_a_ban_in_its_own_years(tmp_path):
    study = imported(tmp_path, {"MEWR_NA": by_year("2 Coal", -1, -1, -1, -1, 3, 2, 0, 0, -1)})
    policies = setup_of(study).system.policies
    assert policies["ban"][:, 1, 1].tolist() == [0, 0, 0, 0, 1, 1, 0, 0, 0]
    assert policies["capacity_cap"][:, 1, 1].clip(max=99).tolist() == [99, 99, 3, 2, 99, 99, 99, 99, 99]


def test_imposed_capacity_is_built(tmp_path):
    study = imported(tmp_path, {"MWKA_NA": by_year("3 Solar PV", *[-1] * 7, 0.6)})
    solar = techladder.run(study, "S0").data.capacity.sel(technology="Solar PV", year=2030).squeeze()
    assert solar[1] == pytest.approx(0.6, rel=0.02) and solar[0] < 0.5


def test_costs_fall_with_experience_by_the_peers_exponent(tmp_path):
    data = techladder.run(imported(tmp_path, {}), "S0").data.squeeze().sel(technology="Solar PV", region="Norway")
    grown = data.experience / data.experience[0]
    assert grown[-1] > 1.3
    np.testing.assert_allclose(data.capital_cost, 1000 * grown**-0.1, rtol=1e-6)


def test_each_column_of_costs_becomes_its_parameter(tmp_path):
    costs = {3: 2000, 4: 500, 5: 30, 6: 3, 7: 8, 8: 4, 9: 25, 10: 6, 11: 0.7, 13: 1, 15: 760, 16: -0.1, 17: 0.09}
    costs |= {18: 0, 19: 0, 21: 0, 22: -0.16}
    files = {
        "BCET_NA": [["", *costs], *([name, *costs.values()] for name in NAMES)],
        "MWLO_NA": by_year("2 Coal", 0.2, 0.3, 0.4, 0.5),
    }
    values = setup_of(imported(tmp_path, files)).system.values
    expected = {"capital_cost": 2000, "fuel_cost": 30, "variable_om": 8, "lifetime": 25, "lead_time": 6}
    expected |= {"capital_spread": 0.25, "fuel_spread": 0.1, "om_spread": 0.5, "capacity_factor": 0.4}
    expected |= {"emission_factor": 0.76, "discount_rate": 0.09, "non_price_cost": -0.16}
    assert {name: values[name][1, 1] for name in expected} == pytest.approx(expected)
    assert values["capacity_factor"][0, 1] == 0.7  # nuclear has no observed one


def test_experience_is_the_peers_last_figure_and_what_was_built_since(tmp_path):
    """Coal grows from 1 to 2 to 3 GW in Namibia, and stays at 2 TWh in Norway. Both run half the time."""
    folder = make(tmp_path / "peer", False)
    write(folder / "Utilities/titles/VariableListing.csv", [range(10), ["MEWW", *"-" * 8, 2020]])
    write(folder / "Inputs/S0/FTT-P/MEWW.csv", by_year("2 Coal", 100, 0))
    write(folder / "Inputs/S0/FTT-P/MEWG_NA.csv", by_year("2 Coal", 4380, 8760, 13140, 0))
    values = setup_of(techladder.load(techladder.import_ftt(folder, tmp_path / "s").folder)).system.values
    replaced = (1 + 2 + 2 * 2 / 4.38) / 40
    assert values["experience"][1, 0] == pytest.approx(100 + 2 + replaced, abs=1e-3)


def test_a_row_of_spillover_learns_from_its_columns(tmp_path):
    """Nuclear is banned, so it has no experience but what it learns from coal."""
    rows = [["", *NAMES], ["1 Nuclear", 1, 0.5, 0], ["2 Coal", 0, 1, 0], ["3 Solar PV", 0, 0, 1]]
    data = techladder.run(imported(tmp_path, {"MEWB": rows}), "S0").data.squeeze()
    nuclear, coal, _ = (data.experience[-1] - data.experience[0]).values
    assert coal > 0.1 and nuclear == pytest.approx(coal / 2, rel=0.02)


def costs_of(changes):
    """A file of costs, with changes for some technologies."""
    usual = COSTS | {18: 0, 19: 0, 21: 0}
    return [["", *usual], *([name, *(usual | changes.get(name, {})).values()] for name in NAMES)]


def test_fuels_and_roles_are_read_from_names_and_flags(tmp_path):
    imported(tmp_path, {})
    found = pd.read_csv(tmp_path / "s/technologies.csv")[["fuel", "role"]][:3].values.tolist()
    assert found == [["nuclear", "baseload"], ["coal", "flexible"], ["solar", "variable"]]


def test_the_history_is_the_peers_generation_in_each_year(tmp_path):
    data = techladder.run(imported(tmp_path, {"MEWG_NA": by_year("2 Coal", 500, 1500, 2000, 0)}), "S0").data.squeeze()
    coal = data.observed_generation.sel(fuel_group="coal", region="Namibia")
    assert coal.to_series().to_dict() == {2020: 0.5, 2021: 1.5, 2022: 2}


def test_a_scenario_has_its_own_costs_and_demand(tmp_path):
    write(tmp_path / "peer/Inputs/S1/FTT-P/BCET_NA.csv", costs_of({"2 Coal": {3: 1700}}))
    write(tmp_path / "peer/Inputs/S1/FTT-P/MEWDX_NA.csv", by_year("1 Electricity", 20, 21, 22, 23, 24.2))
    data = techladder.run(imported(tmp_path, {})).data.sel(region="Namibia", technology="Coal")
    assert data.capital_cost.sel(year=2022).values.tolist() == [1000, 1700]
    assert data.demand.sel(year=2030).values == pytest.approx([6 * 30 / 22, 6.6])


def test_a_store_of_the_peer_is_never_built_as_if_it_made_power(tmp_path):
    store = costs_of({"2 Coal": {21: 1}})
    data = techladder.run(imported(tmp_path, {"BCET_NA": store, "BCET_NO": store}), "S0").data.squeeze()
    assert data.capacity_additions.sel(technology="Coal", year=slice(2023, None)).max() < 1e-9


@pytest.mark.parametrize(("kind", "norway"), [(0, 360), (2, 40)], ids=["TWh of electricity", "PJ of fuel"])
def test_a_potential_is_of_electricity_and_leaves_room_for_todays_use(tmp_path, kind, norway):
    folder = make(tmp_path / "peer", False)
    with (folder / "Utilities/titles/classification_titles.csv").open("a") as titles:
        titles.write("ERTI,,,,Full name,1 Sun\nERTI,,,,Short name,1\n")
    write(folder / "Utilities/titles/converters.csv", [["T2TI", "ERTI"], ["3 Solar PV", "1 Sun"]])
    for code, most in (("NO", 360), ("NA", 0.5)):
        write(folder / f"Inputs/S0/FTT-P/MCSC_{code}.csv", [["", 0, 1, 2], ["1 Sun", kind, 0, most]])
        write(folder / f"Inputs/S0/FTT-P/BCET_{code}.csv", costs_of({"3 Solar PV": {13: 0.4}}))
    techladder.import_ftt(folder, tmp_path / "s")
    found = pd.read_csv(tmp_path / "s/supply_curves.csv", index_col="region").quantity
    assert found.to_dict() == pytest.approx({"Norway": norway, "Namibia": 1.1})
