"""Reports of real pages, and of a page that is far too full."""

from solar_core.present import Figure
from solar_ui.charts import base
from solar_ui.downloads import report
from solar_ui.page import markup
from tests.support.homes import scenario

WORDS = "Windows Mean Much, but a little summer sun still pays $1,234 of the bill. "


def report_of(name, page):
    state = page.session_state
    return report.to_html(
        name, state["report"], state["report_parts"], state["scenario"], state["shown_views"]
    )


def crowded_report(page="Payback", length=1, **values):
    """Every kind of block, six times over, with `length` sentences in each text."""
    text = WORDS * length
    facts = markup.facts({"Chance that it loses money": text, "Size": "4 kW"})
    card = f"<div>{markup.finding(WORDS[:30])}{facts}</div>"
    lines = [base.line([0, 1], [0, n], WORDS[: 9 * n], base.SOLAR, "") for n in range(1, 7)]
    blocks = [markup.answer(f"The answer. {text}") + markup.figures([Figure("A", "$1", text)] * 4)]
    for number in range(6):
        blocks += [
            markup.finding(f"Chart {number}"),
            base.figure(lines, {}, {}, showlegend=True),
            markup.paragraph(text, "aside"),
            markup.finding(f"Options {number}"),
            f'<div class="options">{card * 3}</div>',
            markup.paragraph(text),
            facts,
            markup.table(
                {"Item": ["Net metering", text], **{f"M{n}": ["1.5"] * 2 for n in range(6)}}
            ),
        ]
    blocks.append(markup.paragraph(f"The warning. {text}", "note"))
    parts = [report.Part("sources", "", len(blocks))]
    blocks.append(markup.finding("Sources") + markup.table({"A": ["Sun"], "B": [text]}, True))
    return report.to_html(page, blocks, parts, scenario("california-2026", **values))
