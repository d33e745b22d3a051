"""Whatever is done to a file, reading it gives a result or a named error."""

import json
import random

import pytest

from solar_core import InputError
from solar_core.profiles.sites import site_weather
from tests.readers.test_systems import OPEN_PV
from tests.readers.test_tables import SAME_READINGS
from tests.readers.test_urdb import RATE
from tests.support.homes import scenario
from tests.support.tables import facts, green_button, stamps, table, weather_files

SPLICES = [
    *(b"", b",", b";", b'"', b"\n", b"\t", b" ", b"-", b":", b".", b"/", b"\0", b"\xff", b"<", b"[", b"0"),
    *(b"nan", b"inf", b"1e999", b"-1e300", b"9" * 30, b"0000", b"24:00", b"null", b"kWh", "²".encode()),
]  # fmt: skip
ORIGINALS = SAME_READINGS | {
    "Green Button": green_button(range(100, 130)),
    "URDB": json.dumps(RATE),
    "prices": table("Time,LMP ($/MWh)", [(time, 31.5) for time in stamps("2023-03-11", 72)]),
    "systems": OPEN_PV,
    "incomes": "FIPS,Median income,Population\n25017,90000,1500000\n25013,51000,470000\n",
    "EPW": weather_files(site_weather(scenario().site.weather))[0],
    "TMY3": weather_files(site_weather(scenario().site.weather))[1],
}


def mutated(content, draw):
    for _ in range(draw.randint(1, 4)):
        # Headers decide most, so half the changes fall near the start.
        at = draw.randrange(1 + min(len(content), draw.choice([150, len(content)])))
        change = draw.random()
        if change < 0.1:
            content = content[:at]
        elif change < 0.2:
            content = content.replace(
                content[at : at + draw.randint(1, 3)] or b"?", draw.choice(SPLICES)
            )
        else:
            content = (
                content[:at] + draw.choice(SPLICES) + content[at + draw.choice([0, 1, 2, 8, 40]) :]
            )
    return content


@pytest.mark.parametrize("form", ORIGINALS)
def test_a_result_or_a_named_error(form):
    original, draw = ORIGINALS[form], random.Random(form)
    content = original.encode() if isinstance(original, str) else original
    for _ in range(12 if len(content) > 100_000 else 60):
        try:
            outcome = json.dumps(facts(mutated(content, draw)), allow_nan=False)
        except InputError as error:
            outcome = str(error)
        assert outcome.startswith(('{"kind"', "Cannot use 'file.csv': "))
