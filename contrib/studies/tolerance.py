#!/usr/bin/python3
"""Runs the reference cases with a Tolerance in place of their spacing, and prints each error over its tolerance.

usage: contrib/studies/tolerance.py [CASE]...
It fails if an error exceeds three times the tolerance.
"""
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from hime_tools.references import AXIAL, error_of, scene_file, within
from hime_tools.runs import CASES, read_summary, run_program

TOLERANCES = 1e-2, 1e-3, 1e-4
LARGEST_RATIO = 3


def measure(name: str, tolerance: float) -> tuple[float, float]:
    """The error over the tolerance, and the seconds. In 3D the last tolerance would take hours."""
    if tolerance < 1e-3 and "Dimension = 3" in scene_file(name).read_text():
        return 0, 0
    with tempfile.TemporaryDirectory() as folder:
        run_program(scene_file(name), within(tolerance), folder)
        summary = read_summary(folder)
        return error_of(scene_file(name), folder) / tolerance, summary["setup_seconds"] + summary["stepping_seconds"]


def main() -> None:
    known = sorted(table.stem for folder in (CASES, AXIAL) for table in folder.glob("*.csv")
                   if "subsection result" in scene_file(table.stem).read_text())
    if not set(sys.argv[1:]) <= set(known):
        sys.exit(f"{__doc__}The cases are {', '.join(known)}.")
    names = sys.argv[1:] or known

    print("| Case |", *(f"{tolerance:g} | seconds |" for tolerance in TOLERANCES))
    worst = 0.0
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(measure, *zip(*product(names, TOLERANCES)))
        for name in names:
            row = [next(results) for _ in TOLERANCES]
            print(f"| `{name}` |", *(f"{ratio:.2f} | {seconds:.1f} |" if seconds else "| |" for ratio, seconds in row),
                  flush=True)
            worst = max(worst, *(ratio for ratio, _ in row))
    if worst > LARGEST_RATIO:
        sys.exit(f"An error is {worst:.1f} times its tolerance.")


if __name__ == "__main__":
    main()
