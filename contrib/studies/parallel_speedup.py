#!/usr/bin/python3
"""Times 3D scenes with bodies on one process and on several, in turns, and prints the ratios of the best times.

Cores that share memory, or a machine with other tenants, are not equally fast. So it also runs as many separate copies
at once: the slowest of these shows what an equal share of the work could reach with no messages at all.

usage: contrib/studies/parallel_speedup.py [PROCESSES]   2, if left out. Nothing else should run meanwhile.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from hime_tools.runs import CASES, read_summary, run_program

BALLS = [setting for name, center in dict(a="0.1, -0.8, 0.7", b="-0.1, 0.9, -0.6", c="0, -0.7, -0.8").items()
         for setting in (f"Bodies/{name}/Shape=sphere", f"Bodies/{name}/Radius=0.4", f"Bodies/{name}/Material=glass",
                         f"Bodies/{name}/Center={center}")]

SCENES = {
    "glass sphere": ("dielectric-sphere", ["Discretization/Grid spacing=0.02", "End time=0.5"]),
    "coated sphere": ("coated-sphere", ["Discretization/Grid spacing=0.02", "End time=0.3"]),
    "four spheres": ("dielectric-sphere", ["Discretization/Grid spacing=0.025", "End time=0.5",
                                           "Bodies/particle/Center=0, 0.7, 0.8", *BALLS]),
}


def stepping_seconds(name: str, processes: int) -> float:
    case, settings = SCENES[name]
    with tempfile.TemporaryDirectory() as folder:
        run_program(CASES / f"{case}.prm", [*settings, "Domain/Symmetry=none"], folder, processes=processes)
        return read_summary(folder)["stepping_seconds"]


def main() -> None:
    many = int(sys.argv[1]) if len(sys.argv) > 1 else 2
    print("Seconds of stepping     one   slowest copy   shared   one / shared   copy / shared")
    with ThreadPoolExecutor(many) as pool:
        for name in SCENES:
            rounds = [(stepping_seconds(name, 1), max(pool.map(stepping_seconds, [name] * many, [1] * many)),
                       stepping_seconds(name, many)) for _ in range(3)]
            one, copy, shared = (min(times[i] for times in rounds) for i in range(3))
            print(f"{name:20}{one:7.2f}{copy:15.2f}{shared:9.2f}{one / shared:15.2f}{copy / shared:16.2f}", flush=True)


if __name__ == "__main__":
    main()
