"""Who pays for net metering: the cost shifted to a household without solar.

The scenario's home stands for all of a utility's customers, and a share of them has its panels and
battery. Prices per kWh rise until bills again cover the utility's costs. A home's cross-subsidy is
then its bill, less the marginal cost of its net load, less its fair share of the remaining costs.
"""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.home.first_year import first_year
from solar_core.home.grid import grid_of
from solar_core.home.markets import market_currency
from solar_core.home.resolve import home_of
from solar_core.scenario import Scenario

NO_COST_SHIFT = (
    "The cost shift is not known: the bundled grid prices are in US dollars, and nothing is "
    "converted. Add a year of hourly prices in your currency on the page Your data."
)


@dataclass(frozen=True, eq=False)
class Customers:
    """First-year figures, as pairs: without the system, then with it. Bills leave out tax."""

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


def customers(scenario: Scenario) -> Customers | None:
    """None where the grid's prices and the tariff are in different currencies."""
    if market_currency(scenario) != scenario.currency.code:
        return None
    home = home_of(scenario)
    year, load_kwh = first_year(home), home.household.load.kwh
    net_kwh = np.stack([load_kwh, load_kwh - year.supply_kwh])
    return Customers(
        np.array([(bill.total - bill.tax).sum() for bill in (year.bill_without, year.bill_with)]),
        net_kwh @ grid_of(scenario).prices_on(home.household.calendar).sum(axis=0),
        np.maximum(net_kwh, 0).sum(axis=1),
        net_kwh.max(axis=1),
    )


def _mixed(pair: Floats, adoption: Floats | float) -> Floats:
    return np.asarray((1 - adoption) * pair[0] + adoption * pair[1])
