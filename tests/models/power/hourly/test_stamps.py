from datetime import datetime, timedelta

import pytest

from techladder.models.power.hourly.stamps import DAY, StampError, parse_stamps


def moments(*texts):
    return [datetime.min + timedelta(minutes=int(minute) - DAY) for minute in parse_stamps(list(texts))[0]]


@pytest.mark.parametrize(
    "text",
    [
        "2023-09-30T14:00:00.000",
        "20230930 1400",
        "30.9.2023 14.00",
        "9/30/2023 2 PM",
        "30-Sept-2023 14:00",
        "September 30, 2023, 2:00 pm",
        "2023-09-30 13:59:59",
        "2023-09-30T14:00Z/2023-09-30T15:00Z",
    ],
)
def test_ways_to_write_one_time(text):
    assert moments(text) == [datetime(2023, 9, 30, 14)]


def test_the_order_of_day_and_month_is_taken_from_all_rows():
    assert moments("01/02/2023", "02/02/2023")[0] == datetime(2023, 2, 1)
    assert moments("01/02/2023", "01/03/2023")[0] == datetime(2023, 1, 2)
    assert moments("31/12/98", "01/01/99") == [datetime(1998, 12, 31), datetime(1999, 1, 1)]


def test_a_day_may_end_at_24_and_summer_time_is_put_back():
    assert moments("2023-12-31 24:00") == [datetime(2024, 1, 1)]
    assert moments("2023-03-26 01:00 GMT+01", "2023-03-26 03:00 GMT+02")[1] == datetime(2023, 3, 26, 2)


@pytest.mark.parametrize("wrong", ["2023-02-30 00:00", "2023-02-01 25:00", "1 Foo 2023", "noon"])
def test_the_row_that_cannot_be_read_is_named(wrong):
    with pytest.raises(StampError) as caught:
        moments("2023-01-31 22:00", "2023-01-31 23:00", wrong, "2023-02-01 01:00")
    assert caught.value.position == 2
