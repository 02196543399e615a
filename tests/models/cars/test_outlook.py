"""Studies and hindcasts from the Global EV Outlook."""

import json

import numpy as np
import pytest
import xarray as xr

import techladder
from techladder.models.cars.countries import reference
from techladder.models.turnover import hindcast_views
from tests.builders import command, edit
from tests.models.cars.showroom import outlook_file

# The countries, and the frozen, linear, own and pooled logistic errors for 2025, as worked out apart from this package.
BASELINES = {
    ("cars", 2020): [50, 22.5, 18.4, 19.2, 12.7],
    ("cars", 2022): [55, 11.5, 5.6, 17.1, 17.0],
    ("vans", 2022): [24, 4.3, 3.6, 7.7, 5.6],
    ("trucks", 2022): [13, 16.7, 14.7, 13.5, 7.3],
    ("two-wheelers", 2022): [40, 4.4, 2.6, 9.4, 9.8],
}


def logistic(middle, year=2024):
    return 1 / (1 + np.exp(0.4 * (middle - year)))


@pytest.mark.parametrize("edition", [2022, 2024, 2025])
def test_an_import_starts_from_the_file(edition, tmp_path):
    file, out = outlook_file(tmp_path / "ev.csv", edition), tmp_path / "study"
    assert command("import", "gevo", file, "--out", out, "--regions", "DEU,Pacific=South Korea+USA").exit_code == 0
    data = techladder.run(out, "current-policies").data.sel(year=2024).isel(scenario=0)
    assert data.sales.sum("technology").values == pytest.approx([3, 16], rel=1e-4)
    assert data.fleet.sum("technology").values == pytest.approx([45, 240], rel=1e-3)
    sold = data.sales.sel(region="Pacific", technology="Battery electric")
    assert sold == pytest.approx(0.75 * (logistic(2031) + 15 * logistic(2030)), rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2014,percent,0.368", "2014,percent,136.8", "must be between 0 and 100%"),
        ("2014,percent", "2014,fraction", "must be percent"),
        ("PHEV", "HEV", 'unknown powertrain "HEV"'),
        ("EV,2015", "EV,2014", "another value for this in 2014"),
    ],
)
def test_a_bad_row_is_named(old, new, message, tmp_path):
    line = edit(outlook_file(tmp_path / "ev.csv"), old, new)
    with pytest.raises(techladder.InputError, match=f"line {line}: .*{message}"):
        techladder.import_gevo(tmp_path / "ev.csv")


@pytest.mark.parametrize(
    ("how", "message"),
    [({"regions": "France"}, "has no country"), ({"regions": "DEU,A=DEU+USA"}, "twice"), ({"year": 2030}, "2014-2024")],
)
def test_a_bad_choice_is_refused(how, message, tmp_path):
    with pytest.raises(techladder.InputError, match=message):
        techladder.import_gevo(outlook_file(tmp_path / "ev.csv"), **how)


def test_a_hindcast_sees_no_later_sales_prices_or_policies(tmp_path, monkeypatch):
    first = techladder.hindcast(outlook_file(tmp_path / "a.csv"), origin=2019, horizon=5, sector="cars")
    rows = reference.table()
    assert (rows.year > 2019).any()
    monkeypatch.setattr(reference, "table", lambda: rows.assign(value=rows.value * np.where(rows.year > 2019, 0.5, 1)))
    later = outlook_file(tmp_path / "b.csv", change=lambda country, year, share: share * (1 + (year > 2019)))
    second = techladder.hindcast(later, origin=2019, horizon=5, sector="cars")
    xr.testing.assert_equal(first.data.forecast_share, second.data.forecast_share)
    assert first.share_error != pytest.approx(second.share_error)
    settings = first.study.settings
    assert not settings.policies and not any(scenario.policies for scenario in settings.scenarios.values())


def test_the_command_scores_and_saves(tmp_path):
    arguments = ("hindcast", outlook_file(tmp_path / "ev.csv"), "--sector", "cars", "--origin", 2019, "--horizon", 5)
    scores = json.loads(command(*arguments, "--json", "--out", tmp_path / "out").stdout)
    gains = [logistic(middle) - logistic(middle, 2019) for middle in (2028, 2031, 2030)]
    assert scores["baselines"]["frozen"] == pytest.approx(100 * np.average(gains, weights=[3, 1, 15]), rel=1e-4)
    assert scores["baselines"]["own_logistic"] == pytest.approx(0, abs=1e-3)
    assert techladder.open_result(tmp_path / "out").share_error == pytest.approx(scores["share_error"])
    assert "Pooled logistic" in command(*arguments).stdout
    assert command(*arguments, "--informed").exit_code == 2


@pytest.mark.slow
@pytest.mark.parametrize(("mode", "origin"), list(BASELINES))
def test_the_baselines_are_those_worked_out_apart(mode, origin, data_folder):
    from scripts.cars.scorecard import hindcast

    found, (countries, *errors) = hindcast_views.scores(hindcast(data_folder, mode, origin)), BASELINES[mode, origin]
    assert len(found["countries"]) == countries
    assert list(found["baselines"].values()) == pytest.approx(errors, abs=0.06)


@pytest.mark.slow
def test_cars_beat_the_best_simple_baseline_and_their_bands_hold_four_in_five(data_folder):
    from scripts.cars.scorecard import errors

    found = errors(data_folder, "cars")
    means = found.groupby("horizon")[list(hindcast_views.METHODS)].mean().loc[[1, 3, 5]]
    assert list(means.idxmin(axis=1)) == ["model"] * 3
    assert 0.75 <= found.held.sum() / found.countries.sum() <= 0.85


@pytest.mark.slow
def test_the_end_of_a_subsidy_lowers_sales_but_by_no_more_than_was_observed(data_folder):
    from scripts.cars.subsidies import effects

    found = effects(data_folder)
    assert len(found) == 7 and found.model.between(found.observed, 0.9).all()


def test_a_country_is_followed_as_far_as_it_reports(tmp_path):
    file = outlook_file(tmp_path / "ev.csv")
    lines = [
        line for line in file.read_text(encoding="utf-8").splitlines() if not ("Korea" in line and ",2024," in line)
    ]
    file.write_text("\n".join(lines), encoding="utf-8")
    study = techladder.import_gevo(file, regions="DEU,KOR")
    tax = {"scenarios.tax": {"policies": [{"kind": "purchase_tax", "technology": "electric", "value": 5}]}}
    data = techladder.run(techladder.load(study, overrides=tax), "tax").data.squeeze()
    germany, korea = data.sales_share.sel(year=2024)[:, 2:].sum("technology").values
    assert data.year[0] == 2023 and germany == pytest.approx(logistic(2028), rel=1e-4) and korea < logistic(2031, 2023)


@pytest.mark.parametrize(("edition", "share"), [(2022, 0.26), (2023, 0.31), (2024, 0.24)])
def test_each_older_edition_imports_whole(edition, share, data_folder):
    study = techladder.import_gevo(data_folder / f"cars/older-editions/iea_gevo_{edition}.csv")
    shares = techladder.run(study, "current-policies").data.sales_share.sel(region="Germany", year=edition - 1)
    assert shares[0, 2:].sum() == pytest.approx(share, abs=0.005)
