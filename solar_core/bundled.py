"""Access to the data that ships with Sunledger."""

import csv
import gzip
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize

_PACKAGE = Path(__file__).parent
# A wheel carries the data inside the package; a checkout has it alongside.
DATA_DIR = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def read_rows(name: str) -> list[dict[str, str]]:
    """Return the rows of a bundled CSV file as dictionaries of text, keyed by column name."""
    with (DATA_DIR / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@memoize(size=16)
def read_columns(name: str) -> dict[str, Floats]:
    """Return the columns of a bundled numeric CSV file, which may be gzipped, by name."""
    opener = gzip.open if name.endswith(".gz") else open
    with opener(DATA_DIR / name, "rt", encoding="utf-8") as file:
        header = file.readline().strip().split(",")
        columns = np.loadtxt(file, delimiter=",", ndmin=2).T.copy()
    return dict(zip(header, columns, strict=True))


def read_toml_folder(name: str) -> dict[str, Any]:
    """Return the top-level tables of every TOML file in a bundled folder, merged into one dict."""
    tables: dict[str, Any] = {}
    for path in sorted((DATA_DIR / name).glob("*.toml")):
        tables |= tomllib.loads(path.read_text(encoding="utf-8"))
    return tables
