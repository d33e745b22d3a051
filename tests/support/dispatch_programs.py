"""Battery dispatch as a linear or mixed-integer program for HiGHS: an independent reference."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from solar_core.storage.dispatch import GridRules, Prices, Storage


def _program(storage, net, prices, rules):
    """Variables by hour: to load, to grid, from solar, from grid, stored. Cost is against idling."""
    hours, way = net.size, storage.one_way
    one, none = sparse.identity(hours, format="csr"), sparse.csr_matrix((hours, hours))
    need, spare = np.maximum(net, 0), np.maximum(-net, 0)
    wear = prices.wear_per_kwh
    cost = np.r_[wear - prices.buy, wear - prices.sell, prices.sell, prices.buy, np.zeros(hours)]
    to_grid = np.clip(rules.export_limit_kw - spare, 0, storage.power_kw)
    from_grid = np.full(hours, storage.power_kw * rules.may_charge)
    upper = np.r_[need, to_grid, spare, from_grid, np.full(hours, storage.usable_kwh)]
    balance = sparse.hstack(
        [one / way, one / way, -way * one, -way * one, one - sparse.eye(hours, k=-1)]
    )
    power = sparse.bmat([[one, one, none, none, none], [none, none, one, one, none]])
    return cost, upper, balance, np.r_[storage.start_kwh, np.zeros(hours - 1)], power


def linear_program(storage, net, prices, rules):
    """A call that solves it, so that a benchmark can leave out the set-up."""
    cost, upper, balance, start, power = _program(storage, net, prices, rules)
    limits, bounds = np.full(2 * net.size, storage.power_kw), np.c_[0 * upper, upper]
    return lambda: -linprog(cost, power, limits, balance, start, bounds, method="highs-ds").fun


def integer_value(storage, net, prices, rules):
    """With two binaries an hour: charging or not, and the near piece (load, solar) used up or not."""
    cost, upper, balance, start, _ = _program(storage, net, prices, rules)
    hours, kw = net.size, storage.power_kw
    one, none = sparse.identity(hours, format="csr"), sparse.csr_matrix((hours, hours))
    need, spare = np.maximum(net, 0), np.maximum(-net, 0)
    is_short, is_spare = sparse.diags((net > 0) * 1.0), sparse.diags((net <= 0) * 1.0)
    modes = sparse.bmat(
        [
            [one, one, none, none, none, kw * one, none],
            [none, none, one, one, none, -kw * one, none],
            [none, is_short, none, is_spare, none, none, -kw * one],
            [-is_short, none, -is_spare, none, none, none, sparse.diags(need + spare)],
        ]
    )
    constraints = [
        LinearConstraint(sparse.hstack([balance, none, none]), start, start),
        LinearConstraint(modes, ub=np.r_[np.full(hours, kw), np.zeros(3 * hours)]),
    ]
    solved = milp(
        np.r_[cost, np.zeros(2 * hours)],
        constraints=constraints,
        integrality=np.r_[np.zeros(5 * hours), np.ones(2 * hours)],
        bounds=Bounds(0, np.r_[upper, np.ones(2 * hours)]),
        options={"mip_rel_gap": 1e-7},
    )
    return -solved.fun


def value(schedule, net, prices):
    wear = prices.wear_per_kwh * np.maximum(schedule, 0).sum()
    return prices.bill(net) - prices.bill(net - schedule) - wear


def random_case(seed, hours, kind="usual"):
    random = np.random.default_rng(seed)
    angle = np.arange(hours) * np.pi / 12
    net = random.gamma(2, 0.5, hours) - random.uniform(0, 5) * np.maximum(
        -np.cos(angle), 0
    ) * random.uniform(0.3, 1, hours)
    sell = 0.05 * (1.2 + np.sin(angle + random.uniform(0, 6))) * random.lognormal(0, 0.5, hours)
    if seed % 3 == 0:
        sell = sell.round(2)  # ties
    buy = sell + random.choice([0, 0.03, 0.12])
    if kind == "negative":
        dip = 0.12 * (random.uniform(size=hours) < 0.2)
        sell, buy = sell - dip, buy - dip
    if kind == "export above import":
        sell = sell + random.uniform(0.1, 0.4, hours) * (random.uniform(size=hours) < 0.2)
    kwh = random.uniform(1, 20)
    storage = Storage(
        kwh, kwh / random.uniform(0.5, 6), random.choice([0.7, 0.85, 1]), bool(random.integers(2))
    )
    rules = GridRules(bool(random.integers(2)), random.choice([0, 3, np.inf]))
    return storage, net, Prices(buy, sell, random.choice([0, 0.02])), rules
