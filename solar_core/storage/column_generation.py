"""Optimal battery dispatch where tiers, credit banks or demand charges couple the hours.

The method is column generation, and each column is a year's schedule. `optimise_dispatch` sets it
out, and `piecewise_linear` explains the terms flow, hinge and piece.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.profiles.clock import HOURS, MONTH_OF_HOUR, MONTH_START_HOUR
from solar_core.storage.dispatch import (
    GridRules,
    Prices,
    Storage,
    kernel_inputs,
    optimal,
    stored_kwh,
)
from solar_core.storage.piecewise_linear import PeakCharges, PiecewiseLinearCost

_MAX_COLUMNS = 20
_PIVOTS_PER_ROW_AND_COLUMN = 20

_logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class DispatchPlan:
    """A battery's hourly discharge, and the marginal prices of the last pricing subproblem."""

    discharge_kwh: Floats
    # What one more kWh does to the bill in each hour.
    prices: Prices


@dataclass(frozen=True, eq=False)
class _MasterSolution:
    """A solution of the restricted master problem.

    `shares` holds each schedule's weight in each block of hours, and `edges` bounds the blocks.
    """

    edges: Ints
    shares: Floats  # (schedule, block)
    cost: float
    # The dual prices give a lower bound: no schedule costs less than `floor`, plus its flows priced
    # at `slope`, plus its wear and its demand charges.
    slope: Floats
    floor: float
    peak_prices: Floats  # (month, charge)


def optimise_dispatch(
    storage: Storage,
    net_load_kwh: Floats,
    cost_model: PiecewiseLinearCost,
    rules: GridRules,
    wear_per_kwh: float,
    within: float,
) -> DispatchPlan:
    r"""Find the dispatch with the lowest whole bill plus wear, by column generation.

    The problem of `dispatch.optimal` is extended to a convex piecewise-linear bill :math:`B` of the
    year's net load :math:`n` less discharge :math:`d`, with wear cost :math:`w`:

    .. math::

        \min_d\ B(n - d) + w \sum_t d_t^+

    It is solved by Dantzig-Wolfe decomposition [1]_. The pricing subproblem is `dispatch.optimal`
    at hourly prices, and gives a new schedule and a lower bound on the cost. The restricted master
    problem chooses weights :math:`\lambda_{kb}` for the schedules :math:`k` found so far, in blocks
    :math:`b` of about a month:

    .. math::

        s_t = \sum_k \lambda_{kb}\,s^k_t \quad (t \in b), \qquad \sum_k \lambda_{kb} = 1, \qquad
        \lambda_{kb} \ge 0

    where :math:`s` is the stored energy. Its dual prices are the next subproblem's hourly prices.
    Demand charges enter the subproblem as caps on imports (see `peaks`).

    If the dual simplex method fails on a master problem, a warning is logged and HiGHS solves it.
    If that fails too, the search ends with the cheapest schedule found so far.

    Parameters
    ----------
    storage : Storage
        The battery's capacity, power, efficiency and initial state of charge.
    net_load_kwh : numpy.ndarray
        Load less solar output, shaped (8760,). [kWh]
    cost_model : PiecewiseLinearCost
        The bill as a convex function of the year's imports and exports.
    rules : GridRules
        Whether the battery may charge from the grid, and how much it may export.
    wear_per_kwh : float
        Cost of wear per kWh discharged. [currency/kWh]
    within : float
        Optimality gap below which the search stops. It also stops when the dual prices no longer
        change, or at 20 schedules. [currency/year]

    Returns
    -------
    DispatchPlan
        The discharge, negative when charging and shaped (8760,) [kWh], and the hourly prices of the
        last subproblem [currency/kWh].

    References
    ----------
    .. [1] G. B. Dantzig and P. Wolfe (1960), "Decomposition Principle for Linear Programs",
       Operations Research 8(1), 101-111.
    """
    cells, peaks = cost_model.cells, cost_model.peaks

    def optimum_at(slope: Floats) -> DispatchPlan:
        prices = Prices(*cells.hourly_prices(slope), wear_per_kwh, cells.paid_export_kw)
        if peaks is not None:
            prices = replace(prices, caps=_caps(storage, net_load_kwh, prices, rules, peaks))
        return DispatchPlan(optimal(storage, net_load_kwh, prices, rules), prices)

    slope, least = cost_model.slope, -np.inf
    plan = optimum_at(slope)
    if not cost_model.pieces.size:
        return plan
    schedules, stored = np.empty((2, 0, HOURS))
    solved = None
    while True:
        schedules = np.vstack([schedules, plan.discharge_kwh])
        stored = np.vstack([stored, stored_kwh(storage, plan.discharge_kwh)])
        mix = _solve_master(cost_model, net_load_kwh, schedules, stored, wear_per_kwh)
        if mix is None:
            found = [plan.discharge_kwh]
            if solved is not None:  # it is at least as cheap as each earlier schedule
                found.append(_combined(storage, solved, stored[:-1]))
            costs = [_cost_of(each, cost_model, net_load_kwh, wear_per_kwh) for each in found]
            return DispatchPlan(found[np.argmin(costs)], plan.prices)
        solved = mix
        is_settled = np.abs(mix.slope - slope).max() < 1e-7 or mix.cost - least < within
        if is_settled or len(schedules) == _MAX_COLUMNS:
            break
        slope, plan = mix.slope, optimum_at(mix.slope)
        net = net_load_kwh - plan.discharge_kwh
        bound = mix.floor + plan.prices.bill(net) + wear_per_kwh * plan.discharge_kwh.clip(0).sum()
        if peaks is not None and peaks.is_daily:
            bound += peaks.by_span(net).sum()
        elif peaks is not None:
            bound += np.vdot(peaks.highest_kw(net, MONTH_START_HOUR), mix.peak_prices)
        least = max(least, bound)
        if mix.cost - least < within:
            break
    if len(schedules) == 1:
        return plan
    return DispatchPlan(_combined(storage, mix, stored), plan.prices)


def _combined(storage: Storage, mix: _MasterSolution, stored: Floats) -> Floats:
    """Return the hourly discharge that follows a weighted mean of the schedules' stored energy."""
    shares = np.repeat(mix.shares, np.diff(mix.edges), axis=1)
    change = np.diff(np.einsum("sh,sh->h", shares, stored), prepend=storage.start_kwh)
    return np.asarray(-change * np.where(change > 0, 1 / storage.one_way, storage.one_way))


def _cost_of(
    discharge_kwh: Floats,
    cost_model: PiecewiseLinearCost,
    net_load_kwh: Floats,
    wear_per_kwh: float,
) -> float:
    """Return a schedule's bill, with any demand charges, plus its wear."""
    net = net_load_kwh - discharge_kwh
    demand = 0.0 if cost_model.peaks is None else cost_model.peaks.by_span(net).sum()
    return float(cost_model.cost_at(net) + demand + wear_per_kwh * discharge_kwh.clip(0).sum())


def _caps(
    storage: Storage, net_load_kwh: Floats, prices: Prices, rules: GridRules, charges: PeakCharges
) -> Floats:
    """Return the import caps and penalties that stand in for demand charges, shaped (2, hour)."""
    from solar_core.storage import peaks

    capped = replace(prices, caps=np.zeros((2, HOURS)))
    hourly, limits, stored = kernel_inputs(storage, net_load_kwh, capped, rules)
    # The dearest charge has the first call on the battery.
    order = np.argsort(-charges.price_step[..., 0].sum(axis=0), kind="stable")
    edges = [*charges.span_starts.tolist(), HOURS]
    spans = [
        peaks.Span(
            hourly[:, hours].copy(),
            charges.applies[order, hours].copy(),
            charges.tier_start_kw[span, order],
            charges.price_step[span, order],
            charges.other_import_kwh[hours].copy(),
        )
        for span, hours in enumerate(map(slice, edges, edges[1:]))
    ]
    no_next = spans[0]._replace(table=spans[0].table.copy(), price_step=0 * spans[0].price_step)
    for span, following in zip(spans, [*spans[1:], no_next], strict=True):
        stored = peaks.best_caps(span, following, limits, stored)
    return np.concatenate([span.table[-2:] for span in spans], axis=1)


def _block_edges(stored: Floats) -> Ints:
    """Return the first hour of each block of the master problem, and then the year's end.

    Each edge is the hour nearest a month's start at which all schedules hold the same charge, so
    that the weights can change there and the result is still feasible.
    """
    if len(stored) == 1:
        return np.append(MONTH_START_HOUR, HOURS)
    agreed = np.r_[0, 1 + np.flatnonzero(np.ptp(stored, axis=0) < 1e-9), HOURS]
    after = np.searchsorted(agreed, MONTH_START_HOUR[1:])
    is_nearer = MONTH_START_HOUR[1:] - agreed[after - 1] < agreed[after] - MONTH_START_HOUR[1:]
    return np.unique(np.r_[0, agreed[after - is_nearer], HOURS])


def _solve_master(
    cost_model: PiecewiseLinearCost,
    net_load_kwh: Floats,
    schedules: Floats,
    stored: Floats,
    wear_per_kwh: float,
) -> _MasterSolution | None:
    """Solve the restricted master problem for the best convex combination of the schedules.

    The variables of the linear program are the hinges and, in each block, the weights of the
    schedules. The block's cheapest schedule takes whatever weight the others leave. The result is
    None if no solver finds the optimum.
    """
    edges, flow_count = _block_edges(stored), cost_model.cells.flow_count
    nets, blocks = net_load_kwh - schedules, np.arange(edges.size - 1)
    flows = np.array([cost_model.cells.flows(net, edges) for net in nets])
    on_flows, on_hinges, constant = np.split(cost_model.pieces, [flow_count, -1], axis=1)
    flow_cost, hinge_cost, fixed = np.split(cost_model.cost, [flow_count, -1])
    costs = flows @ flow_cost
    if wear_per_kwh:
        costs += wear_per_kwh * np.add.reduceat(schedules.clip(0), edges[:-1], axis=1)
    amounts, owners = flows @ on_flows.T, cost_model.hinge_of_piece
    on_flow_pieces, peak_prices = slice(len(on_flows)), np.zeros(0)
    if cost_model.peaks is not None and cost_model.peaks.is_daily:
        # Daily peaks are too many to be hinges, so each schedule is charged for its own. That is an
        # upper bound: a combination's peak is at most the weighted mean of its schedules' peaks.
        block_of_day = np.searchsorted(edges, cost_model.peaks.span_starts + 12, "right") - 1
        costs += cost_model.peaks.by_span(nets) @ np.eye(blocks.size)[block_of_day]
    elif cost_model.peaks is not None:  # each peak is one more hinge
        highest, peak_of_piece, peak_prices = _peak_pieces(cost_model.peaks, nets, edges)
        amounts = np.concatenate([amounts, highest], axis=-1)
        owners = np.r_[owners, hinge_cost.size + peak_of_piece]
        hinge_cost = np.r_[hinge_cost, peak_prices.ravel()]
    usual = costs.argmin(axis=0)
    usual_cost, usual_amounts = costs[usual, blocks], amounts[usual, blocks]

    pieces, count = owners.size, costs.size
    table = np.zeros((pieces + blocks.size + 1, count + hinge_cost.size + 1))
    table[:pieces, :count] = (amounts - usual_amounts).reshape(count, pieces).T
    table[on_flow_pieces, count : count + on_hinges.shape[1]] = on_hinges
    table[range(pieces), count + owners] -= 1
    table[:pieces, -1] = -usual_amounts.sum(axis=0)
    table[on_flow_pieces, -1] -= constant[:, 0]
    table[pieces:-1, :count], table[pieces:-1, -1] = np.tile(np.eye(blocks.size), len(costs)), 1
    objective = table[-1, :-1] = np.r_[(costs - usual_cost).ravel(), hinge_cost]
    solution = _solve_tableau(table)
    if solution is None:
        return None
    values, row_prices = solution

    shares = values[:count].reshape(costs.shape)
    shares /= np.maximum(shares.sum(axis=0), 1)
    shares[usual, blocks] += 1 - shares.sum(axis=0)
    cost = float(usual_cost.sum() + fixed[0] + objective @ values)
    piece_prices = row_prices[on_flow_pieces]
    floor = float(fixed[0] + piece_prices @ constant[:, 0])
    return _MasterSolution(
        edges, shares, cost, flow_cost + piece_prices @ on_flows, floor, peak_prices
    )


def _solve_tableau(table: Floats) -> tuple[Floats, Floats] | None:
    """Return the optimum and the rows' dual prices, by dual simplex or else by HiGHS, or None."""
    from solar_core.storage import master_problem

    rows, columns = table.shape[0] - 1, table.shape[1] - 1
    most_pivots = _PIVOTS_PER_ROW_AND_COLUMN * (rows + columns)
    values, prices, status = master_problem.dual_simplex(table.copy(), most_pivots)
    if status == master_problem.OPTIMAL:
        return values, prices
    _logger.warning(
        "The dual simplex method %s on a battery dispatch problem of %d rows and %d columns, "
        "so HiGHS is used instead.",
        "found no feasible point" if status == master_problem.INFEASIBLE else "ran out of pivots",
        rows,
        columns,
    )
    return _solve_with_highs(table)


def _solve_with_highs(table: Floats) -> tuple[Floats, Floats] | None:
    """Return the optimum and dual prices of a tableau for `dual_simplex`, or None on failure."""
    from scipy.optimize import linprog  # slow to import, and seldom needed

    try:
        result = linprog(table[-1, :-1], table[:-1, :-1], table[:-1, -1], method="highs")
    except ValueError as error:  # scipy refuses coefficients that are not finite
        reason = str(error)
    else:
        if result.success:
            # A marginal is the cost's change as a limit rises, which is the price's negative.
            return np.maximum(np.asarray(result.x), 0), np.maximum(-result.ineqlin.marginals, 0)
        reason = result.message
    _logger.warning(
        "HiGHS failed too, so the battery keeps the best schedule found so far, which may not be "
        "the cheapest: %s",
        reason,
    )
    return None


def _peak_pieces(charges: PeakCharges, nets: Floats, edges: Ints) -> tuple[Floats, Ints, Floats]:
    """Return the master problem's pieces for monthly demand charges.

    There is one piece for each charge and each stretch of hours within one month and one block. The
    results are the schedules' peaks, shaped (schedule, block, piece); the flat (month, charge)
    index that each piece counts towards; and the marginal price per kW, shaped (month, charge).
    """
    starts, count = np.union1d(edges[:-1], MONTH_START_HOUR), len(charges.applies)
    in_block = np.eye(edges.size - 1)[:, np.searchsorted(edges, starts, "right") - 1]
    highest = charges.highest_kw(nets, starts)[:, None] * in_block[..., None]
    peak_of_piece = count * MONTH_OF_HOUR[starts, None] + np.arange(count)
    in_tier = charges.highest_kw(nets[-1], MONTH_START_HOUR)[..., None] >= charges.tier_start_kw
    prices = (charges.price_step * in_tier).sum(axis=-1)
    return highest.reshape(*highest.shape[:2], -1), peak_of_piece.ravel(), prices
