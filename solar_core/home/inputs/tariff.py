"""The tariff that a scenario's `tariff.*` keys describe, as far as it does not depend on the home."""

from typing import Any

from solar_core.cache import memoize
from solar_core.describe import changed
from solar_core.scenario.tariff_inputs import TariffChoice
from solar_core.tariffs.library import bundled_tariff
from solar_core.tariffs.model import DemandCharge, ExportPrice, Period, Tariff, TariffProvenance

_REPLACED_AS_GIVEN = (
    "tax_rate",
    "non_bypassable_rate",
    "metering",
    "export_limit_kw",
    "export_cap_kwh",
    "surplus_rate",
    "reprice_surplus",
    "true_up_month",
    "unused_credit",
    "solar_import_charge",
    "solar_fee_monthly",
    "solar_fee_per_kw_month",
    "production_charge",
    "size_cap_kw",
    "size_cap_share_of_use",
)


def listed_tariff(choice: TariffChoice) -> Tariff:
    """The bundled tariff or the file, before any change."""
    return bundled_tariff(str(choice.id)) if choice.file is None else choice.file.holding(Tariff)


def tariff_without_solar(choice: TariffChoice) -> Tariff:
    """The utility's plan for homes without solar gives way to prices that the user has set."""
    if choice.before_id:
        return bundled_tariff(choice.before_id)
    before = listed_tariff(choice).before
    return chosen_tariff(changed(choice, id=before) if changes_plan(choice) else choice)


def changes_plan(choice: TariffChoice) -> bool:
    return bool(choice.before_id or (listed_tariff(choice).before and not _retail_changes(choice)))


@memoize(size=256)
def chosen_tariff(choice: TariffChoice, hourly_export: bytes | None = None) -> Tariff:
    """`export_share_of_lcoe` must already be an `export_rate`, and `export_file` be `hourly_export`."""
    tariff = listed_tariff(choice)
    changes = {name: getattr(choice, name) for name in _REPLACED_AS_GIVEN}
    changes = {name: value for name, value in changes.items() if value is not None}
    changes |= _retail_changes(choice)
    if tariff.provenance:
        changes["provenance"] = _after_corrections(tariff.provenance, choice, hourly_export)
    if changes.get("periods"):
        changes["counterpart"] = None
    new_price = _new_export_price(choice, hourly_export)
    export = new_price or tariff.export
    terms = {
        "lock_years": choice.export_lock_years,
        "after_lock_rate": choice.export_after_lock_rate,
        "step_down": choice.export_step_down,
        "multiplier": choice.export_multiplier * export.multiplier,
    }
    changes["export"] = export.model_copy(update={k: v for k, v in terms.items() if v is not None})

    banks_kwh = changes.get("metering", tariff.metering) == "net_metering_kwh"
    if banks_kwh and new_price and choice.metering is None:
        # A price for exports is the end of net metering: this is the sizing paper's rule.
        rule = {"metering": "net_billing", "reprice_surplus": True, "unused_credit": "paid"}
        if tariff.has_minimum:  # which would wipe out a sunny month's credit unless it carries over
            rule |= {"metering": "net_billing_carryover", "credit_usable_at_once": True}
        changes = rule | changes
        note = "An export price is set, so exports are netted hour by hour instead of banked."
        changes["notes"] = (*tariff.notes, note)
    elif banks_kwh and new_price:
        note = "The export price has no effect while kWh are banked; choose another export rule."
        changes["notes"] = (*tariff.notes, note)
    elif (
        tariff.metering == "net_metering_kwh"
        and not banks_kwh
        and export == ExportPrice(lock_years=export.lock_years)
    ):
        note = "This tariff lists no export price, so exports earn nothing until you set one."
        changes["notes"] = (*tariff.notes, note)
    return tariff.model_copy(update=changes)


def _after_corrections(
    known: TariffProvenance, choice: TariffChoice, hourly: bytes | None
) -> TariffProvenance:
    """What the user has set is no longer an estimate."""
    changes: dict[str, str] = {}
    if choice.rate is not None or choice.periods:
        changes["price_grade"] = "yours"
    if _new_export_price(choice, hourly) or choice.metering:
        changes |= {"rule_grade": "yours", "assumed": "", "netted": ""}
    return known.model_copy(update=changes)


def _retail_changes(choice: TariffChoice) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if choice.rate is not None:
        changes["periods"] = (Period(price=choice.rate),)
    if choice.periods:
        changes["periods"] = choice.periods
    if choice.fixed_monthly is not None:
        changes |= {"fixed_monthly": choice.fixed_monthly, "fixed_daily": 0.0}
    if choice.minimum_monthly is not None:
        changes |= {"minimum_monthly": choice.minimum_monthly, "minimum_daily": 0.0}
    if choice.demand_per_kw is not None or choice.demand_per_kw_day is not None:
        prices = {"month": choice.demand_per_kw, "day": choice.demand_per_kw_day}
        kept = [charge for charge in listed_tariff(choice).demand if prices[charge.per] is None]
        new = [
            {"name": f"Demand a {per}", "price": price, "per": per}
            for per, price in prices.items()
            if price
        ]
        changes["demand"] = (*kept, *map(DemandCharge.model_validate, new))
    return changes


def _new_export_price(choice: TariffChoice, hourly: bytes | None) -> ExportPrice | None:
    if choice.export_rate is not None:
        return ExportPrice(rate=choice.export_rate, time_of_use=choice.export_time_of_use)
    if choice.export_share_of_retail is not None:
        return ExportPrice(share_of_retail=choice.export_share_of_retail)
    if choice.export_steps:
        return ExportPrice(steps=choice.export_steps)
    if choice.export_windows:
        return ExportPrice(windows=choice.export_windows)
    return None if hourly is None else ExportPrice(hourly=hourly)
