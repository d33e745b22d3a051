"""A home's cash flows, bills and inputs as a spreadsheet whose results are live formulas."""

from solar_ui.downloads.workbook.book import to_xlsx

__all__ = ["to_xlsx"]
