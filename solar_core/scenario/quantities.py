"""Parsing of numbers as people type them: `5%`, `$18,000`, `6,5`, `12 kW`, `8¢`."""

import re
from unicodedata import normalize

from solar_core.describe import FRACTION, MONEY, PER_KWH, About
from solar_core.errors import InputError, quoted

_SYMBOL = r"(?:us|a|c|nz)?\$|[€£]|usd|eur|gbp|dollars?|euros?"
_TYPED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<symbol>{_SYMBOL})? ?(?P<late_sign>-?)"
    r"(?P<digits>(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d{1,3})?) ?(?P<unit>.*)"
)
_CURRENCY = re.compile(rf"^(?:{_SYMBOL})(?![a-z]) ?")
_PERIOD = re.compile(r" ?(?:/|per |a |each ) ?(?:(?P<month>mo(?:nth)?)|y(?:ea)?r)$")
_CENTS = r"(?:¢|c|ct|cents?|p|pence)"
_PER = r" ?(?:/|per) ?"
# For each unit of a key, this maps the suffixes that may follow a number to conversion factors.
_SPELLINGS: dict[str, dict[str, float]] = {
    FRACTION: {r"%|percent|pct": 0.01},
    PER_KWH: {rf"{_CENTS}(?:{_PER}kwh)?": 0.01, rf"{_PER}kwh": 1, rf"{_PER}mwh": 0.001},
    MONEY: {"k": 1000},
    f"{MONEY} per W": {rf"{_PER}(?:wp?|watt)": 1, rf"{_PER}kwp?": 0.001},
    "kW": {r"kwp?(?: ?dc)?|kilowatts?": 1, r"wp?|watts?": 0.001},
    "kWh": {r"kwh|kilowatt.?hours?": 1, "wh": 0.001, "mwh": 1000},
    "kWh per kW": {rf"kwh(?:{_PER}kwp?)?": 1},
    "m²": {r"m2|sq\.? ?m": 1, r"ft2|sq\.? ?ft\.?|square feet": 0.09290304},
    "degrees": {r"°|deg(?:rees?)?": 1},
    "years": {r"y|yrs?|years?": 1},
    "hours": {r"h|hrs?|hours?": 1},
    "": {"x|×": 1},  # noqa: RUF001
}
_COULD_BE_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def typed_number(text: str, name: str, about: About, bare_scale: float = 1.0) -> float | None:
    """Parse text into a value in the key's own unit, or return None if it is not a number.

    A number with no unit or symbol is multiplied by `bare_scale`.
    """
    plain = " ".join(
        normalize("NFKC", text[:80]).lower().replace("\u2212", "-").replace("\u2019", "'").split()
    )
    match = _TYPED.fullmatch(plain)
    if match is None:
        return None
    unit = _CURRENCY.sub("", match["unit"])
    has_symbol = bool(match["symbol"]) or unit != match["unit"]
    if has_symbol and MONEY not in about.unit and about.unit != PER_KWH:
        raise InputError(f"{quoted(text)} is an amount of money, and this is not.")
    number = _digits(
        match["digits"].strip(), about, is_dressed=has_symbol or bool(unit), text=plain
    )
    if number is None:
        return None
    scale = _scale(unit, name, about) if unit else 1.0 if has_symbol else bare_scale
    sign = -1 if "-" in (match["sign"], match["late_sign"]) else 1
    return float(f"{sign * number * scale:.12g}")


def typed_numbers(text: str) -> list[float] | None:
    """Parse a pasted row or column, or numbers between semicolons or spaces; else return None."""
    items = re.split(r"\s*;\s*|,?\s+", text.strip("[] ;,\n\t"))
    numbers = [_digits(item.lstrip("-"), _IN_A_LIST, False, item) for item in items]
    if None in numbers:
        return None
    return [
        (number or 0) * (-1 if item[0] == "-" else 1)
        for item, number in zip(items, numbers, strict=True)
    ]


_IN_A_LIST = About("", step=10)


def _scale(unit: str, name: str, about: About) -> float:
    if period := _PERIOD.search(unit):
        is_monthly = "month" in name
        if bool(period["month"]) != is_monthly:
            raise InputError(f"it is not {'a yearly' if is_monthly else 'a monthly'} amount.")
        unit = unit[: period.start()]
    per = re.fullmatch(rf"{_PER}(kwh?)", unit)
    if not unit or (
        per and about.unit == MONEY and re.search(rf"per_{per[1]}(?!h)|capacity", name)
    ):
        return 1.0
    for pattern, scale in _SPELLINGS.get(about.unit, {}).items():
        if re.fullmatch(pattern, unit):
            return scale
    wanted = {FRACTION: "a share, such as 5%", PER_KWH: "a price per kWh", "": "a plain number"}
    raise InputError(f"it is {wanted.get(about.unit, f'in {about.unit}')}, not in {quoted(unit)}.")


def _digits(digits: str, about: About, is_dressed: bool, text: str) -> float | None:
    if _COULD_BE_GROUPED.fullmatch(digits):
        is_large = (about.step or 0) >= 10 or (about.unit == MONEY and "$" in text)
        if "," in digits and (is_large or re.search(r"\d ?(wp?|watts?|wh)$", text)):
            return float(digits.replace(",", ""))
        if "," in digits or (is_large and is_dressed):
            whole, fraction = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
            raise InputError(
                f"{quoted(digits)} could be {whole} or {fraction:g}; type one of those."
            )
    for point, group in (".", ","), (",", "."):
        pattern = rf"(?:[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|\d*)(?:[{point}]\d*)?(?:e[-+]?\d+)?"
        if re.fullmatch(pattern, digits) and re.search(r"\d", digits):
            return float(re.sub(f"[{group}' ]", "", digits).replace(",", "."))
    return None
