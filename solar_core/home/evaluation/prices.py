"""The prices of a home's plan with solar, each as one figure for a slider or a sentence."""

from solar_core.arrays import ratio
from solar_core.home.evaluation.years import years_of
from solar_core.home.model import Home
from solar_core.tariffs.schedule import energy_schedule


def retail_rate_of(home: Home) -> float:
    """Return the first tier's price, averaged over all hours, before tax."""
    schedule = energy_schedule(home.proposal.tariff.periods, home.calendar)
    return float(schedule.first_tier_price.mean())


def export_rate_of(home: Home) -> float:
    """Return the first year's export price. Prices that are listed by hour count by output."""
    tariff, hourly = home.proposal.tariff, years_of(home).export.hourly[0]
    if tariff.banks_kwh:
        return retail_rate_of(home)
    if not tariff.export.is_by_hour:
        return round(float(hourly.mean()), 12)
    return float(ratio(hourly @ home.output_per_kw, home.output_per_kw.sum()))
