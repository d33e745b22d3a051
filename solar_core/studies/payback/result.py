"""The payback study's entry point and its result."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solar_core import words
from solar_core.cache import memoize
from solar_core.finance.cashflow import by_year
from solar_core.finance.metrics import Returns, breakeven_years, payback_years, rates_of_return
from solar_core.home.chosen import with_chosen_system
from solar_core.home.components import Profile, PvArray, total_load_kwh, total_output_kwh
from solar_core.home.consistency import HOME_SECTIONS, Usage, unused_input_notes
from solar_core.home.evaluation.bills import baseline_bill
from solar_core.home.evaluation.first_year import first_year_without_foresight
from solar_core.home.evaluation.projection import Projection, project
from solar_core.home.evaluation.supply import Supply
from solar_core.home.evaluation.years import years_of
from solar_core.home.inputs.resolve import home_of
from solar_core.home.model import Home
from solar_core.home.quotes import quote_notes
from solar_core.provenance import Provenance
from solar_core.scenario import Scenario
from solar_core.studies.payback.estimates import Range, estimate_range
from solar_core.studies.payback.limits import contract_limits
from solar_core.tariffs.piecewise_bill import is_piecewise_linear

USAGE = Usage(
    (*HOME_SECTIONS, "payback"),
    tried=lambda scenario: [home_of(with_chosen_system(scenario))],
    uses_chosen_system=True,
)


@dataclass(frozen=True)
class Part:
    """The economics of the panels alone, or of what a battery adds to them, bought in cash."""

    price: float
    first_year_savings: float
    payback_years: float | None
    npv: float


@dataclass(frozen=True)
class PaybackResult:
    """The lifetime economics of a home's solar system, with its first year's energy and bills.

    Attributes
    ----------
    currency : str
        The code of the currency that all money is in.
    npv : float
        The net present value to the homeowner. [currency]
    irr : float or None
        The internal rate of return, or None if there is none. [fraction/year]
    payback_years : float or None
        The simple payback time, when cumulative cash last rises through zero. None if it never
        does, or if there is no system. [years]
    breakeven_years : float or None
        When the owner could first clear any loan and stay ahead in discounted money. None in the
        same cases. [years]
    price : float
        The purchase price before grants and credits, which is 0 under a lease or PPA. [currency]
    incentives : float
        The sum of grants, rebates and tax credits, undiscounted. [currency]
    lifetime_gain : float
        The sum of all cash flows, undiscounted. [currency]
    use_kwh, generation_kwh : float
        The first year's load and solar output. [kWh]
    used_directly_kwh, stored_kwh : float
        The first year's solar output that is used at once, and that charges the battery. [kWh]
    export_kwh, import_kwh : float
        The first year's exports, by the panels and the battery together, and imports. [kWh]
    bill_without, bill_with : float
        The first year's bill without the system and with it. [currency]
    solar_alone, battery_alone : Part or None
        The price, first-year savings, payback and NPV of the panels alone, and of what the battery
        adds, both bought in cash. None without a battery.
    verdict : str
        The result in plain words.
    notes : tuple of str
        Caveats, and warnings about the inputs.
    origins : tuple of Provenance
        The source of each main input.
    bill_without_foresight : float or None
        What `bill_with` would be if the battery forecast each day by the one before. None unless
        the battery follows prices. [currency]
    production_payments : float
        Payments for output over the system's life, such as SRECs, undiscounted. [currency]
    npv_range, payback_years_range : tuple or None
        The lowest and highest NPV [currency], and the soonest and latest payback [years], in which
        None means never. Both are None unless the utility's prices or export rule are estimated.
    """

    currency: str
    npv: float
    irr: float | None
    payback_years: float | None
    breakeven_years: float | None
    price: float
    incentives: float
    lifetime_gain: float
    use_kwh: float
    generation_kwh: float
    used_directly_kwh: float
    stored_kwh: float
    export_kwh: float
    import_kwh: float
    bill_without: float
    bill_with: float
    solar_alone: Part | None
    battery_alone: Part | None
    verdict: str
    notes: tuple[str, ...]
    origins: tuple[Provenance, ...]
    bill_without_foresight: float | None = None
    production_payments: float = 0.0
    npv_range: tuple[float, float] | None = None
    payback_years_range: tuple[float | None, float | None] | None = None


@memoize(size=256)
def payback(scenario: Scenario) -> PaybackResult:
    r"""Work out what a homeowner pays and saves over the system's life, and when the two balance.

    The saving in month :math:`m` is the baseline's bill less the proposal's, each from a full
    hourly year. With all other costs and incentives :math:`x_m` and discount factors :math:`v_m`,

    .. math::

        NPV = \sum_m v_m \left( B^{without}_m - B^{with}_m + x_m \right)

    Parameters
    ----------
    scenario : Scenario
        The home, the system, the tariff and the way of paying. A quote in use replaces the system.

    Returns
    -------
    PaybackResult
        The NPV [currency], the IRR [fraction/year], the payback and breakeven times [years], and the
        first year's energy [kWh] and bills [currency].

    References
    ----------
    .. [1] La Monaca and Ryan (2016), "Solar PV where the sun doesn't shine".
    .. [2] Hoshen (2023), :doi:`10.4236/ojbm.2023.114077`.
    """
    on_inputs = quote_notes(scenario) + unused_input_notes(scenario, USAGE)
    scenario = with_chosen_system(scenario)
    projection = project(home_of(scenario))
    proposal = projection.home.proposal
    flow, energy = (
        projection.flow,
        _energy(proposal.loads, proposal.arrays, projection.supply),
    )
    returns = rates_of_return(flow, projection.terms)
    has_cash = bool(flow.net.any())
    pays_back = _finite(float(payback_years(flow.net))) if has_cash else None
    breaks_even = _finite(float(breakeven_years(flow))) if has_cash else None
    solar_alone, battery_alone = (
        solar_and_battery(projection.home) if scenario.battery.kwh else (None, None)
    )

    unforeseen = _bill_without_foresight(projection.home)
    doubt = estimate_range(projection.home) if has_cash else None

    def total(*names: str) -> float:
        return float(sum(flow.lines[name].sum() for name in names if name in flow.lines))

    return PaybackResult(
        currency=scenario.currency.code,
        npv=float(flow.npv),
        irr=returns.irr,
        payback_years=pays_back,
        breakeven_years=breaks_even,
        price=0.0 - total("purchase"),
        incentives=total("grant", "tax_credit", "state_credit"),
        lifetime_gain=float(flow.net.sum()),
        generation_kwh=float(projection.generation_kwh[0].sum()),
        use_kwh=energy.use_kwh,
        used_directly_kwh=energy.used_directly_kwh,
        stored_kwh=energy.stored_kwh,
        export_kwh=energy.export_kwh,
        import_kwh=energy.import_kwh,
        bill_without=float(projection.bill_without.total[0].sum()),
        bill_with=float(projection.bill_with.total[0].sum()),
        solar_alone=solar_alone,
        battery_alone=battery_alone,
        verdict=_verdict(scenario, projection, pays_back, breaks_even) + _range(scenario, doubt),
        notes=projection.home.notes
        + _remarks(scenario, projection, returns, pays_back, unforeseen)
        + on_inputs,
        origins=projection.home.origins,
        bill_without_foresight=unforeseen,
        production_payments=total("production"),
        npv_range=doubt.npv if doubt else None,
        payback_years_range=(_finite(doubt.payback_years[1]), _finite(doubt.payback_years[0]))
        if doubt
        else None,
    )


@dataclass(frozen=True)
class _Energy:
    use_kwh: float
    used_directly_kwh: float
    stored_kwh: float
    export_kwh: float
    import_kwh: float


@memoize(size=8)
def _energy(loads: tuple[Profile, ...], arrays: tuple[PvArray, ...], supply: Supply) -> _Energy:
    load, solar = total_load_kwh(loads), total_output_kwh(arrays)
    net_load, spare = load - supply.kwh[0], np.maximum(solar - load, 0)
    return _Energy(
        use_kwh=float(load.sum()),
        used_directly_kwh=float(np.minimum(solar, load).sum()),
        stored_kwh=float(np.clip(solar - supply.kwh[0], 0, spare).sum()),
        export_kwh=float(np.maximum(-net_load, 0).sum()),
        import_kwh=float(np.maximum(net_load, 0).sum()),
    )


def needs_an_offer(scenario: Scenario) -> bool:
    """Return whether a lease or PPA is chosen but its price has not been entered."""
    scenario = with_chosen_system(scenario)
    prices = {"lease": scenario.lease.monthly, "ppa": scenario.lease.ppa_rate}
    return prices.get(scenario.finance.method, 0) is None and scenario.pv.kw > 0


def solar_and_battery(home: Home) -> tuple[Part, Part]:
    """Return the economics of the panels alone and of what the battery adds, both in cash."""
    in_cash = home.in_cash()
    both, panels = project(in_cash).flow, project(in_cash.with_battery_kwh(0.0)).flow
    added = replace(
        both, lines={name: line - panels.lines[name] for name, line in both.lines.items()}
    )
    solar, battery = (
        Part(
            0.0 - float(flow.lines["purchase"].sum()),
            float(flow.lines["bill_savings"][:13].sum()),
            _finite(float(payback_years(flow.net))) if flow.net.any() else None,
            float(flow.npv),
        )
        for flow in (panels, added)
    )
    return solar, battery


def _bill_without_foresight(home: Home) -> float | None:
    if not home.follows_prices:
        return None
    return float(first_year_without_foresight(home).bill_with.total.sum())


def _finite(years: float) -> float | None:
    return years if math.isfinite(years) else None


def _verdict(
    scenario: Scenario, projection: Projection, pays_back: float | None, breaks_even: float | None
) -> str:
    if not projection.flow.net.any():
        return "With no system there is nothing to pay and nothing saved."
    finance, currency, npv = scenario.finance, scenario.currency.code, float(projection.flow.npv)
    system = f"this {words.kilowatts(scenario.pv.kw)} system"
    if scenario.battery.kwh:
        system += f" with {words.a_battery(scenario.battery.kwh)}"
    outcome = (
        f"{words.money(abs(npv), currency)} {'better' if npv >= 0 else 'worse'} off in today's "
        f"money"
    )
    if needs_an_offer(scenario):
        return _worth_it_below(projection.home, system, currency)
    if projection.terms.finance.method in ("lease", "ppa"):
        contract = "On a lease" if finance.method == "lease" else "Paying per kWh"
        first_year = float(by_year(projection.flow.net)[1])
        effect = "saves" if first_year >= 0 else "costs an extra"
        if prepaid := projection.terms.lease.prepaid:
            contract += f" with {words.money(prepaid, currency)} paid at the start"
        return (
            f"{contract}, {system} {effect} {words.money(abs(first_year), currency)} in the first "
            f"year and leaves you {outcome}."
        )
    # With a loan, cash in hand can be positive while most of the price is still owed.
    is_borrowed = finance.method == "loan" and scenario.loan.share > 0
    years = breaks_even if is_borrowed else pays_back
    subject = f"With a loan, {system}" if is_borrowed else system.replace("t", "T", 1)
    if years is None:
        never = "does not break even" if is_borrowed else "never pays back"
        return f"{subject} {never} in its {finance.years}-year life, and leaves you {outcome}."
    when = f"in {words.years(years)}" if years >= 0.05 else "at once"
    link = (
        "and leaves you"
        if npv >= 0
        else "but, counting the interest your money could earn, leaves you"
    )
    return f"{subject} {'breaks even' if is_borrowed else 'pays back'} {when} {link} {outcome}."


def _worth_it_below(home: Home, system: str, currency: str) -> str:
    limits, lease = contract_limits(home), home.terms.lease
    contract, price = (
        ("A lease of", f"{words.money(limits.lease_monthly, currency)} a month")
        if home.terms.finance.method == "lease"
        else ("Buying the power of", f"{words.cents(limits.ppa_rate, currency)} per kWh")
    )
    return (
        f"{contract} {system} is worth it below {price}, rising "
        f"{words.percent(lease.escalation, 1)} a year for {lease.years} years."
    )


def _range(scenario: Scenario, doubt: Range | None) -> str:
    if doubt is None or needs_an_offer(scenario):
        return ""
    is_borrowed = scenario.finance.method == "loan" and scenario.loan.share > 0
    latest, soonest = doubt.breakeven_years if is_borrowed else doubt.payback_years
    if scenario.finance.method in ("lease", "ppa") or math.isinf(soonest):
        low, high = (words.money(npv, scenario.currency.code, 2) for npv in doubt.npv)
        return f" Prices are estimated, so the net value could be {low} to {high}."
    span = (
        f"{soonest:.0f} years, or never happen"
        if math.isinf(latest)
        else f"{math.floor(soonest)} to {math.ceil(latest)} years"
    )
    return f" Prices are estimated, so that could take {span}."


def change_of_plan(projection: Projection, currency: str) -> list[str]:
    home = projection.home
    if not home.kw or home.baseline.tariff.periods == home.proposal.tariff.periods:
        return []
    moved = baseline_bill(home.baseline.on(home.proposal.tariff), years_of(home))
    gains = projection.bill_without.total - moved.total
    gain = float(gains[0].sum())
    effect = f"{'saves' if gain > 0 else 'costs'} {words.money(abs(gain), currency)} a year"
    remark = f"Solar moves you to another plan. That alone {effect}, which is counted."
    if 0 < projection.flow.npv < gains.ravel() @ projection.flow.discount[1:]:
        remark += " It is more than the whole gain, so ask if you can have that plan without solar."
    return [remark] * (abs(gain) >= 25)


def _remarks(
    scenario: Scenario,
    projection: Projection,
    returns: Returns,
    pays_back: float | None,
    unforeseen: float | None,
) -> tuple[str, ...]:
    remarks = []
    flow, home = projection.flow, projection.home
    running = by_year(flow.net).cumsum()
    ahead_in = (running[1:] > 0).nonzero()[0] + 1
    if running[0] < 0 and ahead_in.size and (running[ahead_in[0] :] < 0).any():
        behind_in = ahead_in[0] + int(np.argmax(running[ahead_in[0] :] < 0))
        repairs = flow.lines.get("replacements")
        is_repair = repairs is not None and by_year(repairs)[behind_in] < 0
        remarks.append(
            f"You are first ahead in year {ahead_in[0]}, then fall behind in year {behind_in}"
            + (" when equipment is replaced" if is_repair else "")
            + (". Payback counts the last crossing." if pays_back else ".")
        )
    plausible = [rate for rate in returns.roots if rate > -0.5]
    if len(plausible) > 1:
        rates = " and ".join(words.percent(rate, 1) for rate in plausible)
        remarks.append(
            f"These cash flows have several rates of return ({rates}); trust the net value."
        )
    remarks += change_of_plan(projection, scenario.currency.code)
    if unforeseen is not None:
        best, currency = float(projection.bill_with.total[0].sum()), scenario.currency.code
        lowest = "possible" if is_piecewise_linear(home.proposal.tariff) else "that we could find"
        remarks.append(
            f"The first year's bill of {words.money(best, currency, 5)} is the lowest {lowest}, as the "
            "battery knows every hour ahead. With yesterday as its forecast, the bill is "
            f"{words.money(unforeseen, currency, 5)}."
        )
    if scenario.finance.method in ("lease", "ppa") and projection.terms.lease != scenario.lease:
        lease, currency = projection.terms.lease, scenario.currency.code
        is_lease = scenario.finance.method == "lease"
        price = (
            f"{words.money(lease.monthly or 0, currency)} a month"
            if is_lease
            else f"{words.cents(lease.ppa_rate or 0, currency)} per kWh"
        )
        remarks.append(
            f"No offer is entered, so the figures are for a contract that starts at {price}, where "
            "a provider would break even. Real offers are usually dearer."
        )
    if scenario.pv.kw and not home.load_kwh.any():
        remarks.append("The home uses no electricity, so all the output is exported.")
    elif scenario.pv.kw > projection.home.allowed_kw + 1e-6:
        remarks.append(
            f"The utility's rule allows this home at most {words.kilowatts(projection.home.allowed_kw)}, "
            "so a system of this size may not get these terms."
        )
    elif scenario.pv.kw > 1.25 * home.threshold_kw:
        remarks.append(
            f"This system makes {scenario.pv.kw / home.threshold_kw:.1f} times what the home uses. "
            "Many utilities limit that, or pay little for the excess."
        )
    return tuple(remarks)
