"""LibreOffice Calc recalculates the workbook. The expected figures are those of `payback()`."""

import io
import re
import shutil
import subprocess
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from solar_core import payback
from solar_ui.downloads.workbook import to_xlsx
from tests.support.homes import scenario

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")

HOME, NEW_RATE = "california-2026", 0.085
SCENARIOS = {
    "cash": scenario(HOME),
    "loan": scenario(HOME, finance__method="loan", loan__share=0.8),
    "lease": scenario(HOME, finance__method="lease", lease__monthly=60, lease__prepaid=4000),
    "never": scenario(HOME, cost__per_watt=15),
}


def edited(xlsx, rate):
    """Return the workbook with `rate` in its discount rate cell, and no formula's stored result.

    LibreOffice may show stored results as they are, but it has to calculate missing ones.
    """
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name))
            assert b"</f><v" not in part
            if name == "xl/worksheets/sheet1.xml":
                part, count = re.subn(rb'(<c r="B5"[^>]*><v>)[^<]*', rb"\g<1>%r" % rate, part)
                assert count == 1
            new.writestr(name, part)
    return file.getvalue()


def recalculated(books, folder):
    """Return each workbook's net value, payback and breakeven, from one run of LibreOffice."""
    for name, xlsx in books.items():
        (folder / f"{name}.xlsx").write_bytes(xlsx)
    # With a profile of its own, it cannot hand the work to a LibreOffice that is already open.
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    files = [f"{name}.xlsx" for name in books]
    subprocess.run([*command, *files], cwd=folder, check=True, capture_output=True, timeout=180)
    found = {}
    for name in books:
        book = CalamineWorkbook.from_path(folder / "out" / f"{name}.xlsx")
        found[name] = [row[1] for row in book.get_sheet_by_name("Summary").to_python()[5:8]]
    return found


def test_libreoffice_gives_our_figures_at_two_discount_rates(tmp_path):
    """Only the order of additions differs, and LibreOffice writes 15 digits."""
    books, expected = {}, {}
    for name, chosen in SCENARIOS.items():
        xlsx = to_xlsx(chosen)
        for case, rate in ((name, chosen.finance.discount_rate), (f"{name}-changed", NEW_RATE)):
            result = payback(chosen.with_values({"finance.discount_rate": rate}))
            years = (result.payback_years, result.breakeven_years)
            books[case] = edited(xlsx, rate)
            expected[case] = [result.npv, *("never" if each is None else each for each in years)]
        assert expected[name][0] != pytest.approx(expected[f"{name}-changed"][0])
    assert expected["never"][1:] == ["never", "never"]
    assert expected["lease"][1] > 0  # the prepayment has to be earned back
    assert recalculated(books, tmp_path) == {
        case: pytest.approx(figures, abs=1e-7) for case, figures in expected.items()
    }
