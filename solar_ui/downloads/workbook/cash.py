"""The cash flow sheets, whose formulas mirror `finance.cashflow` and `finance.metrics`.

Payback is interpolated within a month and discounting may be monthly, so the calculation is on the
Months sheet and the Years sheet only summarises it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from solar_core.arrays import Floats
from solar_core.scenario import Scenario
from solar_core.studies.payback import MonthlyCash, yearly_table
from solar_ui.downloads.workbook.cells import HEADING, MONEY, WHOLE, Cell, Formula, Sheet

RATE_CELL = "Summary!$B$5"
FIRST_ROW = 3
NET, TOTAL, PRESENT = "Net cash", "Running total", "Net cash in today's money"
PAID_BACK, BROKEN_EVEN = "Ahead for good by (years)", "Broken even by (years)"
_FACTOR, _OWED = "Discount factor", "Loan still owed"
_PRESENT_TOTAL = "Running total in today's money"
_POSITION, _UNBORROWED = "The same, less the loan owed", "The same, leaving out the loan"
# Rounding must not make a balance of exactly zero look negative.
_TOLERANCE = 1e-7
_FORMATS = {"Month": "0", "Year": "0", _FACTOR: "0.0000", "Solar output (kWh)": WHOLE}


@dataclass(frozen=True)
class Columns:
    """The layout of a sheet: its name, its column headings in order and its number of data rows."""

    sheet: str
    names: Sequence[str]
    count: int

    def letter(self, name: str) -> str:
        return str(xl_col_to_name(self.names.index(name)))

    def span(self, name: str, first: int = 0, last: int | None = None) -> str:
        """Return an absolute reference to a column's data rows `first` to `last` (from 0)."""
        letter, last = self.letter(name), self.count - 1 if last is None else last
        return f"{self.sheet}!${letter}${FIRST_ROW + first}:${letter}${FIRST_ROW + last}"


def month_columns(cash: MonthlyCash) -> Columns:
    """Return the layout of the Months sheet, which has extra columns if there is a loan."""
    worked = [NET, TOTAL, PAID_BACK, _FACTOR, PRESENT, _PRESENT_TOTAL]
    loan = [_OWED, _POSITION, _UNBORROWED] * ("Loan" in cash.lines)
    names = ["Month", "Year", *cash.lines, *worked, *loan, BROKEN_EVEN]
    return Columns("Months", names, cash.discount.size)


def write_months(book: Workbook, cash: MonthlyCash, scenario: Scenario) -> None:
    """Write the Months sheet: the cash flows as editable values, and formulas derived from them."""
    at, month = month_columns(cash), np.arange(cash.discount.size)

    def formulas(text: str, values: Sequence[float | str] | Floats, first: str = "") -> list[Cell]:
        """Return a column of formulas made from the template `text`, with their cached `values`.

        In the template, [name] is that column's cell in this row, [name-] is the cell above it, and
        [name:] is the range from this row to the last. `first`, if given, is the first row's
        template.
        """
        cells: list[Cell] = []
        for index, value in enumerate(values):
            row, filled = FIRST_ROW + index, text if index else first or text
            for name in at.names:
                letter = at.letter(name)
                filled = (
                    filled.replace(f"[{name}]", f"{letter}{row}")
                    .replace(f"[{name}-]", f"{letter}{row - 1}")
                    .replace(f"[{name}:]", f"{letter}{row}:{letter}${FIRST_ROW + at.count - 1}")
                )
            cells.append(Formula(filled, value))
        return cells

    def running(name: str, step: str, values: Floats) -> list[Cell]:
        return formulas(f"[{name}-]+{step}", np.cumsum(values), step)

    def crossing(name: str, worst: str, level: Floats, worst_ahead: Floats) -> list[Cell]:
        """Return formulas for the time, in years, at which the balance `name` rose through zero.

        A cell is blank while `worst`, the lowest balance from that month on, is negative.
        """
        now, before = f"[{name}]", f"[{name}-]"
        early = f"IF({before}<MIN(0,{now}),MAX(0,{now}/({now}-{before})),0)"
        is_safe = f"{worst}>=-{_TOLERANCE:.7f}"
        return formulas(
            f'IF({is_safe},([Month]-{early})/12,"")',
            _crossing_years(level, worst_ahead),
            f'IF({is_safe},0,"")',
        )

    lines, net = list(cash.lines), np.sum(list(cash.lines.values()), axis=0)
    total, present = np.cumsum(net), net * cash.discount
    is_monthly = scenario.finance.discounting == "monthly"
    factor = f"1/(1+{RATE_CELL}/12)^[Month]" if is_monthly else f"1/(1+{RATE_CELL})^[Year]"
    columns: dict[str, Sequence[Cell]] = {
        "Month": month.tolist(),
        "Year": np.ceil(month / 12).tolist(),
        **{name: line.tolist() for name, line in cash.lines.items()},
        NET: formulas(f"SUM([{lines[0]}]:[{lines[-1]}])", net),
        TOTAL: running(TOTAL, f"[{NET}]", net),
        PAID_BACK: crossing(TOTAL, f"MIN([{TOTAL}:])", total, _lowest_ahead(total)),
        _FACTOR: formulas(factor, cash.discount),
        PRESENT: formulas(f"[{NET}]*[{_FACTOR}]", present),
        _PRESENT_TOTAL: running(_PRESENT_TOTAL, f"[{PRESENT}]", present),
    }
    position = np.cumsum(present) - cash.loan_balance * cash.discount
    # To break even, the owner must be able to repay the loan that month and then stay ahead.
    if "Loan" in cash.lines:
        unborrowed = (net - cash.lines["Loan"]) * cash.discount
        fall = _lowest_ahead(np.cumsum(unborrowed)) - np.cumsum(unborrowed)
        worst = f"[{_POSITION}]+MIN([{_UNBORROWED}:])-[{_UNBORROWED}]"
        columns |= {
            _OWED: cash.loan_balance.tolist(),
            _POSITION: formulas(f"[{_PRESENT_TOTAL}]-[{_OWED}]*[{_FACTOR}]", position),
            _UNBORROWED: running(_UNBORROWED, f"([{NET}]-[Loan])*[{_FACTOR}]", unborrowed),
            BROKEN_EVEN: crossing(_POSITION, worst, position, position + fall),
        }
    else:
        worst = f"MIN([{_PRESENT_TOTAL}:])"
        columns[BROKEN_EVEN] = crossing(_PRESENT_TOTAL, worst, position, _lowest_ahead(position))
    about = (
        f"Cash by month, in {scenario.currency.code}. Month 0 is the day of purchase, and money "
        "coming in is positive. Change a figure in blue, and the years and the summary follow."
    )
    _write(book, at.sheet, about, {name: columns[name] for name in at.names}, [*lines, _OWED])


def write_years(book: Workbook, months: Columns, scenario: Scenario) -> Columns:
    """Write the Years sheet, whose cash flows refer to the Months sheet, and return its layout."""
    table = yearly_table(scenario)
    columns: dict[str, Sequence[Cell]] = {}
    for name, values in table.items():
        if name == "Year" or name not in months.names:
            columns[name] = values.tolist()
        elif name in (TOTAL, _PRESENT_TOTAL, _OWED):
            columns[name] = [
                Formula(f"{months.sheet}!{months.letter(name)}{FIRST_ROW + 12 * year}", value)
                for year, value in enumerate(values)
            ]
        else:
            columns[name] = [
                Formula(f"SUM({months.span(name, max(12 * year - 11, 0), 12 * year)})", value)
                for year, value in enumerate(values)
            ]
    about = (
        f"Cash by year, in {scenario.currency.code}. Year 0 is the day of purchase. The cash is "
        "summed from the Months sheet, so change it there."
    )
    _write(book, "Years", about, columns)
    return Columns("Years", list(table), table["Year"].size)


def _write(
    book: Workbook,
    name: str,
    about: str,
    columns: Mapping[str, Sequence[Cell]],
    editable: Sequence[str] = (),
) -> None:
    sheet = Sheet(book, name, [7 if each in ("Month", "Year") else 14 for each in columns])
    sheet.row(1, [about], italic=True)
    sheet.row(2, columns, align="right", **HEADING)
    sheet.cells.set_row(1, 46)
    sheet.cells.freeze_panes(2, 1)
    for index, (heading, cells) in enumerate(columns.items()):
        ink = "#1F4FBF" if heading in editable else "#000000"
        form = _FORMATS.get(heading, MONEY)
        sheet.column(index, FIRST_ROW, cells, num_format=form, font_color=ink)


def _lowest_ahead(level: Floats) -> Floats:
    return np.minimum.accumulate(level[::-1])[::-1]


def _crossing_years(level: Floats, worst_ahead: Floats) -> list[float | str]:
    years: list[float | str] = []
    for month, (before, now) in enumerate(zip(np.r_[0, level[:-1]], level, strict=True)):
        early = max(0, now / (now - before)) if before < min(0, now) else 0
        years.append((month - early) / 12 if worst_ahead[month] >= -_TOLERANCE else "")
    return years
