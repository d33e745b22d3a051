"""Rebuild the generated files under data/: `python -m scripts.build_data`.

Needs Sunledger's own dependencies and access to the Python package index.
"""

import argparse
import tempfile
from pathlib import Path

from scripts.datasets import loads, pge, prices, states, weather
from scripts.datasets.packages import Packages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--downloads", type=Path, help="keep the source packages in this folder")
    kept = parser.parse_args().downloads
    with tempfile.TemporaryDirectory() as scratch:
        packages = Packages(kept or Path(scratch))
        for dataset in (weather, loads, pge, prices):
            print(f"Building {dataset.__name__.rpartition('.')[2]}")
            dataset.build(packages)
        states.build()


if __name__ == "__main__":
    main()
