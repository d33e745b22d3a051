"""A bill as a convex piecewise-linear function of a year's imports and exports.

Dispatch is optimised on this form. An amount of money or energy is a linear expression, held as a
row of coefficients: first on the flows, then on the hinges, and last on the constant one.

- A cell is one tariff period in one month.
- A flow is a cell's total imports, or its total exports weighted by some hourly price.
- A hinge is an epigraph variable: the greatest of zero and some earlier amounts, which are its
pieces. Examples are the kWh above a tier, and the charges that a credit bank cannot pay.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solar_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """The rule by which hourly imports and exports are summed into each cell's flows."""

    of_hour: Ints
    count: int
    export_prices: Floats  # (kind, hour)
    paid_export_kw: float

    @property
    def flow_count(self) -> int:
        return (1 + len(self.export_prices)) * self.count

    def flows(self, net_load_kwh: Floats, edges: Ints | None = None) -> Floats:
        """Sum the net load into flows, shaped (block, flow).

        The blocks are the hours between `edges`. By default the whole year is one block.
        """
        from solar_core.storage import master_problem

        edges = np.array([0, net_load_kwh.size]) if edges is None else edges
        layout = _as_read(self.of_hour), self.count, _as_read(self.export_prices)
        return master_problem.flows_by_cell(
            _as_read(net_load_kwh), edges, *layout, self.paid_export_kw
        )

    def hourly_prices(self, per_flow: Floats) -> tuple[Floats, Floats]:
        """Convert a cost per unit of each flow into hourly import and export prices."""
        by_hour = per_flow.reshape(-1, self.count).take(self.of_hour, axis=1)
        return by_hour[0], -(by_hour[1:] * self.export_prices).sum(axis=0)


def _as_read(values: Floats | Ints) -> Any:
    """Return a contiguous, read-only array, so that numba sees one type and compiles once."""
    view = np.ascontiguousarray(values).view()
    view.setflags(write=False)
    return view


@dataclass(frozen=True, eq=False)
class PeakCharges:
    """Demand charges: prices on the highest hourly import in each span (a month or a day)."""

    applies: Bools  # (charge, hour)
    span_starts: Ints
    tier_start_kw: Floats  # (span, charge, tier)
    price_step: Floats  # (span, charge, tier)
    # Imports that count towards the peak, and that the battery cannot meet.
    other_import_kwh: Floats

    @property
    def is_daily(self) -> bool:
        return self.span_starts.size > 12

    def by_span(self, net_load_kwh: Floats) -> Floats:
        """Return the demand charges that are due in each span, shaped (..., span)."""
        peaks = self.highest_kw(net_load_kwh, self.span_starts)[..., None]
        return np.asarray(
            (np.maximum(peaks - self.tier_start_kw, 0) * self.price_step).sum(axis=(-1, -2))
        )

    def highest_kw(self, net_load_kwh: Floats, starts: Ints) -> Floats:
        """Return the peak import of each stretch of hours, shaped (..., stretch, charge).

        The stretches begin at the hours in `starts`.
        """
        imports = np.maximum(net_load_kwh, 0) + self.other_import_kwh
        return np.maximum.reduceat(imports[..., None, :] * self.applies, starts, axis=-1).swapaxes(
            -1, -2
        )


@dataclass(frozen=True, eq=False)
class PiecewiseLinearCost:
    """A convex piecewise-linear cost: a linear expression, `cost`, in flows and hinges."""

    cells: Cells
    cost: Floats
    pieces: Floats  # (piece, coefficient): each is a lower bound on its hinge
    hinge_of_piece: Ints
    # The marginal cost of each flow at the reference schedule.
    slope: Floats
    peaks: PeakCharges | None

    def cost_at(self, net_load_kwh: Floats) -> float:
        """Evaluate the cost of an hourly net load, leaving out demand charges."""
        values, flow_count = np.zeros_like(self.cost), self.cells.flow_count
        values[:flow_count], values[-1] = self.cells.flows(net_load_kwh)[0], 1.0
        for piece, at in zip(self.pieces, flow_count + self.hinge_of_piece, strict=True):
            values[at] = max(values[at], piece @ values)
        return float(self.cost @ values)


class CostBuilder:
    """A builder of a convex cost that is exact at a reference schedule and an upper bound
    elsewhere.

    A hinge with a negative coefficient would make an amount concave. It is linearised there: it is
    replaced by whichever of its pieces is the greatest at the reference.
    """

    def __init__(self, cells: Cells, net_load_kwh: Floats, most_hinges: int) -> None:
        self._cells, self._hinges = cells, slice(cells.flow_count, -1)
        size = cells.flow_count + most_hinges + 1
        flows = np.eye(cells.flow_count, size).reshape(-1, cells.count, size)
        self.imports: Floats = flows[0]  # (cell, coefficient)
        self.exports: Floats = flows[1:]  # (kind, cell, coefficient)
        self.one: Floats = np.eye(1, size, size - 1)[0]
        self._reference = np.r_[cells.flows(net_load_kwh)[0], np.zeros(most_hinges), 1.0]
        # Each hinge's linearisation at the reference, in terms of flows alone.
        self._tangents = np.zeros((most_hinges, size))
        self._pieces, self._owners = [np.zeros((0, size))], [np.zeros(0, np.int64)]
        self._count = 0

    def at_reference(self, amounts: Floats) -> Floats:
        """Evaluate linear expressions at the reference schedule."""
        return np.asarray(amounts @ self._reference)

    def above_zero(self, amounts: Floats) -> Floats:
        """Add and return a hinge, max(0, amount), for each of the amounts."""
        return self.greatest(amounts[..., None, :])

    def greatest(self, amounts: Floats) -> Floats:
        """Add and return hinges, each the greatest of zero and the amounts along axis -2."""
        pieces = self._convex(amounts).reshape(-1, *amounts.shape[-2:])
        count, size = len(pieces), self.one.size
        new, values = self._count + np.arange(count), self.at_reference(pieces)
        highest = np.maximum(values.max(axis=1), 0)
        greatest = pieces[range(count), values.argmax(axis=1)] * (highest > 0)[:, None]
        self._tangents[new] = self._straightened(greatest, greatest[:, self._hinges])
        self._reference[self._hinges][new] = highest
        self._pieces.append(pieces.reshape(-1, size))
        self._owners.append(np.repeat(new, amounts.shape[-2]))
        hinges = np.eye(count, size, self._hinges.start + self._count)
        self._count += count
        return hinges.reshape(*amounts.shape[:-2], size)

    def build(self, cost: Floats, peaks: PeakCharges | None) -> PiecewiseLinearCost:
        """Return the finished cost, without the hinges on which it does not depend."""
        cost, flow_count = self._convex(cost), self._cells.flow_count
        pieces, owners = np.concatenate(self._pieces), np.concatenate(self._owners)
        slope, is_needed = self._straightened(cost, cost[self._hinges]), cost[self._hinges] > 0
        for hinge in reversed(range(self._count)):
            if is_needed[hinge]:
                is_needed |= pieces[owners == hinge, self._hinges].any(axis=0)
        kept, columns = is_needed[owners], np.r_[np.ones(flow_count, bool), is_needed, True]
        renumbered = (np.cumsum(is_needed) - 1)[owners[kept]]
        return PiecewiseLinearCost(
            self._cells,
            cost[columns],
            pieces[kept][:, columns],
            renumbered,
            slope[:flow_count],
            peaks,
        )

    def _convex(self, amounts: Floats) -> Floats:
        """Return the amounts with every hinge that has a negative coefficient linearised."""
        lowering = np.minimum(amounts[..., self._hinges], 0)
        return self._straightened(amounts, lowering) if lowering.any() else amounts

    def _straightened(self, amounts: Floats, of_hinges: Floats) -> Floats:
        """Return the amounts with `of_hinges` of each hinge replaced by its tangent."""
        amounts = amounts + of_hinges @ self._tangents
        amounts[..., self._hinges] -= of_hinges
        return amounts
