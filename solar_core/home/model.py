"""A home as every study sees it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from solar_core.cache import HashedOnce
from solar_core.finance.terms import Cost, Incentive, Investor, Lease, Loan, Terms
from solar_core.home.inputs.household import Household
from solar_core.provenance import Provenance
from solar_core.scenario.battery_inputs import Battery
from solar_core.tariffs.model import Tariff


@dataclass(frozen=True)
class Home(HashedOnce):
    household: Household
    without_solar: Tariff
    with_solar: Tariff
    kw: float
    degradation: float
    battery: Battery
    terms: Terms
    # The company behind a lease or PPA that has no quoted price.
    provider: Investor
    notes: tuple[str, ...]
    origins: tuple[Provenance, ...]

    __hash__ = HashedOnce.kept_hash

    @property
    def follows_prices(self) -> bool:
        return bool(self.battery.kwh) and self.battery.control == "prices"

    @property
    def allowed_kw(self) -> float:
        """The largest system that the utility connects under its rule."""
        kw, share = self.with_solar.size_cap_kw, self.with_solar.size_cap_share_of_use
        by_use = math.inf if share is None else share * self.household.threshold_kw
        return min(math.inf if kw is None else kw, by_use)

    def resized(self, kw: float) -> "Home":
        """Output, a quote and a lease payment all grow in proportion."""
        lease = self.terms.lease
        if lease.monthly is not None and self.kw:
            lease = replace(lease, monthly=lease.monthly * (kw / self.kw))
        return replace(self, kw=kw, terms=replace(self.terms, lease=lease))

    def with_battery_kwh(self, kwh: float | None) -> "Home":
        return replace(self, battery=replace(self.battery, kwh=kwh))

    def with_control(self, control: Literal["self_consumption", "prices"]) -> "Home":
        return replace(self, battery=replace(self.battery, control=control))

    def without_costs(self) -> "Home":
        """With only what its bills depend on, so that a cost slider finds them in a cache."""
        finance = replace(
            self.terms.finance, method="cash", discount_rate=0.0, discounting="yearly"
        )
        battery = replace(self.battery, price_per_kwh=0.0, replacement_share=0.0)
        return replace(
            self,
            battery=battery if battery.kwh else Battery(),
            terms=Terms(Cost(), Incentive(), finance, Loan(), Lease()),
            provider=Investor(),
            notes=(),
            origins=(),
        )

    def in_cash(self) -> "Home":
        finance = replace(self.terms.finance, method="cash")
        return replace(self, terms=replace(self.terms, finance=finance))
