#!/usr/bin/python3
"""Prints how the time and the memory of a run grow from 10 to 100 ridges, which share one patch.

usage: contrib/studies/patch_scaling.py
"""

import os
import subprocess
import tempfile
from pathlib import Path

from hime_tools.runs import CASES, command, read_summary

PERIOD = 250


def measure(count: int, radius: float, folder: Path) -> list[float]:
    """The seconds of the set-up and of 100 steps, and the megabytes."""
    settings = [f"Domain/Upper corner=200, {count * PERIOD - 170}", "End time=1.887", "Domain/Symmetry=none"]
    for i in range(count):
        entries = {"Shape": "rectangle", "Center": f"-20, {i * PERIOD}", "Size": "40, 140", "Material": "gold",
                   "Corner radius": radius}
        settings += [f"Bodies/body {i + 1}/{key}={value}" for key, value in entries.items()]
    with subprocess.Popen(command(CASES / "gold-grating.prm", settings, folder), stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status != 0:
        raise RuntimeError(f"The run with {count} ridges failed.")
    summary = read_summary(folder)
    return [summary["setup_seconds"], summary["stepping_seconds"], usage.ru_maxrss / 1e3]


def main() -> None:
    print("| Corners | Set-up | Steps | Memory |")
    with tempfile.TemporaryDirectory() as folder:
        # The program and its libraries take about this much by themselves.
        bare = measure(1, 0, Path(folder))[2]
        for name, radius in ("Sharp", 0), ("Rounded", 4):
            few, many = (measure(count, radius, Path(folder)) for count in (10, 100))
            ratios = [many[0] / few[0], many[1] / few[1], (many[2] - bare) / (few[2] - bare)]
            print(f"| {name} |", " | ".join(f"{ratio:.1f}" for ratio in ratios), "|")


if __name__ == "__main__":
    main()
