"""Every system that the adviser may choose, through `payback` alone."""

from solar_core import payback
from solar_core.home import home_of
from solar_core.home.inputs.plans import open_plans
from solar_core.home.inputs.variations import values_at_size


def every_system(scenario):
    """Results by (kW, kWh, tariff id)."""
    if scenario.finance.method in ("lease", "ppa"):
        scenario = scenario.with_values({"finance.method": "cash"})
    results, watts = {}, scenario.advice.panel_watts
    for plan in open_plans(scenario):
        on_plan = scenario.with_values(plan)
        largest_kw = min(scenario.sizing.roof_kw, home_of(on_plan).allowed_kw)
        for kwh in (None, *scenario.advice.battery_sizes_kwh):
            for panels in range(1, int(1000 * largest_kw / watts + 1e-9) + 1):
                kw = panels * watts / 1000
                values = values_at_size(scenario, kw) | {"battery.kwh": kwh}
                results[kw, kwh or 0, on_plan.tariff.id] = payback(on_plan.with_values(values))
    return results
