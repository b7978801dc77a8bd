"""Compares the output directories of two runs."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from hime_tools.frames import read_frame
from hime_tools.runs import Array, read_columns


def files_that_differ(first: Path, second: Path) -> list[str]:
    """Byte for byte, but for those that hold run times and the directory's own name."""
    names = {path.name for folder in (first, second) for path in folder.iterdir()} - {"summary.json", "parameters.prm"}
    return [name for name in sorted(names) if not ((first / name).exists() and (second / name).exists())
            or (first / name).read_bytes() != (second / name).read_bytes()]


def table_difference(first: Path, second: Path) -> float:
    """The largest in any table. Both runs must have the same tables, with the same rows."""
    names = sorted(path.name for path in first.glob("*.csv"))
    if not names or names != sorted(path.name for path in second.glob("*.csv")):
        return np.inf
    pairs = [[np.array(list(read_columns(folder / name).values())) for folder in (first, second)] for name in names]
    return float(np.max([np.abs(a - b).max() if a.shape == b.shape else np.inf for a, b in pairs]))


def frame_times(index: Path) -> list[float]:
    return [float(entry.attrib["timestep"]) for entry in ElementTree.parse(index).iter("DataSet")]


def sorted_points(index: Path, time: float) -> Array:
    """A row for each place and material in a frame, whose pieces come in an order that depends on the processes."""
    frame = read_frame(index, time)
    rows = np.column_stack([frame.points, frame.arrays.pop("material"), *frame.arrays.values()]).astype(np.float64)
    return np.array(rows[np.lexsort(rows[:, :4].T)])


def frame_difference(first: Path, second: Path) -> float:
    """The largest in any frame of two .pvd files."""
    if not frame_times(first) or frame_times(first) != frame_times(second):
        return np.inf
    pairs = ([sorted_points(index, time) for index in (first, second)] for time in frame_times(first))
    return float(np.max([np.abs(a - b).max() if a.shape == b.shape else np.inf for a, b in pairs]))
