"""Write docs/scenario-keys.md from the inputs' own descriptions: `python -m scripts.write_keys`."""

from itertools import groupby
from pathlib import Path

from solar_core.scenario import KEYS
from solar_core.scenario.keys import Key

PATH = Path(__file__).parents[1] / "docs" / "scenario-keys.md"
_INTRODUCTION = """# Scenario keys

The same keys work in a scenario file, in a link and after `--set`. Rates are fractions, energy is in
kWh, and prices are per kWh. `none` unsets a key. Lists are written in JSON, or in TOML in a file.
Defaults are the `plain` preset's values; other presets replace many of them.
[The guide](guide.md#scenarios) says how keys affect each other.

`python -m scripts.write_keys` generates this page.
"""


def page() -> str:
    """Return the Markdown of the page, with one table for each section of keys."""
    parts = [_INTRODUCTION]
    for section, keys in groupby(KEYS.values(), lambda key: key.name.partition(".")[0]):
        heading = "| Key | Meaning | Takes | Default | Source |\n|---|---|---|---|---|\n"
        parts.append(f"## {section}\n\n{heading}{''.join(map(_row, keys))}")
    return "\n".join(parts)


def _row(key: Key) -> str:
    about, is_unset = key.about, key.default == key.blank
    options = about.options()
    takes = ", ".join(f"`{name}`" for name in options) if 0 < len(options) < 9 else key.allowed()
    cells = (
        f"`{key.name}`",
        f"{about.label}. {key.description}".strip(),
        takes,
        about.unset or "empty" if is_unset else f"`{key.text(key.default)}`",
        "" if is_unset else about.source,
    )
    return f"| {' | '.join(cells)} |\n".replace("$", r"\$")


if __name__ == "__main__":
    PATH.write_text(page(), encoding="utf-8")
