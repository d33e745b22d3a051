"""Who pays for net metering: the cost shifted to a household without solar.

The metered homes stand for all of a utility's customers, and a share of each kind has solar. Prices
per kWh rise until bills again cover the utility's costs. A home's cross-subsidy is then its bill,
less the marginal cost of its net load, less its fair share of the remaining costs.
"""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import stage
from solar_core.home.fleet import metered_fleet
from solar_core.home.resolve import setting
from solar_core.profiles.clock import Calendar, on_calendar
from solar_core.scenario import Scenario
from solar_core.studies.battery.setup import Setup, battery_setup
from solar_core.tariffs.bill import Growth, SolarAccount, price_readings, settle
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.meter import Meter, read_meter
from solar_core.tariffs.model import Tariff


@dataclass(frozen=True, eq=False)
class Customers:
    """Yearly means over the homes, as pairs: without solar, then with it. Bills leave out tax."""

    bill: Floats
    marginal_cost: Floats
    import_kwh: Floats
    peak_kw: Floats

    def bill_rise(self, adoption: Floats | float) -> Floats:
        """For a home without solar, when lost revenue is recovered on every kWh bought."""
        margin = self.bill - self.marginal_cost
        shortfall = np.asarray(adoption * (margin[0] - margin[1]))
        return ratio(shortfall, _mixed(self.import_kwh, adoption)) * float(self.import_kwh[0])

    def cross_subsidy(self, adoption: Floats | float, sharing: str) -> Floats:
        """What a home without solar pays beyond its costs; negative if solar homes overpay."""
        basis = {"kwh": self.import_kwh, "peak": self.peak_kw, "customer": np.ones(2)}[sharing]
        remaining_cost = float(self.bill[0] - self.marginal_cost[0])
        fair_share = remaining_cost * ratio(basis[:1], _mixed(basis, adoption))
        return np.asarray(remaining_cost + self.bill_rise(adoption) - fair_share)


def customers(
    scenario: Scenario, use_kwh: float | None = None, pv_share: float | None = None
) -> Customers:
    """The metered homes on the scenario's tariff, scaled if asked to a mean use and a solar share of it."""
    resolved = setting(scenario)
    share = scenario.fleet.pv_share if pv_share is None else pv_share
    return _customers(
        resolved.with_solar, resolved.home.calendar, market_setup(scenario), use_kwh, share
    )


def market_setup(scenario: Scenario) -> Setup:
    """Hourly energy and peak prices, which do not depend on the scenario's own home."""
    return battery_setup(replace(scenario, fleet=replace(scenario.fleet, homes="fleet")))


def _mixed(pair: Floats, adoption: Floats | float) -> Floats:
    return np.asarray((1 - adoption) * pair[0] + adoption * pair[1])


@stage(size=128)
def _customers(
    tariff: Tariff, calendar: Calendar, market: Setup, use_kwh: float | None, pv_share: float
) -> Customers:
    loads, solar, kw = _homes(calendar, use_kwh, pv_share)
    cost = on_calendar(
        market.designs.energy + market.designs.peak, market.market.calendar, calendar
    )
    account = SolarAccount(
        kw, export_prices(tariff.export, tariff.periods, calendar, 1).hourly[0], solar.sum(axis=0)
    )
    figures = []
    for supply, panels in ((np.zeros(1), None), (solar, account if pv_share else None)):
        readings = read_meter(Meter.of(tariff, calendar), loads, supply)
        bill, net = (
            settle(price_readings(readings, tariff, calendar, panels), tariff, Growth()),
            loads - supply,
        )
        figures.append(
            [
                (bill.total - bill.tax).sum(axis=1),
                net @ cost,
                np.maximum(net, 0).sum(axis=1),
                net.max(axis=1),
            ]
        )
    return Customers(*np.mean(figures, axis=2).T)


@stage(size=16)
def _homes(
    calendar: Calendar, use_kwh: float | None, pv_share: float
) -> tuple[Floats, Floats, Floats]:
    fleet = metered_fleet(calendar)
    loads, per_kw = np.array(fleet.loads_kwh), np.array(fleet.solar_per_kw)
    if use_kwh is not None:
        loads *= use_kwh / loads.sum(axis=1).mean()
    kw = pv_share * loads.sum(axis=1) / per_kw.sum(axis=1)
    return loads, kw[:, None] * per_kw, kw
