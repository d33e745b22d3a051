"""Build data/places: names and outlines of US states and counties, in an Albers projection."""

import gzip
import json
from typing import Any

import numpy as np
import pandas as pd

from scripts.datasets.output import write_table
from scripts.datasets.packages import Packages
from solar_core.bundled import DATA_DIR, read_rows


def build(packages: Packages) -> None:
    atlas = json.loads(packages.read_npm("us-atlas", "package/counties-albers-10m.json"))
    scale, shift = (np.array(atlas["transform"][key]) for key in ("scale", "translate"))
    # Round to tenths of the atlas's pixels, about 500 m, and flip y so that north is up.
    arcs = [
        np.rint((np.cumsum(arc, axis=0) * scale + shift) * [10, -10]).astype(int)
        for arc in atlas["arcs"]
    ]
    areas = sorted(
        (*atlas["objects"]["states"]["geometries"], *atlas["objects"]["counties"]["geometries"]),
        key=lambda area: int(area["id"]),
    )
    code_of_name = {row["name"]: row["state"] for row in read_rows("published/states.csv")}
    codes = {
        area["id"]: code_of_name[area["properties"]["name"]]
        for area in areas
        if len(area["id"]) == 2
    }
    names = [(int(area["id"]), codes[area["id"][:2]], area["properties"]["name"]) for area in areas]
    write_table("places/areas.csv", pd.DataFrame(names, columns=["fips", "state", "name"]))
    outlines = {int(area["id"]): _outer_rings(area, arcs) for area in areas}
    content = json.dumps(outlines, separators=(",", ":")).encode()
    (DATA_DIR / "places/outlines.json.gz").write_bytes(gzip.compress(content, mtime=0))


def _outer_rings(area: dict[str, Any], arcs: list[np.ndarray]) -> list[list[list[int]]]:
    polygons = [area["arcs"]] if area["type"] == "Polygon" else area.get("arcs", [])
    rings = []
    for outer, *_ in polygons:
        points = np.concatenate(
            [arcs[index] if index >= 0 else arcs[~index][::-1] for index in outer]
        )
        is_new = np.r_[True, np.diff(points, axis=0).any(axis=1)]
        rings.append(points[is_new].T.tolist())
    return rings
