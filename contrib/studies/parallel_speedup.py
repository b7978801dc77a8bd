#!/usr/bin/python3
"""Times 3D scenes with bodies on one process and on several, in turns, and prints the ratios of the best times.

Cores that share memory, or a machine with other tenants, are not equally fast. So it also runs as many separate copies
at once: the slowest of these shows what an equal share of the work could reach with no messages at all.

usage: contrib/studies/parallel_speedup.py [PROCESSES]   2, if left out. Nothing else should run meanwhile.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hime_tools.runs import CASES, ROOT, read_summary, run_program

BALLS = [setting for name, center in dict(a="0.1, -0.8, 0.7", b="-0.1, 0.9, -0.6", c="0, -0.7, -0.8").items()
         for setting in (f"Bodies/{name}/Shape=sphere", f"Bodies/{name}/Radius=0.4", f"Bodies/{name}/Material=glass",
                         f"Bodies/{name}/Center={center}")]

SPHERE = CASES / "dielectric-sphere.prm"

# A step leaves out the tiles ahead of the pulse, so the runs last until it has filled the domain.
SCENES = {
    "glass sphere": (SPHERE, ["Discretization/Grid spacing=0.02", "End time=2"]),
    "coated sphere": (CASES / "coated-sphere.prm", ["Discretization/Grid spacing=0.02", "End time=2"]),
    "four spheres": (SPHERE, ["Discretization/Grid spacing=0.025", "End time=2",
                              "Bodies/particle/Center=0, 0.7, 0.8", *BALLS]),
    "36 ellipsoids": (ROOT / "parameter_files" / "ellipsoid-array.prm", ["End time=0.02"]),
}
ONLY_SET_UP = {"36 ellipsoids"}


def seconds(name: str, processes: int) -> tuple[float, float]:
    """Of the stepping, and of the set-up."""
    file, settings = SCENES[name]
    with tempfile.TemporaryDirectory() as folder:
        run_program(file, [*settings, "Domain/Symmetry=none"], folder, processes=processes)
        summary = read_summary(folder)
        return summary["stepping_seconds"], summary["setup_seconds"]


def main() -> None:
    many = int(sys.argv[1]) if len(sys.argv) > 1 else 2
    print("Seconds                         one   slowest copy   shared   one / shared   copy / shared")
    with ThreadPoolExecutor(many) as pool:
        for name in SCENES:
            rounds = [(seconds(name, 1), np.max(list(pool.map(seconds, [name] * many, [1] * many)), axis=0),
                       seconds(name, many)) for _ in range(3)]
            for part, (one, copy, shared) in zip(("steps", "set-up"), np.min(np.array(rounds), axis=0).T):
                if part == "set-up" or name not in ONLY_SET_UP:
                    print(f"{name:20}{part:8}{one:7.2f}{copy:15.2f}{shared:9.2f}{one / shared:15.2f}"
                          f"{copy / shared:16.2f}", flush=True)


if __name__ == "__main__":
    main()
