"""The workbook's formulas are recalculated by IronCalc, and its stored values read by Calamine."""

import io
import json
import re
import zipfile

import ironcalc
import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from solar_core import payback
from solar_core.scenario import KEYS
from solar_ui.downloads.workbook import to_xlsx
from solar_ui.downloads.workbook.cells import Sheet
from tests.readers.test_urdb import RATE
from tests.support.homes import block_home, file_of, scenario
from tests.support.pages import run_page

HOME = "california-2026"
SCENARIOS = {
    "cash": scenario(HOME),
    "loan": scenario(HOME, finance__method="loan", loan__share=0.8),
    "loan paid off early": scenario(HOME, finance__method="loan", loan__payoff_year=6),
    "lease": scenario(HOME, finance__method="lease", lease__monthly=140),
    "ppa": scenario(HOME, finance__method="ppa"),
    "battery": scenario(HOME, battery__kwh=10),
    "never": scenario(HOME, cost__per_watt=15),
    "ahead, behind and ahead": scenario(HOME, cost__inverter_year=14, cost__inverter_fixed=12000),
    "monthly discounting": scenario(HOME, finance__discounting="monthly"),
    "credits and payments": scenario(
        HOME,
        incentive__tax_credit=0.3,
        incentive__state_credit=0.2,
        incentive__production_rate=0.03,
    ),
    "no system": scenario(HOME, pv__kw=0),
    "euros": scenario("lamonaca-dublin"),
}


def stored(xlsx):
    book = CalamineWorkbook.from_filelike(io.BytesIO(xlsx))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture
def opened(tmp_path):
    def open_without_stored_values(xlsx):
        with (
            zipfile.ZipFile(io.BytesIO(xlsx)) as old,
            zipfile.ZipFile(tmp_path / "book.xlsx", "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f><v>-1</v>", old.read(name)))
        return ironcalc.load_from_xlsx(str(tmp_path / "book.xlsx"))

    return open_without_stored_values


def figures(model):
    model.evaluate()
    return [model.get_cell_value_by_ref(f"Summary!B{row}") for row in (6, 7, 8)]


def ours(chosen):
    result = payback(chosen)
    years = (result.payback_years, result.breakeven_years)
    # Only the order of additions differs.
    return pytest.approx([result.npv, *("never" if y is None else y for y in years)], abs=1e-7)


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_formulas_give_our_figures_at_any_discount_rate(name, opened):
    chosen = SCENARIOS[name]
    model = opened(to_xlsx(chosen))
    assert figures(model) == ours(chosen)
    model.update_cell_with_number(0, 5, 2, 0.085)
    assert figures(model) == ours(chosen.with_values({"finance.discount_rate": 0.085}))


def test_the_scenarios_hold_the_hard_cases():
    assert payback(SCENARIOS["never"]).payback_years is None
    assert "last crossing" in " ".join(payback(SCENARIOS["ahead, behind and ahead"]).notes)


@pytest.mark.parametrize("name", ["loan", "battery", "never"])
def test_every_stored_value_is_what_its_formula_gives(name, opened):
    xlsx = to_xlsx(SCENARIOS[name])
    model = opened(xlsx)
    model.evaluate()
    for sheet, rows in enumerate(stored(xlsx).values()):
        for row, cells in enumerate(rows, 1):
            found = [model.get_cell_value(sheet, row, n + 1) for n in range(len(cells))]
            assert ["" if c is None else c for c in found] == pytest.approx(cells, abs=1e-7)


def test_the_figures_follow_the_cash_cells(opened):
    """By hand: 1,250 paid and 100 saved a month for two years is level after 12.5 months."""
    xlsx = to_xlsx(scenario(HOME, finance__years=2, finance__discount_rate=0.1))
    model, headings = opened(xlsx), stored(xlsx)["Months"][1]
    for column, name in enumerate(headings[2 : headings.index("Net cash")], 3):
        for month in range(25):
            cash = {"Purchase": -1250 * (month == 0), "Bill savings": 100 * (month > 0)}
            model.update_cell_with_number(4, 3 + month, column, cash.get(name, 0))
    npv, payback_years, breakeven_years = figures(model)
    assert npv == pytest.approx(-1250 + 1200 / 1.1 + 1200 / 1.21)
    assert payback_years == pytest.approx(12.5 / 12)
    assert breakeven_years == pytest.approx(1 + (1250 - 1200 / 1.1) / (1200 / 1.21))
    net = stored(xlsx)["Years"][1].index("Net cash") + 1
    assert [model.get_cell_value(1, row, net) for row in (3, 4, 5)] == [-1250, 1200, 1200]


def test_the_bills_are_itemised():
    """By hand: 1 kW for January's 744 hours at 20¢, and $10 a month."""
    rows = stored(to_xlsx(block_home(tariff__rate=0.2, tariff__fixed_monthly=10)))["Bills"]
    titles = [row[0] for row in rows]
    without = {row[0]: row for row in rows[: titles.index("With solar")]}
    assert [without[item][1] for item in ("Energy", "Fixed", "Total")] == [148.8, 10, 158.8]
    assert without["Total"][13] == pytest.approx(8760 * 0.2 + 120)
    assert rows[-1][0] == "Total"
    assert rows[-1][13] < without["Total"][13]


def test_every_input_is_listed_with_the_changed_ones_first():
    rows = stored(to_xlsx(scenario(HOME, loan__rate=0.0625)))["Inputs"][2:]
    assert rows[0] == ["Loan interest", 6.25, "%", "Entered by the user.", "loan.rate"]
    assert sorted(row[4] for row in rows) == sorted(KEYS)
    assert [row[4] for row in rows if row[1] == "" or not row[3]] == []


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "http://example.org", "<r>&</r>"])
def test_a_users_text_is_never_a_formula_or_a_link(name):
    chosen = scenario(tariff__file=file_of(json.dumps(RATE | {"name": name})))
    xlsx = to_xlsx(chosen)
    assert any(name in str(cell) for row in stored(xlsx)["Summary"] for cell in row)
    with zipfile.ZipFile(io.BytesIO(xlsx)) as parts:
        sheets = "".join(parts.read(n).decode() for n in parts.namelist() if "worksheets/" in n)
    assert "1+1" not in sheets
    assert "hyperlink" not in sheets


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "<r><t>x</t></r>"])
def test_a_cell_that_is_all_text_stays_text(text):
    with Workbook(file := io.BytesIO()) as book:
        Sheet(book, "A", []).row(1, [text])
    assert stored(file.getvalue()) == {"A": [[text]]}


@pytest.mark.parametrize(("page", "is_offered"), [("Payback", True), ("Method", False)])
def test_it_is_offered_on_pages_about_a_home(page, is_offered):
    labels = [button.proto.label for button in run_page(page).get("download_button")]
    assert ("Download a workbook" in labels) == is_offered
