"""What the words in a heading say that a column measures, and in which unit."""

import re
from typing import Literal

from solar_core.readers.parsing.text import plain_words

Role = Literal[
    "import", "export", "generation", "use", "net", "price", "capacity_price", "other", "unknown"
]

ENERGY_KWH = {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3}
POWER_KW = {"kW": 1.0, "W": 1e-3, "MW": 1e3}
PRICE_PER_KWH = {"per kWh": 1.0, "cents per kWh": 0.01, "per MWh": 1e-3}

# The first that matches decides.
_ROLES: tuple[tuple[Role, str], ...] = (
    ("capacity_price", r"^capacity cost enduse"),
    (
        "price",
        r"^energy cost enduse|price|\blmp\b|\bspp\b|\brrp\b|prei[sz]|prijs|pri[xs]\b|precio"
        r"|prezzo|(usd|eur|gbp|[$€£¢]|\bc|\bp|cents?) ?(/|per) ?[km]wh",
    ),
    (
        "other",
        r"cost|[$€£%]|amount|charge|credit|tax|kvar|varh|reactive|blind|volt|\bamps?\b"
        r"|power factor|temp|irradian|\bwind speed|albedo|co2|carbon|\bdc\b|batter|duration"
        r"|length|minutes|quality|status|flag|version|w/m|^(g[bdr]?\(.\)|h sun|t2m|ws10m|int)$",
    ),
    ("net", r"\bnet(to)?\b(?! (gen|prod))"),
    (
        "export",
        r"export(?!ed data)|receiv|inje[ck]t|feed.?in|surplus|to grid|\bsold\b|returned|einspeis|terug"
        r"|immess|vertid|excedent|2\.8\.\d",
    ),
    (
        "import",
        r"import|deliver|offtake|from grid|purchas|bought|bezug|afname|prelev|soutir|1\.8\.\d",
    ),
    (
        "generation",
        r"produc|genera(?!l)|\bsolar\b|\bpv\b|yield|system output|\bac (power|energy|output)"
        r"|erzeug|ertrag|opwek|^gg$|^p$",
    ),
    ("use", r"consu?m|consomm|usage|\buse[d]?\b|\bload\b|demand|verbr|forbruk|förbruk|^gc$|^cl$"),
)
_UNITS = (
    ("MWh", r"\bmwh\b|megawatt.?hour"),
    ("kWh", r"kwh\b|\bk wh\b|kilowatt.?hour|\bkw[ ·-]h\b"),
    ("Wh", r"\bwh\b|watt.?hour"),
    ("MW", r"\bmw\b|megawatt"),
    ("kW", r"\bkw\b|kilowatt"),
    ("W", r"\bw\b(?!/m)|\bwatts?\b|^p$"),
)
_IDENTIFIER = re.compile(
    r"\b(id|lclid|esiid|mprn|mpan|nmi|ean|cups|pod|prm|serial|account|customer|household"
    r"|home|house|dataid"
    r"|postcode|zip|address|name|no|nr|number|index|year|month|day|weekday|capacity)\b|^meter$|^#$"
)
_PART_OF_A_WHOLE = re.compile(
    r"\b(day|night|peak|shoulder|high|low|ht|nt|t\d|l\d|(tariff|rate|phase) ?\d|controlled"
    r"|cl|gc|dag|nacht)\b|\.8\.[1-9]"
)
_WHOLE = re.compile(r"\b(tot|total|sum|hub ?av(era)?ge?|hb hubavg|gesamt)\b|^enduse load|\.8\.0")


def role_of(text: str) -> Role:
    words = plain_words(text)
    return next((role for role, pattern in _ROLES if re.search(pattern, words)), "unknown")


def unit_of(text: str) -> str | None:
    words = plain_words(text)
    return next((unit for unit, pattern in _UNITS if re.search(pattern, words)), None)


def price_unit_of(text: str) -> str | None:
    words = plain_words(text)
    if re.search(r"(/|per) ?(mwh|megawatt)", words):
        return "per MWh"
    if re.search(r"(¢|\bc|\bp|\bct|cents?|pence) ?(/|per) ?kwh", words):
        return "cents per kWh"
    return "per kWh" if re.search(r"(/|per) ?kwh", words) else None


def is_only_a_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[\[(]?([\w$€£]{1,4}/)?[km]?wh?[\])]?", plain_words(cell)))


def is_unit_note(cell: str) -> bool:
    """What a row of units under the headings may hold, for any kind of column."""
    others = r"|[\[(].*|[-%$€£]|eur|usd|°?[cf]|deg(rees)?|w/m\^?2|m/s"
    return is_only_a_unit(cell) or bool(re.fullmatch(others, plain_words(cell)))


def is_identifier(heading: str) -> bool:
    """An account, meter or row number, which is no reading even if it is a number."""
    words = plain_words(heading)
    is_numbered_home = re.fullmatch(r"(home|house|household|customer) ?\w*\d+", words)
    return (
        bool(_IDENTIFIER.search(words))
        and not is_numbered_home
        and role_of(words) in ("unknown", "other")
        and not unit_of(words)
    )


def is_part(label: str) -> bool:
    return bool(_PART_OF_A_WHOLE.search(plain_words(label)))


def is_whole(label: str) -> bool:
    return bool(_WHOLE.search(plain_words(label)))
