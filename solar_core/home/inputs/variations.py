"""Versions of a scenario that several studies compare."""

from dataclasses import replace

import numpy as np

from solar_core.cache import memoize
from solar_core.finance.purchase import solar_price
from solar_core.home.inputs.resolve import home_of
from solar_core.scenario import KEYS, Scenario, load_preset, presets
from solar_core.scenario.interactions import EXPORT_PRICE_KEYS, EXPORT_RULE_KEYS
from solar_core.scenario.presets import overrides

# These factors scale a mid-size home's use, roof and system, roughly as in the sizing paper.
_HOME_SCALES = {"small": 0.5, "mid-size": 1.0, "large": 1.5}


def small_mid_and_large(scenario: Scenario) -> dict[str, Scenario]:
    """Return scenarios for a small, a mid-size and a large home.

    The sizing paper's presets give its own three homes, unless the load, output file, roof or size
    was changed. Otherwise the scenario's home is scaled.
    """
    siblings, changed = presets()[scenario.preset].homes, overrides(scenario)
    if siblings and not any(
        key.startswith(("load.", "pv.file")) or key in ("sizing.roof_kw", "pv.kw")
        for key in changed
    ):
        return dict(
            zip(
                _HOME_SCALES,
                (load_preset(preset).with_values(changed) for preset in siblings),
                strict=True,
            )
        )
    return {name: _scaled(scenario, scale) for name, scale in _HOME_SCALES.items()}


def _scaled(scenario: Scenario, scale: float) -> Scenario:
    pv, cost = scenario.pv, scenario.cost
    if pv.file is None or pv.file_kw:  # a file's output belongs to one size
        pv = replace(pv, kw=scale * pv.kw, annual_kwh=pv.annual_kwh and scale * pv.annual_kwh)
        cost = replace(cost, total=cost.total and scale * cost.total)
    load = replace(scenario.load, scale=scale * scenario.load.scale)
    battery, lease = scenario.battery, scenario.lease
    return replace(
        scenario,
        battery=replace(battery, kwh=battery.kwh and scale * battery.kwh),
        lease=replace(
            lease, monthly=lease.monthly and scale * lease.monthly, prepaid=scale * lease.prepaid
        ),
        load=load,
        pv=pv,
        cost=cost,
        sizing=replace(scenario.sizing, roof_kw=scale * scenario.sizing.roof_kw),
    )


def values_at_size(scenario: Scenario, kw: float) -> dict[str, float | None]:
    """Return the keys that resize the panels to `kw`, scaling any quoted output and prices too."""
    pv = scenario.pv
    values: dict[str, float | None] = {"pv.kw": kw}
    if pv.kw and kw:
        home = home_of(scenario)
        scaled = {key: scenario[key] for key in ("pv.annual_kwh", "lease.monthly")}
        scaled["lease.prepaid"] = scenario.lease.prepaid or None
        if pv.file and not pv.file_kw:
            scaled["pv.annual_kwh"] = pv.kw * float(home.output_per_kw.sum())
        values |= {key: value * kw / pv.kw for key, value in scaled.items() if value is not None}
        if scenario.cost.total is not None:
            values["cost.total"] = float(solar_price(home.terms.cost, np.array(kw)))
    elif kw:  # with no panels these had no effect
        values |= {
            key: None for key in ("cost.total", "pv.annual_kwh") if scenario[key] is not None
        }
    else:
        values |= {"pv.file": None} if pv.file and not pv.file_kw else {}
        values |= {"lease.monthly": 0.0} if pv.kw and scenario.lease.monthly else {}
        values |= {"lease.prepaid": 0.0} if pv.kw and scenario.lease.prepaid else {}
    return {key: value and KEYS[key].clamped(value) for key, value in values.items()}


def without_export_price(scenario: Scenario) -> Scenario:
    """Return the scenario with the tariff's own export price in place of any that is set."""
    changes = {"tariff.export_after_lock_rate": None, "tariff.export_multiplier": 1}
    return scenario.with_values(dict.fromkeys(EXPORT_PRICE_KEYS) | changes)


@memoize(size=32)
def with_listed_export_rule(scenario: Scenario) -> Scenario:
    """Take back the user's changes to the export rule, unless the result is still net metering.

    A policy rule that names its own way of paying for exports starts from here, so that a term
    which was entered for the scenario's own rule cannot reach it.
    """
    if home_of(scenario).proposal.tariff.banks_kwh:
        return scenario
    preset = load_preset(scenario.preset)
    return scenario.with_values({key: preset[key] for key in EXPORT_RULE_KEYS})


def with_use_fixed(scenario: Scenario) -> Scenario:
    """Turn a monthly bill into kWh, so that another tariff changes the bill and not the use."""
    if scenario.load.monthly_bill is None:
        return scenario
    use_kwh = float(home_of(scenario).load_kwh.sum()) / (scenario.load.scale or 1)
    return scenario.with_values({"load.annual_kwh": KEYS["load.annual_kwh"].clamped(use_kwh)})
