"""The scenes that have a table from another method beside them, and the error of a run against that."""

import re
from pathlib import Path

import numpy as np

from hime_tools.runs import CASES, ROOT, read_columns, relative_error

AXIAL = ROOT / "tests" / "reference" / "axial"

# The columns that say where a value belongs.
PLACES = {"t", "point", "frequency", "wavelength", "order_y", "order_z", "direction"}


def scene_file(name: str) -> Path:
    return (AXIAL if (AXIAL / f"{name}.prm").exists() else CASES) / f"{name}.prm"


def within(tolerance: float) -> list[str]:
    """The settings that leave the spacing and the end of the decay to a tolerance."""
    return [f"Discretization/Tolerance={tolerance}", "Discretization/Grid spacing=", "Decay/Threshold="]


def error_of(file: Path, folder: Path | str) -> float:
    """The largest difference over the largest value: of a spectrum, or the worse of those of E and of N."""
    found, known = read_columns(Path(folder) / "result.csv"), read_columns(file.with_suffix(".csv"))
    groups: dict[str, list[str]] = {}
    for name in set(known) - PLACES:
        groups.setdefault(name[0] if re.fullmatch(r"E[xyz]|N\d+", name) else "", []).append(name)
    return max(relative_error(*(np.array([table[name] for name in names]) for table in (found, known)))
               for names in groups.values())
