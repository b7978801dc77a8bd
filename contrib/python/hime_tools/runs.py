"""Runs the program, and reads what it writes."""

import csv
import json
import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = Path(os.environ.get("HIME", ROOT / "build" / "hime"))
CASES = ROOT / "tests" / "cases"

# The setting for the model of arXiv:2108.09519.
PAPER = ["Discretization/Wave equation=paper"]

# The speed of light in nm/fs.
LIGHT = 299.792458

Array = NDArray[np.float64]


def command(file: Path, settings: list[str], folder: Path | str, *flags: str, processes: int = 1) -> list[str]:
    words = [word for setting in [*settings, f"Output directory={folder}"] for word in ("--set", setting)]
    launcher = ["mpirun", "--quiet", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
                "--mca", "orte_create_session_dirs", "1", "--mca", "pml", "ob1",
                "--mca", "btl", "self,vader", "--mca", "mpi_yield_when_idle", "1", "-np", str(processes)]
    return [*launcher * (processes > 1), str(PROGRAM), str(file), *words, *flags]


def run_program(file: Path, settings: list[str], folder: Path | str, *flags: str, processes: int = 1) -> str:
    """Returns what it printed, warnings last. Raises RuntimeError with its message if it fails."""
    run = subprocess.run(command(file, settings, folder, *flags, processes=processes), capture_output=True, text=True,
                         check=False)
    if run.returncode != 0:
        raise RuntimeError(run.stderr.strip() or f"exit status {run.returncode}")
    return run.stdout + run.stderr


def read_summary(folder: Path | str) -> dict[str, float]:
    summary: dict[str, float] = json.loads((Path(folder) / "summary.json").read_text())
    return summary


def output_of(scene: str, settings: list[str], folder: Path, processes: int = 1) -> Path:
    """Runs a scene of parameter_files into the folder, unless a finished run is there already."""
    if not ((folder / "summary.json").exists() and read_summary(folder)["finished"]):
        run_program(ROOT / "parameter_files" / f"{scene}.prm", settings, folder, processes=processes)
    return folder


def run_case(case: str, settings: list[str], folder: str) -> dict[str, float]:
    """Runs a scene in tests/cases, and returns its summary."""
    run_program(CASES / f"{case}.prm", settings, folder)
    return read_summary(folder)


def read_columns(file: Path) -> dict[str, Array]:
    """Empty cells become zeros."""
    with open(file, newline="") as stream:
        rows = list(csv.DictReader(stream))
    return {name: np.array([float(row[name] or 0) for row in rows]) for name in rows[0]}


def read_fit(file: Path) -> Callable[[float], complex]:
    """The permittivity over the angular frequency, from the poles that a run has written."""
    background, *rest = (np.array(line.split(","), float) for line in re.findall("set .*= (.*)", file.read_text()))
    a0, a1, b0, b1 = rest or [np.zeros(0)] * 4
    return lambda omega: complex(background[0] + np.sum((a0 - 1j * omega * a1) / (b0 - omega**2 - 1j * omega * b1)))


def electric_fields(table: dict[str, Array]) -> Array:
    """A row of three components for each row of a points monitor."""
    return np.column_stack([table[name] for name in ("Ex", "Ey", "Ez")])


def relative_error(values: Array, reference: Array) -> float:
    return float(np.abs(values - reference).max() / np.abs(reference).max())
