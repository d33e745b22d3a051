"""The compiled loops that build and solve column generation's restricted master problem."""

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.storage.compiling import compiled

_TOLERANCE = 1e-9

# These are the statuses of `dual_simplex`.
OPTIMAL, INFEASIBLE, OUT_OF_PIVOTS = range(3)


@compiled
def flows_by_cell(
    net: Floats, edges: Ints, cell: Ints, cells: int, export_prices: Floats, paid_export_kw: float
) -> Floats:
    """Sum imports, and paid exports at each kind of price, by cell into shape (block, flow)."""
    flows = np.zeros((edges.size - 1, 1 + len(export_prices), cells))
    for block in range(edges.size - 1):
        for hour in range(np.uint64(edges[block]), np.uint64(edges[block + 1])):
            at = np.uint64(cell[hour])
            if net[hour] > 0:
                flows[block, 0, at] += net[hour]
            elif net[hour] < 0:
                kwh = min(-net[hour], paid_export_kw)
                for kind in range(len(export_prices)):
                    flows[block, 1 + kind, at] += kwh * export_prices[kind, hour]
    return flows.reshape(edges.size - 1, -1)


@compiled
def dual_simplex(table: Floats, most_pivots: int) -> tuple[Floats, Floats, int]:
    """Minimise c·x subject to A x <= b and x >= 0, for c >= 0, by the dual simplex method.

    `table` is the tableau [[A, b], [c, 0]], and is overwritten. These programs have some dozens of
    rows and a system's lifetime needs a hundred of them, so setting each up for HiGHS would take
    longer than the rest of the dispatch.

    Returns x, the dual price of each row, and a status. The first two are a solution only if the
    status is `OPTIMAL`. It is `INFEASIBLE` if a violated row has no entry large enough to pivot on,
    which poor scaling can also cause, and `OUT_OF_PIVOTS` if `most_pivots` were not enough.
    """
    rows, columns = table.shape[0] - 1, table.shape[1] - 1
    in_row, in_column = np.arange(columns, columns + rows), np.arange(columns)
    status = OUT_OF_PIVOTS
    for pivots in range(most_pivots + 1):
        row, column, worst, least = -1, -1, -_TOLERANCE, np.inf
        for at in range(rows):
            if table[at, columns] < worst:
                row, worst = at, table[at, columns]
        if row < 0:
            status = OPTIMAL
            break
        if pivots == most_pivots:
            break
        for at in range(columns):
            if table[row, at] < -1e-7:
                step = (max(table[rows, at], 0.0) + 1e-12) / -table[row, at]
                if step < least:
                    column, least = at, step
        if column < 0:
            status = INFEASIBLE
            break
        pivot, table[row, column] = table[row, column], 1.0
        for at in range(columns + 1):
            table[row, at] /= pivot
        for other in range(rows + 1):
            factor = table[other, column]
            if other != row and factor != 0:
                table[other, column] = 0.0
                for at in range(columns + 1):
                    table[other, at] -= factor * table[row, at]
        in_row[row], in_column[column] = in_column[column], in_row[row]
    values, prices = np.zeros(columns + rows), np.zeros(columns + rows)
    for at in range(rows):
        values[in_row[at]] = max(table[at, columns], 0.0)
    for at in range(columns):
        prices[in_column[at]] = max(table[rows, at], 0.0)
    return values[:columns], prices[columns:], status
