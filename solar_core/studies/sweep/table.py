"""Running a study at each point of a grid."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solar_core.errors import InputError, quoted
from solar_core.readers.detect import DataFile
from solar_core.scenario import KEYS, Scenario
from solar_core.scenario.keys import find_key
from solar_core.studies.sweep.cores import run_in_parallel
from solar_core.studies.sweep.figures import Scalar, figures_of
from solar_core.studies.sweep.grid import Axes, Values, axes_of, grid_indices, is_corner
from solar_core.studies.sweep.studies import Study, find_study

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Table:
    """The results of a sweep, with one row for each grid point.

    Every row has every column. `varied` names the varied keys, and `notes` holds the study's notes
    that apply at every point.
    """

    varied: tuple[str, ...]
    rows: list[dict[str, Scalar]]
    notes: tuple[str, ...]


def sweep(
    study: str | Study,
    scenario: Scenario,
    vary: Mapping[str, Values],
    *,
    workers: int | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Run a study for every combination of the given values, and return the results as a table.

    Parameters
    ----------
    study : str or callable
        One of "advise", "sizing", "payback", "battery", "equity" and "policy", or the function
        of that name.
    scenario : Scenario
        The scenario that supplies every input that is not varied.
    vary : mapping of str to iterable or str
        For each scenario key, either a list of values in the key's own unit, or text of the form
        "FROM:TO:STEPS" for STEPS evenly spaced values that include both ends.
    workers : int, optional
        The largest number of processes to use, counting this one. By default a long sweep uses
        every core.
    progress : bool, optional
        Whether to show a progress bar. By default one shows in a terminal or a notebook.

    Returns
    -------
    pandas.DataFrame
        One row for each combination, with the last key changing fastest. The columns are the
        varied keys and then the scalar fields of the study's result, in that result's units.
        Nested names are joined by dots, and a field named like a varied key starts with
        ``result.``. ``attrs["notes"]`` holds the notes that apply to every row.

    Raises
    ------
    InputError
        If the study, a key, a value or `workers` is invalid, or the grid has more than 100,000
        points. If the study rejects one combination, the message names it.

    Examples
    --------
    >>> from solar_core import load_preset, sweep
    >>> table = sweep("payback", load_preset(), {"pv.kw": "2:10:5"})
    >>> table["pv.kw"].tolist()
    [2.0, 4.0, 6.0, 8.0, 10.0]
    """
    table = tabulate(study, scenario, vary.items(), {}, workers, progress)
    import pandas as pd

    frame = pd.DataFrame(table.rows)
    frame = frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], float))
    frame.attrs["notes"] = table.notes
    return frame


def tabulate(
    study: str | Study,
    scenario: Scenario,
    vary: Iterable[tuple[str, Values]],
    settings: Mapping[str, Any],
    workers: int | None,
    progress: bool | None,
) -> Table:
    """Run a sweep as `sweep` does, and return a `Table`, which needs no pandas.

    `settings` are fixed values for scenario keys. They are applied together with each point's
    values, so that a varied key never unsets one of them.
    """
    from tqdm import tqdm

    function, axes = find_study(study), axes_of(vary)
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {quoted(workers)}.")
    fixed = {find_key(k).name: find_key(k).parse(raw, Path()) for k, raw in settings.items()}
    places = grid_indices(axes)
    # Values that fail only together nearly always do so at a corner, so those are tried first.
    in_turn = sorted(places, key=lambda place: not is_corner(place, axes))
    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    with tqdm(total=len(places), unit="point", leave=False, disable=not progress) as bar:
        work = partial(_at, function, scenario, fixed, axes)
        found = dict(zip(in_turn, run_in_parallel(work, in_turn, workers, bar.update), strict=True))
    rows, notes = zip(*(found[place] for place in places), strict=True)
    columns = dict.fromkeys(name for row in rows for name in row)
    return Table(
        tuple(axes),
        [columns | row for row in rows],
        tuple(note for note in notes[0] if all(note in others for others in notes)),
    )


def _at(
    study: Study, scenario: Scenario, fixed: dict[str, Any], axes: Axes, place: tuple[int, ...]
) -> tuple[dict[str, Scalar], tuple[str, ...]]:
    """Run the study at one grid point, and return its row and its notes."""
    point = {key: axes[key][at] for key, at in zip(axes, place, strict=True)}
    row = {key: _shown(key, value) for key, value in point.items()}
    try:
        result = study(scenario.with_values(fixed | point))
    except InputError as error:
        where = ", ".join(f"{key}={value}" for key, value in row.items())
        raise InputError(f"At {where}: {error}") from None
    for name, figure in figures_of(result):
        row[f"result.{name}" if name in point else name] = figure
    return row, tuple(result.notes)


def _shown(key: str, value: Any) -> Scalar:
    if isinstance(value, DataFile):
        return value.address or value.digest
    return value if isinstance(value, Scalar) else KEYS[key].text(value)
