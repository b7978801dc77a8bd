"""Runs the program, for the studies in this folder."""

import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("HIME", ROOT / "build" / "hime"))

Array = NDArray[np.float64]


def run_program(file: Path, settings: list[str], folder: Path | str, *flags: str) -> str:
    """Returns what it printed, warnings last. Raises RuntimeError with its message if it fails."""
    words = [word for setting in [*settings, f"Output directory={folder}"] for word in ("--set", setting)]
    run = subprocess.run([str(PROGRAM), str(file), *words, *flags], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise RuntimeError(run.stderr.strip() or f"exit status {run.returncode}")
    return run.stdout + run.stderr


def read_summary(folder: Path | str) -> dict[str, float]:
    summary: dict[str, float] = json.loads((Path(folder) / "summary.json").read_text())
    return summary


def run_case(case: str, settings: list[str], folder: str) -> dict[str, float]:
    """Runs a scene in tests/cases, and returns its summary."""
    run_program(ROOT / "tests" / "cases" / f"{case}.prm", settings, folder)
    return read_summary(folder)


def read_columns(file: Path) -> dict[str, Array]:
    """Empty cells become zeros."""
    with open(file, newline="") as stream:
        rows = list(csv.DictReader(stream))
    return {name: np.array([float(row[name] or 0) for row in rows]) for name in rows[0]}
