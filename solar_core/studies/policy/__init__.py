"""The policy lab: two sets of rules, judged by all the studies at once."""

from solar_core.studies.policy.rules import REFORMS, homes_under
from solar_core.studies.policy.scorecard import (
    Score,
    lowest_export_rate,
    lowest_grant_share,
    peak_ratio,
    score,
    sources,
    trade_off_curve,
    verdict,
)

__all__ = [
    "REFORMS",
    "Score",
    "homes_under",
    "lowest_export_rate",
    "lowest_grant_share",
    "peak_ratio",
    "score",
    "sources",
    "trade_off_curve",
    "verdict",
]
