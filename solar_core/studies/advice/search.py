"""The best size, battery and plan: screened on typical years, then settled on Payback's own cash flow."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.finance.metrics import payback_years
from solar_core.home.evaluation.projection import project
from solar_core.home.inputs.plans import open_plans
from solar_core.home.inputs.resolve import home_of
from solar_core.home.model import Home
from solar_core.scenario import Scenario
from solar_core.scenario.study_inputs import Payback, Quote
from solar_core.studies.advice.screening import NEVER_YEARS, Screen, screen, speed_of

# Only the most valuable system may be smaller: with no fixed cost, one panel always repays soonest.
SMALLEST_USUAL_KW = 2.0
# How far the screen may misjudge a system, as a share of its price or of its payback.
_DOUBT = 0.02
# Neighbouring sizes are misjudged alike, so only this share of the doubt lies between them.
_DOUBT_NEXT_DOOR = 0.15
_SAME_BILL_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Line:
    """All sizes with one plan and one battery."""

    plan: Mapping[str, str]
    home: Home
    sizes_kw: Floats

    @cached_property
    def screen(self) -> Screen:
        return screen(self.home, self.sizes_kw)

    @property
    def first_usual(self) -> int:
        return min(int(np.searchsorted(self.sizes_kw, SMALLEST_USUAL_KW)), self.sizes_kw.size - 1)


@dataclass(frozen=True)
class System:
    line: Line
    kw: float
    npv: float
    speed: float
    payback_years: float
    price: float
    first_year_bill: float

    @property
    def battery_kwh(self) -> float:
        return self.line.home.battery_kwh

    @property
    def home(self) -> Home:
        return self.line.home.resized(self.kw)


@dataclass(frozen=True)
class Found:
    """Of systems that could be built, whether or not they gain."""

    lines: tuple[Line, ...]
    most_value: System
    fastest: System
    lowest_bill: System
    best_of_each_line: tuple[System, ...]


def search(scenario: Scenario) -> Found | None:
    """None if nothing fits. The system that the scenario holds matters only if it is priced or metered."""
    pv, unquoted = scenario.pv, Quote()
    if scenario.cost.total is None and pv.annual_kwh is None and pv.file is None:
        pv = replace(pv, kw=1.0)
    general = replace(
        scenario,
        pv=pv,
        battery=replace(scenario.battery, kwh=None),
        payback=Payback(),
        quote_1=unquoted,
        quote_2=unquoted,
        quote_3=unquoted,
    )
    return _search(general.with_values(as_a_purchase(scenario)))


def as_a_purchase(scenario: Scenario) -> dict[str, str]:
    """A lease or PPA has a price only for the system that it was offered for."""
    return {"finance.method": "cash"} if scenario.finance.method in ("lease", "ppa") else {}


@memoize(size=32)
def _search(scenario: Scenario) -> Found | None:
    lines = tuple(_lines(scenario))
    if not lines:
        return None
    system = cache(_exactly)
    most_value = _highest(
        {line: (line.screen.npv, _DOUBT * line.screen.price + 10, 0) for line in lines},
        system,
        lambda each: each.npv,
    )
    fastest = _highest(
        {line: (line.screen.speed, _speed_doubt(line), line.first_usual) for line in lines},
        system,
        lambda each: each.speed,
    )
    of_each = (
        most_value
        if line is most_value.line and most_value.npv > 0
        else system(line, line.first_usual + int(line.screen.npv[line.first_usual :].argmax()))
        for line in lines
    )
    return Found(lines, most_value, fastest, system(*_lowest_bill(lines)), tuple(of_each))


def _lines(scenario: Scenario) -> Iterator[Line]:
    panel_watts = scenario.advice.panel_watts
    for plan in open_plans(scenario):
        home = home_of(scenario.with_values(plan))
        most = math.floor(1000 * min(scenario.sizing.roof_kw, home.allowed_kw) / panel_watts + 1e-9)
        for kwh in (0.0, *sorted(set(scenario.advice.battery_sizes_kwh))):
            with_battery = home.with_battery_kwh(kwh)
            works_alone = with_battery.follows_prices and home.proposal.battery.grid_charging
            sizes_kw = (
                np.arange(0 if works_alone else 1, most + 1, dtype=float) * panel_watts / 1000
            )
            if sizes_kw.size:
                yield Line(plan, with_battery, sizes_kw)


def _exactly(line: Line, index: int) -> System:
    kw = float(line.sizes_kw[index])
    projection = project(line.home.resized(kw))
    flow = projection.flow
    return System(
        line,
        kw,
        float(flow.npv),
        float(speed_of(flow)),
        float(payback_years(flow.net)),
        0.0 - float(flow.lines["purchase"].sum()),
        float(projection.bill_with.total[0].sum()),
    )


def _highest(
    rough: Mapping[Line, tuple[Floats, Floats, int]],
    system: Callable[[Line, int], System],
    score: Callable[[System], float],
) -> System:
    """`rough` holds each line's screened scores, their doubt, and the first size that counts.

    Every peak that could be the highest is climbed on exact scores.
    """
    peaks = []
    for line, (values, doubt, first) in rough.items():
        rise = np.diff(values[first:], prepend=-np.inf, append=-np.inf)
        at = first + np.flatnonzero((rise[:-1] > 1e-9) & (rise[1:] <= 1e-9))
        peaks += [(float(values[index] + doubt[index]), line, int(index)) for index in at]
    tops: list[System] = []
    for ceiling, line, index in sorted(peaks, key=lambda peak: -peak[0]):
        if tops and ceiling < max(map(score, tops)):
            break
        values, doubt, first = rough[line]
        # An interpolated screen can misplace a peak by several panels.
        near = doubt * (_DOUBT_NEXT_DOOR if line.screen.is_all_billed else np.inf)
        for step in (1, -1):
            while (
                first <= index + step < values.size
                and values[index + step] + near[index] > values[index]
                and score(system(line, index + step)) > score(system(line, index)) + 1e-9
            ):
                index += step
        tops.append(system(line, index))
    return max(tops, key=score)


def _speed_doubt(line: Line) -> Floats:
    """Systems that never pay back are ranked closely enough by the screen."""
    years = -line.screen.speed
    return np.where(years < NEVER_YEARS / 2, _DOUBT * (years + 1), 1e-6)


def _lowest_bill(lines: tuple[Line, ...]) -> tuple[Line, int]:
    """Of bills that are all but equal, or nothing at all, the one with the most value."""
    bills = np.concatenate([line.screen.first_year_bill for line in lines]).clip(0)
    npv = np.concatenate([line.screen.npv for line in lines])
    is_lowest = bills <= bills.min() + _SAME_BILL_SHARE * np.ptp(bills)
    places = [(line, index) for line in lines for index in range(line.sizes_kw.size)]
    return places[int(np.where(is_lowest, npv, -np.inf).argmax())]
