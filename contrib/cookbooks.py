#!/usr/bin/python3
"""Runs the cookbooks of doc/cookbooks.md, and fails unless each agrees with its theory.

usage: contrib/cookbooks.py [NAME]...
"""
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import jn_zeros

from runs import ROOT, Array, read_columns, run_program

# What is varied, what hime gives, and what theory gives.
Rows = Iterator[tuple[float, float, float]]


def record(scene: str, monitor: str, settings: list[str]) -> dict[str, Array]:
    with tempfile.TemporaryDirectory() as folder:
        run_program(ROOT / "parameter_files" / f"{scene}.prm", settings, folder)
        return read_columns(Path(folder) / f"{monitor}.csv")


def strength(times: Array, values: Array, omega: float) -> float:
    return float(abs(np.sum(values * np.exp(1j * omega * times))))


def metal_film() -> Rows:
    table = record("metal-film", "behind", [])
    t = table["t"]
    incident = np.exp(-12 * (t - 3) ** 2) * np.cos(3 * np.pi * (t - 3))
    for frequency in (1.0, 1.5, 2.0):
        omega = 2 * np.pi * frequency
        index = np.sqrt(1 - 100 / (omega**2 + 1j * omega))
        phase = index * omega * 0.2
        airy = abs(np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase)) ** -2
        yield frequency, (strength(t, table["Ey"], omega) / strength(t, incident, omega)) ** 2, airy


def cavity() -> Rows:
    table = record("cavity", "center", [])
    t = table["t"]
    windowed = table["Ez"] * np.exp(-((t - 30) / 7) ** 2)
    omegas = np.arange(1, 10, 0.05)
    spectrum = np.array([strength(t, windowed, omega) for omega in omegas])
    peaks = omegas[1:-1][(spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:])) & (spectrum[1:-1] > 1)]
    for mode, zero in enumerate(jn_zeros(0, 3)):
        best = minimize_scalar(lambda omega: -strength(t, windowed, omega), (peaks[mode] - 0.05, peaks[mode]))
        yield mode + 1, best.x, zero


def saturable_absorber() -> Rows:
    for amplitude in (0.1, 1.0, 3.0):
        table = record("saturable-absorber", "behind", [f"Sources/wave/Polarization=0, 0, {amplitude}"])
        passed = 2 * np.mean(table["Ez"][-40:] ** 2) / amplitude**2
        yield amplitude**2, passed, brentq(lambda part: np.log(part) + amplitude**2 * (part - 1) + 1, 1e-3, 1)


# With the relative difference that each may have.
COOKBOOKS: dict[str, tuple[Callable[[], Rows], float]] = {
    "metal-film": (metal_film, 1e-4),
    "cavity": (cavity, 1e-4),
    "saturable-absorber": (saturable_absorber, 5e-3),
}


def main() -> int:
    holds = True
    for name in sys.argv[1:] or COOKBOOKS:
        cookbook, tolerance = COOKBOOKS[name]
        print(name)
        for setting, found, theory in cookbook():
            print(f"| {setting:g} | {found:.6g} | {theory:.6g} |")
            holds &= bool(abs(found / theory - 1) < tolerance)
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
