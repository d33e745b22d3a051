"""Where the equity study's figures come from."""

from solar_core.home.location.place import Origin

MODEL_ORIGINS = (
    Origin(
        "Output and exports",
        "modelled",
        "A typical home and south-facing panels at the nearest bundled weather site.",
    ),
    Origin(
        "Retail prices",
        "published",
        "EIA state averages for 2006, 2015 and 2023, with straight lines between.",
    ),
    Origin("Wholesale price", "assumed", "One price for every state and hour."),
    Origin(
        "CO₂ and air damages",
        "published",
        "Marginal rates by state for 2018 (Carnegie Mellon CEDM), for all years.",
    ),
)
LEDGER_ORIGIN = Origin(
    "Ten states' ledger", "published", "Vaishnav, Horner and Azevedo (2017), Table 1, re-priced."
)
AGGREGATE_ORIGINS = (
    Origin(
        "Capacity",
        "published",
        "EIA's estimates of solar under 1 MW by state (Form 861M), December 2015 to August 2026; "
        "preliminary from 2025, with straight lines across gaps.",
    ),
    Origin(
        "Systems",
        "modelled",
        "Spread around Berkeley Lab's national median sizes, at its median prices: homes' for "
        "2016-2020 and 2024, others' for 2016-2018, straight between and level after. No rebates.",
    ),
)
