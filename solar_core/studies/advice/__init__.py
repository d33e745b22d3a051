"""The advice study: the best size, battery and plan to buy, and a comparison of quotes."""

from solar_core.home.quotes import QUOTES, TERMS, is_complete, own_system_as_quote, quote_name
from solar_core.studies.advice.options import Choice, Option
from solar_core.studies.advice.quote_check import (
    QuoteCheck,
    break_even_price,
    highest_price,
    npv_by_price,
    price_in_words,
)
from solar_core.studies.advice.result import AdviceResult, value_by_size

__all__ = [
    "QUOTES",
    "TERMS",
    "AdviceResult",
    "Choice",
    "Option",
    "QuoteCheck",
    "break_even_price",
    "highest_price",
    "is_complete",
    "npv_by_price",
    "own_system_as_quote",
    "price_in_words",
    "quote_name",
    "value_by_size",
]
