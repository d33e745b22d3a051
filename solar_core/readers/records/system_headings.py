"""Mapping the columns of a table of installed systems to fields, by their headings."""

import re

from solar_core.readers.parsing.choices import NO_COLUMN, AnswerNeeded, Log, Question
from solar_core.readers.parsing.text import Rows

# Each field has a label, and a pattern for its heading in lower case without spaces or punctuation.
FIELDS = {
    "size": (
        "Size (kW)",
        r"(pv)?systemsize(dc|kw|indcstckw)?|sizekw|totalnameplatekwdc|(capacity|dc)?kw(dc)?",
    ),
    "price": ("Price", r"totalinstalled(price|cost)|(project|total|installed|system)?(cost|price)"),
    "rebate": (
        "Rebate or grant",
        r"rebateorgrant|upfrontcashincentive|totalnyserdaincentive|rebates?|grant|incentive",
    ),
    "date": (
        "Date or year",
        r"install(ation)?(date|year)|(date|year)(installed|completed)|ptodateorproxy|year|date",
    ),
    "zip": ("ZIP code", r"zip(code)?|hostcustomerzip4?|postalcode"),
    "state": ("State", r"state"),
    "county": ("County", r"county"),
    "segment": ("Customer type", r"customersegment|installtype|sector|segment"),
    "status": ("Project status", r"projectstatus"),
    "owner": ("Third-party owned", r"x?(third|3rd)partyowned(10)?"),
    "battery": ("Battery (kWh)", r"battery(rated)?(capacity|size)kwh"),
}
_OTHER_SUBSIDIES = re.compile(r"(performancebasedincentive|feedintariff)annualpayment")
_NEEDED = ("size", "price", "date")


def is_systems(rows: Rows) -> bool:
    """Return whether one of the first rows has headings for size, price, and ZIP code or state."""
    return any(
        {"size", "price"} <= set(found := _known(row)) and found.keys() & {"zip", "state"}
        for row in rows[:30]
    )


def squeezed(text: str) -> str:
    """Return text in lower case, keeping only its ASCII letters and digits."""
    return re.sub(r"[^a-z0-9]", "", text[:200].lower())


def _known(names: list[str]) -> dict[str, int]:
    """Return the column index of each recognised field.

    If several headings fit a field, the longest is taken as the most specific.
    """
    shortest_first = sorted(
        ((squeezed(name), index) for index, name in enumerate(names)),
        key=lambda pair: len(pair[0]),
    )
    return {
        field: index
        for field, (_, pattern) in FIELDS.items()
        for name, index in shortest_first
        if re.fullmatch(pattern, name)
    }


def mapped_columns(names: list[str], log: Log, has_state: bool) -> dict[str, int]:
    """Return the column index of each field, from the user's options or else the headings.

    `AnswerNeeded` is raised if no column gives the size, price, date or place.
    """
    known, choices = _known(names), [NO_COLUMN, *filter(None, names)]
    chosen = {
        field: log.ask(field, label, choices, names[known[field]] if field in known else NO_COLUMN)
        for field, (label, _) in FIELDS.items()
    }
    columns = {field: names.index(name) for field, name in chosen.items() if name != NO_COLUMN}
    missing = [field for field in _NEEDED if field not in columns] + ["zip or state"] * (
        not (has_state or columns.keys() & {"zip", "state"})
    )
    if missing:
        questions: list[Question] = list(log.questions.values())
        raise AnswerNeeded(
            f"no column was found for {', '.join(missing)}. Name it with an option, such as "
            f"{missing[0].split()[0]}=HEADING.",
            questions,
        )
    if any(_OTHER_SUBSIDIES.fullmatch(squeezed(name)) for name in names):
        log.warn("Not applied: its yearly performance-based incentives and feed-in payments.")
    if "rebate" not in columns:
        log.warn(
            "It has no column of rebates. Set equity.missing_rebate to zero if there were none."
        )
    return columns
