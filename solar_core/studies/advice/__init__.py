"""The advice study: the best size, battery and plan to buy, and a comparison of quotes."""

from solar_core.home.inputs.quotes import QUOTES, TERMS
from solar_core.studies.advice.options import Choice, Option
from solar_core.studies.advice.result import AdviceResult, value_by_size

__all__ = ["QUOTES", "TERMS", "AdviceResult", "Choice", "Option", "value_by_size"]
