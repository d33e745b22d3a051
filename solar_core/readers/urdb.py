"""A tariff from the OpenEI Utility Rate Database (URDB), as JSON."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, date, datetime
from itertools import combinations
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError

from solar_core.arrays import Ints
from solar_core.errors import InputError, quoted
from solar_core.readers.parsing.choices import Log
from solar_core.tariffs.model import DemandCharge, ExportPrice, ExportWindow, Period, Tariff, Tier

Rate = dict[str, Any]

_NO_LIMIT = 1e9
# The database's own export spells some of the API's fields differently.
_API_NAMES = {
    "utilityname": "utility",
    "ratename": "name",
    "energyratestrux": "energyratestructure",
    "demandratestrux": "demandratestructure",
    "flatdemandstrux": "flatdemandstructure",
    "coincidentratestrux": "coincidentratestructure",
    "energyweekdaysched": "energyweekdayschedule",
    "energyweekendsched": "energyweekendschedule",
    "demandweekdaysched": "demandweekdayschedule",
    "demandweekendsched": "demandweekendschedule",
    "energyratetiers": "tiers",
    "demandratetiers": "tiers",
    "flatdemandtiers": "tiers",
    "flatdemandunits": "flatdemandunit",
    "demandrateunits": "demandrateunit",
    "demandreactpwrcharge": "demandreactivepowercharge",
    "energykeyvals": "energyattrs",
    "demandkeyvals": "demandattrs",
    "fixedkeyvals": "fixedattrs",
    "effectivedate": "startdate",
}
_RULES = {
    "net metering": "net_metering_kwh",
    "net billing instantaneous": "net_billing",
    "net billing hourly": "net_billing",
    "buy all sell all": "buy_all_sell_all",
}
_PRICED_BUT_NOT_APPLIED = (
    "coincidentratestructure",
    "demandratchetpercentage",
    "demandreactivepowercharge",
    "fixedchargeeaaddl",
    "lookbackpercent",
    "energyattrs",
    "demandattrs",
    "fixedattrs",
)
_SIGNS_OF_A_RATE = {
    "energyratestructure",
    "flatdemandstructure",
    "demandratestructure",
    "utility",
    "eiaid",
    "dgrules",
}
_KW_PER_UNIT = {"kw": 1.0, "kva": 1.0, "hp": 0.7457}
_DEAREST_USUAL_PER_KWH = 0.80


def is_urdb(document: object) -> bool:
    rates = _rates_in(document)
    return _fields(document).get("items") == [] or any(
        _SIGNS_OF_A_RATE & rate.keys() or {"label", "uri"} <= rate.keys() for rate in rates[:5]
    )


def read_urdb(document: object, log: Log) -> Tariff:
    try:
        return _tariff(_the_rate(document, log))
    except ValidationError as error:
        first = error.errors()[0]
        field = next((part for part in reversed(first["loc"]) if isinstance(part, str)), "value")
        raise InputError(
            f"{field} {quoted(first['input'])} is not usable ({first['msg']})."
        ) from None


def _rates_in(document: object) -> list[Rate]:
    items = _fields(document).get("items", document)
    return [_fields(item) for item in (items if isinstance(items, list) else [items])]


def _the_rate(document: object, log: Log) -> Rate:
    rates = _rates_in(document)
    priced = [rate for rate in rates if rate.get("energyratestructure")]
    if not priced:
        raise InputError(
            f"it holds no prices: none of its {len(rates)} rates has an energyratestructure. "
            "Download one rate with detail=full."
        )
    if len(priced) == 1:
        return priced[0]
    by_name = {
        f"{n}. {str(rate.get('name', ''))[:60]}".strip(): rate for n, rate in enumerate(priced, 1)
    }
    return by_name[
        log.ask(
            "column",
            "Rate",
            list(by_name),
            next(iter(by_name)),
            f"It holds {len(priced)} rates",
            is_open=True,
        )
    ]


def _fields(item: object) -> Rate:
    lowered = (
        {key.strip().lower(): value for key, value in item.items()}
        if isinstance(item, dict)
        else {}
    )
    return {_API_NAMES.get(key, key): value for key, value in lowered.items()}


def _tariff(rate: Rate) -> Tariff:
    notes: list[str] = []
    periods, sells = _energy(rate, notes)
    export_notes: list[str] = []
    metering = _export_rule(rate, bool(sells), export_notes)
    eia_id = str(rate.get("eiaid"))
    fixed = _periodic(rate, "fixedchargefirstmeter", "fixedchargeunits", "fixedmonthlycharge")
    minimum = _periodic(rate, "mincharge", "minchargeunits", "minmonthlycharge")
    name = ", ".join(str(rate[key])[:80] for key in ("utility", "name") if rate.get(key))
    return Tariff.model_validate(
        {
            "name": " ".join(name.split()) or "Tariff from your file",
            "source": "OpenEI Utility Rate Database, from your file.",
            "eia_id": int(eia_id) if re.fullmatch(r"[0-9]{1,9}", eia_id) else None,
            "export_notes": export_notes,
            "periods": periods,
            "demand": list(_demand(rate, notes)),
            "export": ExportPrice(windows=tuple(sells)),
            "metering": metering,
            "surplus_rate": 0.0 if metering == "net_metering_kwh" else None,
            "fixed_monthly": fixed["month"] + fixed["year"] / 12,
            "fixed_daily": fixed["day"],
            "minimum_monthly": minimum["month"],
            "minimum_daily": minimum["day"],
            "minimum_yearly": minimum["year"] or _number(rate, "annualmincharge"),
            "notes": [*notes, *_warnings(rate)],
        }
    )


def _export_rule(rate: Rate, has_sell_prices: bool, notes: list[str]) -> str:
    """Return the export rule that `dgrules`, or an older rate's `usenetmetering`, hints at."""
    stated = " ".join(str(rate.get("dgrules") or "").lower().split())
    by_flag = {"true": "net metering", "1": "net metering", "false": "net billing hourly"}
    hint = stated or by_flag.get(str(rate.get("usenetmetering")).strip().lower(), "")
    metering = _RULES.get(hint, "net_billing" if has_sell_prices else "net_metering_kwh")
    is_netted_and_sold = metering == "net_metering_kwh" and has_sell_prices
    metering = "net_metering_money" if is_netted_and_sold else metering
    notes.append(f"The file only hints at the export rule; {metering} is used unless you set one.")
    if stated and stated not in _RULES:
        notes.append(f"Not applied: the unknown export rule {quoted(stated)}.")
    if is_netted_and_sold:
        notes.append(
            "The file gives both net metering and a sell price, so each month is netted and its "
            "surplus is sold. If every exported kWh earns that price, choose net billing."
        )
    if metering != "net_metering_kwh" and not has_sell_prices:
        notes.append("The file lists no export price; exports earn nothing unless you set one.")
    return metering


def _energy(rate: Rate, notes: list[str]) -> tuple[list[Period], list[ExportWindow]]:
    structure = _structure(rate, "energyratestructure")
    schedule = _schedule(rate, "energy", len(structure))
    fuel = _monthly(rate, "fueladjustmentsmonthly") or [0.0] * 12
    periods, sells = [], []
    for index, tiers in enumerate(structure):
        units = {
            str(tier.get("unit") or "kWh").lower().strip()
            for tier in tiers[: max(1, len(tiers) - 1)]
        }
        if len(tiers) > 1 and units not in ({"kwh"}, {"kwh daily"}):
            raise InputError(f"tiers in {quoted(' and '.join(sorted(units)))} are not supported.")
        if len({_number(tier, "sell") for tier in tiers}) > 1:
            notes.append(
                f"Not applied: the sell prices of period {index + 1} beyond its first tier."
            )
        for adjustment, window in _windows(schedule == index, fuel):
            price, upper = _prices(tiers, adjustment)
            per: Rate = {"tiers_per": "day" if units == {"kwh daily"} else "month"}
            periods.append(
                Period(name=f"Period {index + 1}", price=price, tiers=upper, **per, **window)
            )
            if sell := _number(tiers[0], "sell"):
                sells.append(ExportWindow(price=sell, **window))
    _check_prices(periods, bool(sells), notes)
    return periods, sells


def _check_prices(periods: list[Period], has_sell_prices: bool, notes: list[str]) -> None:
    dearest = [max((period.price, *(tier.price for tier in period.tiers))) for period in periods]
    if not any(dearest):
        raise InputError(
            "it lists only sell prices, so it is an export rider and not a tariff for buying power. "
            "Use the rate that goes with it, and set tariff.export_rate."
            if has_sell_prices
            else "all its energy prices are zero."
        )
    if not all(dearest):
        notes.append("Power is free in some of its hours: check that no price is missing.")
    if max(dearest) > _DEAREST_USUAL_PER_KWH:
        notes.append(
            f"One of its prices is {max(dearest):.2f} per kWh, which is unusually high: check it."
        )
    limits = [
        (p.grid().any(axis=(1, 2)), [t.above for t in p.tiers], p.tiers_per)
        for p in periods
        if p.tiers
    ]
    if any((a[0] & b[0]).any() and a[1:] != b[1:] for a, b in combinations(limits, 2)):
        notes.append(
            "Its periods have different tier limits within a month. Each limit is counted against "
            "the month's whole use, not the period's own; some utilities do the latter."
        )


def _demand(rate: Rate, notes: list[str]) -> Iterator[DemandCharge]:
    charged = []
    if flat := _structure(rate, "flatdemandstructure"):
        months = _monthly(rate, "flatdemandmonths")
        if len(flat) > 1 and not months:
            notes.append(
                "The file has no flatdemandmonths, so its first demand price applies all year."
            )
        cells = np.broadcast_to(np.array(months or [0] * 12)[:, None, None], (12, 2, 24))
        charged.append(
            ("Peak", "flatdemandunit", flat, _checked(cells, "flatdemandmonths", len(flat)))
        )
    if timed := _structure(rate, "demandratestructure"):
        charged.append(
            ("Demand period", "demandrateunit", timed, _schedule(rate, "demand", len(timed)))
        )
    for name, unit_key, structure, schedule in charged:
        kw_per_unit, per = _demand_unit(
            str(rate.get(unit_key) or rate.get("demandunits") or "kW"), notes
        )
        for index, tiers in enumerate(structure):
            price, upper = _prices(tiers, 0.0)
            in_kw = tuple(
                Tier(above=t.above * kw_per_unit, price=t.price / kw_per_unit) for t in upper
            )
            for _, window in _windows(schedule == index, [0.0] * 12) if price or upper else ():
                yield DemandCharge(
                    name=f"{name} {index + 1}",
                    price=price / kw_per_unit,
                    tiers=in_kw,
                    per=per,
                    **window,
                )
    if charged and _number(rate, "demandwindow", 60) != 60:
        notes.append(
            f"Demand is measured over {_number(rate, 'demandwindow'):g} minutes, but here over an "
            "hour; shorter peaks are higher."
        )


def _demand_unit(text: str, notes: list[str]) -> tuple[float, Literal["month", "day"]]:
    words = re.findall(r"[a-z]+", text.lower())
    unit = next((word for word in words if word in _KW_PER_UNIT), None)
    if unit is None:
        raise InputError(f"demand in {quoted(text)} is not supported.")
    is_daily = bool({"daily", "day"} & set(words))
    said = [f"Demand is billed in {quoted(text)} but is treated as kW."] * (unit == "kva")
    said += ["Its daily demand charge is applied to each day's own peak."] * is_daily
    notes += [note for note in said if note not in notes]
    return _KW_PER_UNIT[unit], "day" if is_daily else "month"


def _prices(tiers: list[Rate], adjustment: float) -> tuple[float, tuple[Tier, ...]]:
    prices = [_number(tier, "rate") + _number(tier, "adj") + adjustment for tier in tiers]
    limits = [_number(tier, "max", _NO_LIMIT) for tier in tiers]
    pairs = zip(limits, prices[1:], strict=False)
    return prices[0], tuple(
        Tier(above=limit, price=price) for limit, price in pairs if limit < _NO_LIMIT
    )


def _windows(applies: Any, adjustments: list[float]) -> Iterator[tuple[float, dict[str, Any]]]:
    """Yield a few time windows that together cover a mask shaped (month, day type, hour)."""
    months_of: dict[tuple[float, str, str], list[int]] = {}
    for month, (workday, day_off) in enumerate(applies):
        same = (workday == day_off).all()
        for days, hours in (
            {"all": workday}.items() if same else (("weekdays", workday), ("weekends", day_off))
        ):
            edges = np.flatnonzero(np.diff(np.r_[0, hours, 0])).reshape(-1, 2)
            if text := ",".join(f"{start}-{end}" for start, end in edges):
                months_of.setdefault((adjustments[month], days, text), []).append(month + 1)
    for (adjustment, days, text), months in months_of.items():
        yield adjustment, {"months": ",".join(map(str, months)), "days": days, "hours": text}


def _structure(rate: Rate, key: str) -> list[list[Rate]]:
    periods = rate.get(key) or []
    if isinstance(periods, list):
        periods = [_fields(period).get("tiers", period) for period in periods]
    if (
        not isinstance(periods, list)
        or len(periods) > 100
        or not all(
            isinstance(tiers, list) and tiers and all(isinstance(tier, dict) for tier in tiers)
            for tiers in periods
        )
    ):
        raise InputError(f"{key} must be a list of at most 100 periods, each a list of tiers.")
    return [[_fields(tier) for tier in tiers] for tiers in periods]


def _schedule(rate: Rate, kind: str, count: int) -> Ints:
    keys = [f"{kind}weekdayschedule", f"{kind}weekendschedule"]
    if count == 1 and not any(key in rate for key in keys):
        return np.zeros((12, 2, 24), dtype=np.int64)
    try:
        cells = np.array([rate.get(key) for key in keys], dtype=float)
    except (ValueError, TypeError, OverflowError):
        cells = np.empty(0)
    if cells.shape != (2, 12, 24):
        raise InputError(f"{' and '.join(keys)} must each be 12 months of 24 numbers.")
    return _checked(cells.transpose(1, 0, 2), f"the {kind} schedule", count)


def _checked(cells: Any, name: str, count: int) -> Ints:
    if not np.isin(cells, np.arange(count)).all():
        raise InputError(
            f"{name} names a period that has no price; periods count from 0 to {count - 1}."
        )
    return np.asarray(cells, dtype=np.int64)


def _monthly(rate: Rate, key: str) -> list[float]:
    values = rate.get(key) or []
    if not isinstance(values, list) or len(values) not in (0, 12):
        raise InputError(f"{key} must be a list of 12 numbers.")
    return [_number({key: value}, key) for value in values]


def _periodic(rate: Rate, key: str, units_key: str, old_monthly_key: str) -> dict[str, float]:
    amounts = {"day": 0.0, "month": 0.0, "year": 0.0}
    if amount := _number(rate, key):
        unit = str(rate.get(units_key) or "$/month").lower().rpartition("/")[2].strip()
        if unit not in amounts:
            raise InputError(
                f"{units_key} is {quoted(rate[units_key])}, not $/day, $/month or $/year."
            )
        amounts[unit] = amount
    else:
        amounts["month"] = _number(rate, old_monthly_key)
    return amounts


def _number(table: Rate, key: str, default: float = 0.0) -> float:
    raw = table.get(key)
    try:
        value = default if raw is None or raw == "" else float(raw)
    except (ValueError, TypeError, OverflowError):
        value = math.nan
    if not math.isfinite(value) or (abs(value) > 1e6 and key != "max"):
        raise InputError(f"{key} is {quoted(raw)}, which is not a usable number.")
    return value


def _warnings(rate: Rate) -> Iterator[str]:
    ended = _date(rate.get("enddate"))
    if ended and ended < date.today():
        yield f"This rate expired on {ended.isoformat()}."
    if str(rate.get("servicetype") or "").lower() in ("delivery", "energy"):
        yield f"This rate covers {str(rate['servicetype']).lower()} only, so it is not the whole bill."
    if str(rate.get("sector") or "residential").strip(" .").lower() != "residential":
        yield f"This rate is for the {quoted(rate['sector'])} sector, not for homes."
    if str(rate.get("country") or "usa").lower() not in ("usa", "us"):
        yield f"This rate is from {quoted(rate['country'])}; its prices are not converted."
    unused = [
        key
        for key in _PRICED_BUT_NOT_APPLIED
        if (any(value) if isinstance(value := rate.get(key), list) else value)
    ]
    if unused:
        yield f"Not applied: {', '.join(unused)}."


def _date(raw: object) -> date | None:
    raw = _fields(raw).get("$date", raw)
    try:
        if isinstance(raw, int | float):
            return datetime.fromtimestamp(raw, UTC).date()
        return date.fromisoformat(str(raw)[:10])
    except (ValueError, OverflowError, OSError):
        return None
