"""The five papers of the Studies page, and what each section has in common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

import streamlit as st

from solar_core.scenario import Scenario, load_preset, presets
from solar_ui.inputs import viewing
from solar_ui.page import shell
from solar_ui.views import battery_study, equity_study, payback_studies, sizing_study


@dataclass(frozen=True)
class Paper:
    """A published study, with the functions that present it on the Studies page."""

    name: str
    question: str
    citation: str
    # The URL path of the page that asks the paper's question, and the preset with its inputs.
    page: str
    preset: str
    # The headline and the lead chart use only the paper's inputs, not the visitor's scenario.
    verdict: Callable[[], str]
    picture: Callable[[], None]
    details: Callable[[Scenario], None]
    # This says what the dashboard shows for the linked scenario, and why if it is not the headline.
    in_dashboard: Callable[[Scenario], str]
    # These inputs turn the preset into the headline's case.
    case: Mapping[str, float] = field(default_factory=dict)


# The keys are the names that appear in URLs.
PAPERS = {
    "sizing-study": Paper(
        "Sizing",
        "If a utility pays less than retail for exported power, how far can that price fall before "
        "investors put up fewer panels? Three houses in each of Los Angeles, Las Vegas and Honolulu.",
        "Comello and Reichelstein (2016), Cost Competitiveness of Residential Solar PV: The Impact "
        "of Net Metering Restrictions. Stanford Graduate School of Business.",
        "sizing",
        sizing_study.PRESET,
        sizing_study.verdict,
        sizing_study.picture,
        sizing_study.details,
        sizing_study.in_dashboard,
        sizing_study.CASE,
    ),
    "ireland-study": Paper(
        "Payback in Ireland",
        "Can panels pay for themselves under Dublin's clouds, and which kind of support helps most: "
        "net metering, a feed-in tariff, a grant or a cheap loan?",
        "La Monaca and Ryan (2016), Solar PV where the sun doesn't shine. University College "
        "Dublin, working paper 16/19.",
        "payback",
        "lamonaca-dublin",
        payback_studies.ireland_verdict,
        payback_studies.ireland_picture,
        lambda _: payback_studies.ireland_view(),
        payback_studies.ireland_in_dashboard,
    ),
    "nevada-study": Paper(
        "Payback in Nevada",
        "Does a house in Sparks break even sooner on time-of-use prices than on a flat plan, and "
        "how much do the roof's direction and the clock change matter?",
        "Hoshen (2023), The Impact of Time-of-Use Electricity Rate Plans on Solar Array "
        "Installation Breakeven Period. Open Journal of Business and Management 11, 1402-1416, "
        "doi:10.4236/ojbm.2023.114077.",
        "payback",
        "hoshen-sparks",
        payback_studies.nevada_verdict,
        payback_studies.nevada_picture,
        lambda _: payback_studies.nevada_view(),
        payback_studies.nevada_in_dashboard,
        payback_studies.NEVADA_CASE,
    ),
    "battery-study": Paper(
        "Batteries",
        "A battery that only stores spare solar cuts its owner's bill. Does the grid gain anything "
        "from it, and which prices and rules would make it more useful?",
        "Forrester, Barbose and Miller (2022), Grid Value of Residential Battery Storage When "
        "Operated for Solar Self-Consumption. doi:10.1016/j.isci.2022.104714.",
        "battery",
        battery_study.PRESET,
        battery_study.verdict,
        battery_study.picture,
        battery_study.details,
        battery_study.in_dashboard,
    ),
    "equity-study": Paper(
        "Subsidies",
        "Did the US solar systems built up to 2015 repay their owners, did cleaner air and less "
        "CO₂ repay the public's subsidies, and who received that money?",
        "Vaishnav, Horner and Azevedo (2017), Was it worthwhile? Where have the benefits of rooftop "
        "solar photovoltaic generation exceeded the cost? Carnegie Mellon University.",
        "equity",
        "vaishnav-2015",
        equity_study.verdict,
        equity_study.picture,
        equity_study.details,
        equity_study.in_dashboard,
    ),
}


def chosen_paper() -> Paper:
    """Draw the study selector and return the chosen paper."""
    names = {slug: paper.name for slug, paper in PAPERS.items()}
    return PAPERS[viewing.section("Study", names)]


def picture_and_question(paper: Paper) -> None:
    """Draw the paper's lead chart beside its question, citation and link to the dashboard."""
    picture, question = st.columns([2, 1], gap="medium")
    with picture:
        paper.picture()
    with question, st.container(border=True, gap="xsmall"):
        shell.finding("The paper's question")
        shell.paragraph(paper.question)
        shell.caption(paper.citation)
        # A new browser tab is a new session that reads its scenario from the link, so this session
        # keeps its own.
        st.link_button(
            "Open this in the dashboard",
            f"{paper.page}?{urlencode({'preset': paper.preset, **paper.case})}",
            type="primary",
        )
        shell.caption(paper.in_dashboard(load_preset(paper.preset).with_values(paper.case)))
        shell.caption(
            f"Opens {paper.page.capitalize()} in a new tab, starting from "
            f"“{presets()[paper.preset].name}”. Your own scenario stays in this one."
        )
