#!/usr/bin/python3
"""Runs 2D scenes to t = 1000, and 3D ones for 5,000 steps or more. Prints the largest |E| in each fifth of a run.

usage: contrib/studies/long_runs.py [WORD]   runs those scenes whose names hold the word
"""
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hime_tools.dipole import scene
from hime_tools.references import within
from hime_tools.runs import read_columns, run_case

BOTH = ["Sources/pulse/Polarization=0, 0.8, 0.6"]
DENSE = ["Materials/glass/Permittivity=12"]
PAIR = ["Bodies/body 1/Center=-0.1, -0.5", "Bodies/body 1/Radius=0.4", "Bodies/b/Shape=disk", "Bodies/b/Radius=0.35",
        "Bodies/b/Center=0, 0.4045", "Bodies/b/Material=glass"]
CLOSED = ["Domain/Boundary x=periodic", "Sources/pulse/Waveform=0",
          "Initial values/E=0; exp(-40*(x + 0.9)^2) * cos(6*(x + 0.9)); 0"]
COARSE = ["Domain/Lower corner=-0.8, -0.9, -0.9", "Domain/Upper corner=0.8, 0.9, 0.9", "Monitors/result/Points=0, 0, 0",
          "Discretization/Grid spacing=0.07", "Sources/pulse/Polarization=0, 0.8, 0.6"]
METAL = ["Materials/glass/Permittivity=1", "Materials/glass/Poles/a0=90", "Materials/glass/Poles/b1=1"]

THIN = ["Discretization/Absorbing cells=8"]
LIT = ["Sources/pulse/Waveform=(1 + erf(t - 5)) / 2 * cos(3*pi*t)"]
SMALL = ["Domain/Lower corner=-1, -1", "Domain/Upper corner=1, 1"]
PUMPED = ["Materials/two level/Permittivity=6", "Materials/two level/Atoms/alpha=-0.3, 0.05; 0.3, -0.05"]

SCENES: dict[str, tuple[str, list[str]]] = {
    "metal disk": ("metal-disk", BOTH),
    "disk with permittivity 12": ("dielectric-disk", BOTH + DENSE),
    "metal and glass disks, gap 0.16": ("metal-disk", BOTH + PAIR + ["Materials/glass/Permittivity=4"]),
    "two disks with permittivity 12": ("dielectric-disk", BOTH + PAIR + DENSE),
    "coated disk": ("coated-disk", []),
    "periodic box, permittivity 4": ("dielectric-disk", CLOSED),
    "periodic box, permittivity 12": ("dielectric-disk", CLOSED + DENSE),
    "periodic box, metal": ("metal-disk", CLOSED),
    "saturated disk, lit throughout": ("saturated-disk", SMALL + LIT),
    "saturated disk, after a pulse": ("saturated-disk", SMALL),
    "pumped disk, lasing": ("saturated-disk", SMALL + PUMPED),
    "3D saturated sphere": ("saturated-sphere", ["End time=60", "Monitors/result/Type=statistics"]),
    "3D metal sphere": ("dielectric-sphere", COARSE + METAL + ["End time=135"]),
    "3D turned glass ellipsoid": ("glass-ellipsoid", ["End time=150"]),
    "3D metal sphere, tolerance 0.1": ("dielectric-sphere", COARSE + METAL + ["End time=135", *within(0.1)]),
    "open sides, coated disk": ("coated-disk", ["Domain/Boundary y=open"]),
    "3D open sides, dipole": ("dipole", scene(3, 0.16) + THIN + ["End time=7500", "Monitors/health/Interval=3.7"]),
}


def envelope(name: str) -> str:
    case, own = SCENES[name]
    with tempfile.TemporaryDirectory() as folder:
        settings = ["End time=1000", "Monitors/result/Interval=1000", "Monitors/health/Type=statistics",
                    "Monitors/health/Interval=0.37", *own]
        # A mirror plane would hide the modes of the other parity.
        steps = run_case(case, [*settings, "Domain/Symmetry=none"], folder)["steps"]
        sizes = read_columns(Path(folder) / "health.csv")["max_E"]
    fifth = len(sizes) // 5
    return f"{name:32}{steps:7} steps" + "".join(
        f"{max(sizes[i * fifth:(i + 1) * fifth]):10.1e}" for i in range(5))


def main() -> None:
    names = [name for name in SCENES if "".join(sys.argv[1:]) in name]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for line in pool.map(envelope, names):
            print(line, flush=True)


if __name__ == "__main__":
    main()
