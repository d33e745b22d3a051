"""The report: a record of what a page shows, and the printable document made from it."""

from solar_ui.downloads.report.document import to_html
from solar_ui.downloads.report.record import Block, Part, add, begin, blocks, parts, start

__all__ = ["Block", "Part", "add", "begin", "blocks", "parts", "start", "to_html"]
