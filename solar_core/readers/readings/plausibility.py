"""Plausibility checks that catch readings taken in the wrong unit or from the wrong column."""

import numpy as np

from solar_core.errors import InputError
from solar_core.profiles.clock import HOURS
from solar_core.readers.parsing.choices import Log
from solar_core.readers.readings.series import Channel, Series
from solar_core.readers.readings.shapes import looks_like_solar

HOME_KWH_A_YEAR = (300, 130_000)
_NO_METER_KWH_A_YEAR = 1e8
_LARGEST_HOME_KW = 200
_MEAN_PRICE_PER_KWH = (0.004, 1.0)
_FEWEST_TO_JUDGE = 24


def check_plausibility(kind: str, series: Series, log: Log) -> None:
    """Warn of readings that are unlikely for their kind, and raise `InputError` if impossible."""
    if kind == "prices":
        _check_prices(Channel.joined(series.channels["price"]), log)
    elif kind == "pv":
        output = Channel.joined(series.channels["generation"])
        if not output.values.any():
            log.warn("It shows no solar output at all.")
        _check_size(output.mean_per_hour * HOURS, log)
    elif kind == "fleet":
        sizes = [_kwh_a_year(channels) for channels in series.channels.values()]
        _check_size(float(np.median(sizes)), log)
        if odd := sum(not HOME_KWH_A_YEAR[0] < size < HOME_KWH_A_YEAR[1] for size in sizes):
            log.warn(
                f"Series that use too little or too much for a home: {odd:,} of {len(sizes):,}. "
                "Check the unit, and that these are homes."
            )
    elif kind == "meter" and (
        role := next((r for r in ("use", "import") if r in series.channels), "")
    ):
        _check_home(series.channels[role], "export" in series.channels, log)


def _check_prices(prices: Channel, log: Log) -> None:
    mean = float(np.abs(prices.values).mean())
    if prices.values.size >= _FEWEST_TO_JUDGE and not np.ptp(prices.values):
        log.warn(
            f"The price is {mean:.4g} per kWh in every hour: check that it is the right column."
        )
    if not _MEAN_PRICE_PER_KWH[0] < mean < _MEAN_PRICE_PER_KWH[1]:
        log.warn(f"Prices average {mean:.4g} per kWh, which is unusual: check their unit.")


def _check_home(channels: tuple[Channel, ...], exports: bool, log: Log) -> None:
    kwh, readings = _kwh_a_year(channels), Channel.joined(channels)
    _check_size(kwh, log)
    peak_kw = float((60 * readings.values / np.maximum(readings.length_min, 1)).max())
    if kwh > HOME_KWH_A_YEAR[1] or (kwh < HOME_KWH_A_YEAR[0] and not exports):
        log.warn(
            f"At this rate it uses {kwh:,.0f} kWh a year, far {'more' if kwh > 1e4 else 'less'} "
            "than a home does: check the unit and the column."
        )
    elif peak_kw > _LARGEST_HOME_KW:
        log.warn(f"One reading means {peak_kw:,.0f} kW, more than a home can draw. It is kept.")
    if readings.values.size >= _FEWEST_TO_JUDGE and not np.ptp(readings.values):
        log.warn("Every reading is the same, which a meter's are not: check the column.")
    elif not (exports or readings.is_totals) and looks_like_solar(readings.minute, readings.values):
        log.warn("The readings stop every night, as solar output does and a home's use does not.")


def _check_size(kwh_a_year: float, log: Log) -> None:
    if kwh_a_year > _NO_METER_KWH_A_YEAR and not log.given("unit"):
        advice = (
            "Name the right column or unit: --option column=... or --option unit=... with inspect, "
            "or ?column=... after the file's path."
            if log.takes_options
            else "Give kWh per interval, not Wh or a running total."
        )
        raise InputError(
            f"its readings come to {kwh_a_year:,.0f} kWh a year, which no one site reaches. {advice}"
        )


def _kwh_a_year(channels: tuple[Channel, ...]) -> float:
    readings = Channel.joined(channels)
    once = np.unique(readings.start_min, return_index=True)[1]
    return float(60 * HOURS * np.abs(readings.values).sum() / readings.length_min[once].sum())
