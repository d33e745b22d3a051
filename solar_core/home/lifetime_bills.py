"""Bills with and without solar in every year of a system's life."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.finance.cashflow import yearly_growth
from solar_core.home.household import Household, Profile
from solar_core.home.resolve import Setting
from solar_core.profiles.clock import HOURS
from solar_core.tariffs.bill import Bill, Charges, Growth, SolarAccount, price_readings, settle
from solar_core.tariffs.export_prices import ExportPrices, export_prices
from solar_core.tariffs.meter import Meter, Readings, read_meter
from solar_core.tariffs.model import Tariff


@dataclass(frozen=True, eq=False)
class Supply:
    """What a home's own equipment delivers, shaped (year, hour)."""

    kw: float
    kwh: Floats


@dataclass(frozen=True, eq=False)
class LifetimeCharges:
    """Everything but price growth, which `bills` applies."""

    without_solar: Charges
    with_solar: Charges
    tariff_without: Tariff
    tariff_with: Tariff
    export: ExportPrices

    def bills(self, retail_rate: Floats | float, export_rate: Floats | float) -> tuple[Bill, Bill]:
        """Without and with solar, shaped (..., year, month), at these yearly growth rates."""
        years = len(self.export.hourly)
        retail, export = yearly_growth(retail_rate, years), yearly_growth(export_rate, years)
        growth = Growth(retail, self.export.growth(retail, export), export)
        return (
            settle(self.without_solar, self.tariff_without, Growth(retail)),
            settle(self.with_solar, self.tariff_with, growth),
        )


@stage(size=24)
def solar_supply(
    solar_per_kw: Profile, kw: float, degradation: float, years: int, factor: float
) -> Supply:
    return Supply(
        kw, np.outer(factor * kw * (1 - degradation) ** np.arange(years), solar_per_kw.kwh)
    )


def lifetime_charges(setting: Setting, supply: Supply) -> LifetimeCharges:
    home, calendar = setting.home, setting.home.calendar
    before = setting.without_solar
    has_system = bool(supply.kw or supply.kwh[0].any())
    after = setting.with_solar if has_system else before
    export = export_prices(after.export, after.periods, calendar, len(supply.kwh))
    account = SolarAccount(supply.kw, export.hourly, home.solar_per_kw.kwh) if has_system else None
    readings = _readings(Meter.of(after, calendar), home.load, supply)
    return LifetimeCharges(
        charges_without_solar(before, home),
        price_readings(readings, after, calendar, account),
        before,
        after,
        export,
    )


def charges_without_solar(tariff: Tariff, home: Household) -> Charges:
    readings = _readings(Meter.of(tariff, home.calendar), home.load, None)
    return price_readings(readings, tariff, home.calendar, None)


@stage(size=32)
def _readings(meter: Meter, load: Profile, supply: Supply | None) -> Readings:
    return read_meter(meter, load.kwh, np.zeros(HOURS) if supply is None else supply.kwh)
