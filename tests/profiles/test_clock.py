"""Expected dates are from the 2018 and 2026 calendars."""

import numpy as np
import pytest

from solar_core.profiles.clock import Calendar, clock_time, on_calendar, standard_utc_offset


def hour_index(month, day, hour):
    return (
        int((np.datetime64(f"2026-{month:02}-{day:02}") - np.datetime64("2026-01-01")).astype(int))
        * 24
        + hour
    )


def test_the_us_clock_changes_at_two_on_the_right_sundays():
    hours = clock_time(Calendar(3, "America/Los_Angeles", "local")).hour
    assert hours[hour_index(3, 8, 0) :][:4].tolist() == [0, 1, 3, 4]
    assert hours[hour_index(11, 1, 0) :][:3].tolist() == [1, 1, 2]


@pytest.mark.parametrize(
    ("zone", "offset", "january", "july"),
    [
        ("Europe/Dublin", 0, 12, 13),
        ("Australia/Sydney", 10, 13, 12),
        ("America/Phoenix", -7, 12, 12),
    ],
)
def test_standard_time_is_winter_time_everywhere(zone, offset, january, july):
    hours = clock_time(Calendar(3, zone, "local")).hour
    assert standard_utc_offset(zone) == offset
    assert (hours[hour_index(1, 15, 12)], hours[hour_index(7, 15, 12)]) == (january, july)


def test_permanent_daylight_time_is_an_hour_ahead_in_winter():
    assert clock_time(Calendar(clock="daylight")).hour[12] == 13


def test_utility_holidays_are_days_off_but_other_federal_ones_are_not():
    day_off = clock_time(Calendar(3, holidays="us")).is_day_off
    assert day_off[hour_index(11, 26, 12)]  # Thanksgiving
    assert day_off[hour_index(7, 3, 12)]  # 4 July, observed
    assert not day_off[hour_index(1, 19, 12)]  # Martin Luther King Day
    assert day_off.sum() == 24 * (104 + 8)


@pytest.mark.parametrize("first_weekday", range(7))
def test_aligning_keeps_sundays_on_sundays(first_weekday):
    weekday = np.arange(365) % 7
    aligned = on_calendar(np.repeat(weekday == 6, 24) * 1.0, Calendar(), Calendar(first_weekday))
    assert ((aligned > 0) == (clock_time(Calendar(first_weekday)).weekday == 6)).all()
    assert aligned.sum() == pytest.approx(52 * 24)
