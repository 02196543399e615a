"""Profiles that can be read, but do not look like a year of demand, sun and wind."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.models.power.hourly.test_profiles import read

HOURS = np.arange(8760)
SOUND = {
    "demand": 1000 + 180 * np.sin((HOURS % 24 - 8) * np.pi / 12),
    "solar": 100 * np.maximum(np.sin((HOURS % 24 - 5.5) * np.pi / 12), 0),  # noon is at 12:00
    "wind": 150 + 120 * np.sin(HOURS / 53) * np.cos(HOURS / 301),
}


def notices(times=HOURS + 1.0, **changed):
    columns = [list(values) for values in (SOUND | changed).values()]
    return read([list(row) for row in zip(times, *columns, strict=True)])[1]


def changed(name, hours, value):
    values = SOUND[name].copy()
    values[hours] = value(values[hours]) if callable(value) else value
    return {name: values}


def test_a_sound_year_gets_no_notice():
    assert notices() == []
    assert notices(**changed("wind", slice(100, 200), 0)) == []
    assert notices(solar=np.roll(SOUND["solar"], 2)) == []


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (changed("wind", slice(0, 6000), 0), r"line 2: A: wind is zero for 6,000 hours \(250 days\)"),
        (changed("wind", slice(8000, None), 0), "line 8002: A: wind is zero for 760 hours"),
        (changed("solar", slice(2400, 2640), 0), "solar is zero for 252 hours"),
        (changed("solar", HOURS // 24 % 10 == 3, 0), "line 74: A: solar is zero all day on 37 days"),
        (changed("demand", slice(500, 700), 900), "line 502: A: demand is stuck at 900 for 200 hours"),
        (changed("wind", slice(500, 700), 90), "wind is stuck at 90"),
        (changed("demand", slice(4800, None), lambda mw: mw / 1000), "line 4802: A: the peaks of demand go from"),
        (changed("wind", slice(4000, None), lambda mw: mw * 1000), "the peaks of wind go from"),
        (changed("solar", 12, 9999), "line 14: A: solar is 9999"),
        (changed("solar", slice(4320, None), lambda mw: np.roll(mw, 4)), "noon in days 181 to 210 is at 16:00"),
        ({"demand": np.roll(SOUND["demand"], -11)}, "demand has its daily peak at 3:00"),
    ],
)
def test_a_fault_is_named_once(change, said):
    (notice,) = notices(**change)
    assert re.search(said, notice)


@pytest.mark.parametrize("shift", [-5, -3, 3, 5])
def test_solar_in_another_time_zone(shift):
    (notice,) = notices(solar=np.roll(SOUND["solar"], shift))
    assert f"solar noon is at {12 + shift}:00" in notice and "local time" in notice


def test_noon_is_by_the_clock_when_the_year_starts_at_another_hour():
    times = pd.date_range("2023-01-01 05:00", periods=8760, freq="h").strftime("%Y-%m-%d %H:%M")
    assert notices(times, **{name: np.roll(values, -5) for name, values in SOUND.items()}) == []


@pytest.mark.parametrize("mark", ["n/e", "N/A", "-"])
def test_entsoes_marks_are_gaps(mark):
    solar = SOUND["solar"].tolist()
    solar[1000:1003] = [mark] * 3
    (notice,) = notices(solar=solar)
    assert "line 1002: A: solar has gaps of 3 h" in notice


def test_europes_published_hours_raise_no_false_alarm(data_folder):
    files = {"demand": "TS_LOAD", "solar": "TS_PV_AVG", "wind": "TS_WIND_ONSHORE_AVG"}
    tables = {
        name: pd.read_csv(data_folder / f"hourly/europe/{file}.csv.gz", skiprows=1) for name, file in files.items()
    }
    for country in tables["demand"].columns[1:]:
        assert notices(**{name: table[country][:8760] for name, table in tables.items()}) == [], country
