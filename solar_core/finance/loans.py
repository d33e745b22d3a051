"""A fixed-rate loan, per unit borrowed."""

import numpy as np

from solar_core.arrays import Floats
from solar_core.finance.terms import Loan


def annuity_payment(rate: float, count: int) -> float:
    """The payment that repays 1 in `count` periods: r / (1 - (1 + r)^-n), or 1/n at zero interest."""
    return rate / float(-np.expm1(-count * np.log1p(rate))) if rate > 1e-12 else 1 / count


def loan_schedule(loan: Loan, months: int) -> tuple[Floats, Floats]:
    """Payments and the balance after them, for months 0 to `months`.

    What is still owed at the early payoff, or when the system's life ends, is paid then.
    """
    every = 1 if loan.payments == "monthly" else 12
    rate, count = loan.rate * every / 12, loan.years * 12 // every
    month = np.arange(months + 1)
    made = np.minimum(month // every, count)
    payment = annuity_payment(rate, count)
    # The balance is the present value of the payments to come, plus interest since the last one.
    to_come = np.r_[0, np.cumsum((1 + rate) ** -np.arange(1.0, count + 1))][count - made]
    balance = payment * to_come * (1 + rate * (month % every) / every)
    payments = payment * np.diff(made, prepend=0)

    last = min(months, 12 * (loan.payoff_year or loan.years))
    payments[last] += balance[last]
    payments[last + 1 :] = 0
    balance[last:] = 0
    return payments, balance
