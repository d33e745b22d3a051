"""A scenario's place, hourly use and hourly solar output, on one calendar."""

from dataclasses import dataclass, replace

from solar_core.cache import memoize
from solar_core.home.components import Profile
from solar_core.home.inputs.loads import PAPER_DAYS, metered_load, modelled_load
from solar_core.home.inputs.solar_output import output_in_file, output_per_kw, pv_design
from solar_core.home.inputs.tariff import baseline_tariff
from solar_core.home.inputs.time_series import year_of
from solar_core.home.location.place import Place, place_at
from solar_core.profiles.clock import Calendar
from solar_core.provenance import Provenance
from solar_core.readers.detect import DataFile
from solar_core.scenario import Scenario


@dataclass(frozen=True)
class Household:
    place: Place
    load: Profile
    solar_per_kw: Profile

    @property
    def calendar(self) -> Calendar:
        return self.place.calendar

    @property
    def threshold_kw(self) -> float:
        """Return the PV size whose yearly output equals the home's use."""
        return float(self.load.kwh.sum() / self.solar_per_kw.kwh.sum())

    @property
    def notes(self) -> tuple[str, ...]:
        return self.place.notes + self.load.notes + self.solar_per_kw.notes

    @property
    def origins(self) -> tuple[Provenance, ...]:
        hourly = self.load.origin, self.solar_per_kw.origin
        ignores_weather = all(origin.text == PAPER_DAYS for origin in hourly)
        return hourly if ignores_weather else (self.place.origin, *hourly)


def household_of(scenario: Scenario) -> Household:
    where, load, pv = place_at(scenario.site), scenario.load, scenario.pv
    solar_per_kw = output_per_kw(pv, where)
    if load.file is not None:
        dated = _on_the_files_dates(where, load.file)
        # The meter was net of the file's output as recorded, before any scaling for the study.
        existing = output_in_file(pv.file, pv_design(pv), where) if pv.file else None
        return Household(dated, metered_load(load, dated, existing), solar_per_kw)
    today = None if load.monthly_bill is None else baseline_tariff(scenario.tariff, scenario.preset)
    return Household(where, modelled_load(load, where, today), solar_per_kw)


@memoize(size=16)
def _on_the_files_dates(where: Place, file: DataFile) -> Place:
    """Return the place with the weekdays, holidays and clock changes of the days metered."""
    return replace(where, calendar=replace(where.calendar, ends_on=year_of(file, where).ends_on))
