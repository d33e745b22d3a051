"""How each year of a system's life differs from the first."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solar_core.arrays import Floats, Ints, ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import escalation_factors
from solar_core.home.model import Home
from solar_core.profiles.clock import Calendar
from solar_core.tariffs.bill import Escalation
from solar_core.tariffs.export_prices import ExportPrices, export_prices
from solar_core.tariffs.model import ExportPrice, Period


@dataclass(frozen=True)
class Ageing:
    """By year, as shares of the first year's; a single entry where no year differs."""

    output: tuple[float, ...]
    capacity: tuple[float, ...]


@dataclass(frozen=True)
class Years:
    # How they were made. Caches compare years by this alone.
    recipe: Hashable
    ageing: Ageing = field(compare=False)
    export: ExportPrices = field(compare=False)
    growth: Escalation = field(compare=False)
    # Whether credit passes from each entry to the next; otherwise each is a typical year on its own.
    in_sequence: bool = True

    def __len__(self) -> int:
        return len(self.export.hourly)

    @cached_property
    def output(self) -> Floats:
        return np.broadcast_to(self.ageing.output, len(self))

    @cached_property
    def capacity(self) -> Floats:
        return np.broadcast_to(self.ageing.capacity, len(self))

    def growth_in(self, index: int) -> Escalation:
        return Escalation(*(float(by_year[index]) for by_year in vars(self.growth).values()))

    def at_rates(self, retail_rate: Floats | float, export_rate: Floats | float) -> "Years":
        """With prices that grow at other yearly rates, which may have leading axes."""
        return replace(
            self,
            recipe=self._then("rates", retail_rate, export_rate),
            growth=_growth(self.export, retail_rate, export_rate),
        )

    def with_exports_times(self, factor: Floats | float) -> "Years":
        """`factor` may have leading axes."""
        export = np.asarray(factor)[..., None] * self.growth.export
        return replace(
            self, recipe=self._then("exports", factor), growth=replace(self.growth, export=export)
        )

    def sampled(self, indices: Ints) -> "Years":
        """Some of the years, each as a typical one."""
        growth = Escalation(*(by_year[indices] for by_year in vars(self.growth).values()))
        ageing = _ageing(self.output[indices], self.capacity[indices])
        prices = self.export.map(lambda part: part[indices])
        return Years(self._then("sampled", indices), ageing, prices, growth, in_sequence=False)

    def averaged(self, group_of_year: Floats, weights: Floats) -> "Years":
        """Typical years, one for each row of `group_of_year`, which holds 1 for its members.

        Years count by their `weights` today, and in prices by their output too.
        """
        by_weight = _shares(group_of_year * weights, group_of_year)
        by_output = _shares(by_weight * self.output, by_weight)
        retail, export, surplus = (by_output @ each for each in vars(self.growth).values())
        prices = self.export.map(
            lambda part: (by_output * self.growth.export) @ part / export[:, None]
        )
        ageing = _ageing(by_weight @ self.output, by_weight @ self.capacity)
        recipe = self._then("averaged", group_of_year, weights)
        return Years(
            recipe,
            ageing,
            prices,
            Escalation(retail, export, surplus),
            in_sequence=len(group_of_year) > 1,
        )

    def _then(self, step: str, *values: Floats | Ints | float) -> Hashable:
        return self.recipe, step, *(np.asarray(value).tobytes() for value in values)


def years_of(home: Home, count: int | None = None) -> Years:
    """The whole life, or its first years."""
    finance, tariff, battery = home.terms.finance, home.with_solar, home.battery
    export, count = tariff.export, count or finance.years
    # Left out where they do not count, so that a retail price slider finds the years in the cache.
    periods = tariff.periods if export.share_of_retail is not None or export.time_of_use else ()
    return _years(
        (export, periods, home.household.calendar, count),
        (finance.rate_escalation, finance.export_escalation),
        _life_ageing(home.degradation, battery.fade * bool(battery.kwh), battery.life_years, count),
    )


@memoize(size=24)
def _years(
    listed: tuple[ExportPrice, tuple[Period, ...], Calendar, int],
    rates: tuple[float, float],
    ageing: Ageing,
) -> Years:
    prices = export_prices(*listed)
    return Years((listed, rates, ageing), ageing, prices, _growth(prices, *rates))


@memoize(size=32)
def _life_ageing(degradation: float, fade: float, battery_years: int, count: int) -> Ageing:
    capacity = np.asarray((1 - fade) ** (np.arange(count) % battery_years), float)
    return _ageing(output_by_year(degradation, count), capacity)


def typical_years(years: Years, weights: Floats, count: int) -> tuple[Floats, Years]:
    """Each stands for one of up to `count` runs of about equal `weights`; its row marks them with 1.

    Of several, the first year is one more: it makes the most, and starts with no credit.
    """
    midway = (np.cumsum(weights) - weights / 2) / weights.sum()
    run = np.minimum((count * midway).astype(int), count - 1)
    run[0] -= count > 1
    members = (np.unique(run)[:, None] == run).astype(float)
    return members, _averaged(years, members.tobytes(), weights.tobytes())


@memoize(size=32)
def _averaged(years: Years, members: bytes, weights: bytes) -> Years:
    return years.averaged(np.frombuffer(members).reshape(-1, len(years)), np.frombuffer(weights))


def spread_over_life(years: Years, members: Floats, weights: Floats) -> Floats:
    """Shaped (year, typical year): within a run of years, savings follow prices and output."""
    level = years.growth.retail * years.output
    run_level = (members @ (weights * level)) / (members @ weights)
    return np.asarray(members.T * level[:, None] / run_level)


@memoize(size=32)
def output_by_year(degradation: float, years: int) -> Floats:
    return np.asarray((1 - degradation) ** np.arange(years))


def _growth(
    prices: ExportPrices, retail_rate: Floats | float, export_rate: Floats | float
) -> Escalation:
    retail, export = (
        escalation_factors(rate, len(prices.hourly)) for rate in (retail_rate, export_rate)
    )
    return Escalation(retail, prices.growth(retail, export), export)


def _ageing(output: Floats, capacity: Floats) -> Ageing:
    kept = 1 if np.ptp(output) + np.ptp(capacity) < 1e-12 else None
    return Ageing(tuple(output[:kept].tolist()), tuple(capacity[:kept].tolist()))


def _shares(weights: Floats, otherwise: Floats) -> Floats:
    """Rows that add up to one."""
    weights = np.where(weights.any(axis=1, keepdims=True), weights, otherwise)
    return ratio(weights, weights.sum(axis=1, keepdims=True))
