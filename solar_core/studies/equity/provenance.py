"""Where the equity study's figures come from."""

from solar_core.provenance import Provenance

MODEL_ORIGINS = (
    Provenance(
        "Output and exports",
        "modelled",
        "A typical home and south-facing panels at the nearest bundled weather site.",
    ),
    Provenance(
        "Retail prices",
        "published",
        "EIA state averages for 2006, 2015 and 2023, with straight lines between.",
    ),
    Provenance("Wholesale price", "assumed", "One price for every state and hour."),
    Provenance(
        "CO₂ and air damages",
        "published",
        "Marginal rates by state for 2018 (Carnegie Mellon CEDM), for all years.",
    ),
)
LEDGER_ORIGIN = Provenance(
    "Ten states' ledger", "published", "Vaishnav, Horner and Azevedo (2017), Table 1, re-priced."
)
AGGREGATE_ORIGINS = (
    Provenance(
        "Capacity",
        "published",
        "EIA's estimates of solar under 1 MW by state (Form 861M), December 2015 to August 2026; "
        "preliminary from 2025, with straight lines across gaps.",
    ),
    Provenance(
        "Systems",
        "modelled",
        "Spread around Berkeley Lab's national median sizes, at its median prices: homes' for "
        "2016-2020 and 2024, others' for 2016-2018, straight between and level after. No rebates.",
    ),
)
