#!/usr/bin/python3
"""Runs hime and Meep side by side, prints the tables of doc/speed.md, and plots error against time to speed.png.

usage: contrib/studies/speed.py [structures | accuracy | kernels | size | array]...
It needs the packages of "contrib/install-packages test speed", an idle machine, and 20 to 50 minutes.
"""
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from hime_tools.references import error_of, scene_file, within
from hime_tools.runs import CASES, PAPER, ROOT, command, read_summary

ARRAY = ROOT / "parameter_files" / "ellipsoid-array.prm"

# Meep's spacing in nm, and hime's tolerances.
STRUCTURES = {"gold-grating": (1.25, [1e-3]), "wire-on-mirror": (1, [1e-3]), "disk-on-glass": (5, [1e-2, 1e-3]),
              "gold-rod": (4, [1e-2, 1e-3])}

# Meep's finest resolution, and hime's tolerances.
SCENES = {"dielectric-disk": (640, [1e-2, 3e-3, 2e-3, 1.5e-3, 1e-3, 7e-4, 5e-4, 3e-4, 1e-4]),
          "metal-disk": (320, [0.1, 0.05, 0.03, 0.02, 1e-2, 5e-3, 1e-3, 1e-4]),
          "dielectric-sphere": (80, [0.1, 0.08, 0.07, 0.06, 0.05, 0.04, 1e-2, 1e-3])}

# The dimension, the cells along a side, the material, and the bytes that a step must move for each point: it reads two
# levels of E and P and writes one, and reads and writes N.
KERNELS = [(3, 192, "vacuum", 3 * 24), (2, 1000, "atoms", 6 * 24 + 4 * 16), (3, 96, "atoms", 9 * 24 + 4 * 16)]

# A busy host slows single runs. So those that are compared take turns, and the best of each counts.
ROUNDS = 3

WHOLE_DOMAIN = "Domain/Symmetry=none"


def peak_bytes(process: int) -> dict[int, tuple[float, float]]:
    """Of a process and all below it, so far: in all, and of that in libraries, which the processes share."""
    folder = Path("/proc") / str(process)
    try:
        found = re.findall(r"VmHWM:\s*(\d+).*RssFile:\s*(\d+)", (folder / "status").read_text(), re.DOTALL)
        children = [int(word) for path in folder.glob("task/*/children") for word in path.read_text().split()]
    except OSError:
        return {}
    peaks = {process: (1024.0 * int(size), 1024.0 * int(shared)) for size, shared in found}
    for child in children:
        peaks |= peak_bytes(child)
    return peaks


def run_hime(file: Path, settings: list[str], processes: int = 1) -> dict[str, float]:
    """The summary, with the wall time, the processes' peak memory, and the error if there is a reference."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        peaks: dict[int, tuple[float, float]] = {}
        with subprocess.Popen(command(file, settings, folder, processes=processes), stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True) as run:
            while run.poll() is None:
                peaks |= peak_bytes(run.pid)
                time.sleep(0.05)
            if run.returncode != 0:
                raise RuntimeError(run.communicate()[1])
        sizes, shared = zip(*peaks.values())
        result = read_summary(folder) | {"wall": time.perf_counter() - start, "summed_bytes": sum(sizes),
                                         "bytes": sum(sizes) - sum(shared) + max(shared)}
        result["seconds"] = result["setup_seconds"] + result["stepping_seconds"]
        result["rate"] = result["points"] * result["steps"] / result["stepping_seconds"]
        if file.with_suffix(".csv").exists():
            result["error"] = error_of(file, folder)
    return result


def run_meep(*arguments: object, script: str = "meep_runs.py") -> list[float]:
    output = subprocess.run([sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments)],
                            capture_output=True, text=True, check=True).stdout
    return [float(word) for word in re.findall("^result (.*)", output, re.MULTILINE)[-1].split()]


def run_box(dimension: int, cells: int, material: str, steps: int, *settings: str) -> dict[str, float]:
    """A periodic box of one material, with a field that is nowhere zero, and in 2D lies in the plane."""
    atoms = re.findall(r"  subsection four level\n.*?\n  end\n", ARRAY.read_text(), re.DOTALL)[0]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "box.prm"
        file.write_text("subsection Materials\n" + atoms.replace("four level", "atoms") + "end\n")
        return run_hime(file, [
            f"Dimension={dimension}", f"End time={steps / cells}", f"Domain/Material={material}",
            "Domain/Lower corner=" + ", ".join(["-1"] * dimension), "Domain/Upper corner=" + ", ".join("1" * dimension),
            "Domain/Boundary x=periodic", f"Discretization/Grid spacing={2 / cells}",
            "Initial values/E=0.01 * (2 + sin(pi*y)); 0.01 * (2 + sin(pi*x)); " + ("0.01" if dimension == 3 else "0"),
            WHOLE_DOMAIN, *settings])


def structures() -> None:
    print("| Scene | Meep's spacing | error | seconds | hime's tolerance | error | seconds | Ratio |")
    for scene, (spacing, tolerances) in STRUCTURES.items():
        error, seconds = run_meep(scene, spacing, script="meep_structures.py")
        for tolerance in tolerances:
            run = run_hime(scene_file(scene), within(tolerance))
            print(f"| `{scene}` | {spacing} nm | {error:.1e} | {seconds:.0f} | {tolerance:g} | {run['error']:.1e} |"
                  f" {run['wall']:.3g} | {seconds / run['wall']:.1f} |", flush=True)


def accuracy() -> None:
    print("| Scene | Meep's error | seconds | hime's tolerance | error | seconds | Ratio |")
    figure, plots = plt.subplots(1, len(SCENES), figsize=(11, 3.4), sharey=True, layout="constrained")
    for plot, (scene, (resolution, tolerances)) in zip(plots, SCENES.items()):
        theirs = [run_meep("error", scene, resolution // divisor) for divisor in (8, 4, 1)]
        ours = [run_hime(scene_file(scene), [*within(each), WHOLE_DOMAIN]) | {"tolerance": each} for each in tolerances]
        error, seconds = theirs[-1]
        best = min((run for run in ours if run["error"] <= error), key=lambda run: run["seconds"])
        print(f"| `{scene}` | {error:.1e} | {seconds:.0f} | {best['tolerance']:g} | {best['error']:.1e} |"
              f" {best['seconds']:.3g} | {seconds / best['seconds']:.0f} |", flush=True)

        plot.loglog([run[1] for run in theirs], [run[0] for run in theirs], "s-", label="Meep, stepping")
        plot.loglog([run["seconds"] for run in ours], [run["error"] for run in ours], "o-", label="hime, with set-up")
        plot.set(title=scene, xlabel="seconds on one core")
        plot.grid(alpha=0.3)
    plots[0].set_ylabel("relative error")
    plots[0].legend()
    figure.savefig("speed.png", dpi=90)


def streaming_bandwidth() -> float:
    """In bytes a second, of a loop that reads two long arrays and writes over one of them."""
    first, second = np.ones(1 << 25), np.ones(1 << 25)
    seconds = []
    for _ in range(10):
        start = time.perf_counter()
        first += second
        seconds.append(time.perf_counter() - start)
    return float(3 * first.nbytes / min(seconds))


def kernels() -> None:
    bandwidth = streaming_bandwidth()
    print(f"One core streams {bandwidth / 1e9:.1f} GB/s.")
    print("| Box | Meep | hime | Ratio | Of the streaming limit | The paper's model |")
    for dimension, cells, material, size in KERNELS:
        models: list[list[str]] = [[]] if material == "vacuum" else [[], PAPER]
        rounds = [[run_meep("rate", dimension, cells, material)[0],
                   *(run_box(dimension, cells, material, 25, *settings)["rate"] for settings in models)]
                  for _ in range(ROUNDS)]
        theirs, ours, *others = [max(rates) for rates in zip(*rounds)]
        paper = "".join(f"{rate / 1e6:.1f}" for rate in others)
        print(f"| {dimension}D {material}, {cells} cells wide | {theirs / 1e6:.1f} | {ours / 1e6:.1f} |"
              f" {ours / theirs:.1f} | {100 * ours * size / bandwidth:.0f} % | {paper} |", flush=True)


def size() -> None:
    def sphere(refinement: float) -> dict[str, float]:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "sphere.prm"
            file.write_text((CASES / "dielectric-sphere.prm").read_text())
            return run_hime(file, [f"Discretization/Refinement={refinement}", f"End time={0.25 / refinement}",
                                   "Sources/pulse/Waveform=cos(t)", WHOLE_DOMAIN])

    scenes: dict[str, Callable[[float], dict[str, float]]] = {
        "3D vacuum": lambda factor: run_box(3, round(120 * factor ** (1 / 3)), "vacuum", 15),
        "2D atoms": lambda factor: run_box(2, round(700 * factor ** (1 / 2)), "atoms", 15),
        "Glass sphere": lambda factor: sphere(1.3 * factor ** (1 / 3))}
    program = run_box(2, 40, "vacuum", 40000)["bytes"]
    print(f"| Scene | Points | Set-up, ns a point | A step, ns a point | Bytes a point beyond {program / 1e6:.0f} MB |")
    for name, scene in scenes.items():
        runs = [scene(factor) for factor in [1, 10] * ROUNDS]
        for run in (max(runs[first::2], key=lambda each: each["rate"]) for first in (0, 1)):
            print(f"| {name} | {run['points'] / 1e6:.1f} million | {1e9 * run['setup_seconds'] / run['points']:.0f} |"
                  f" {1e9 / run['rate']:.1f} | {(run['bytes'] - program) / run['points']:.0f} |", flush=True)


def array() -> None:
    run = run_hime(ARRAY, [WHOLE_DOMAIN], processes=2)
    print(f"The ellipsoid array on two cores: {run['points'] / 1e6:.1f} million points, {run['steps']} steps,"
          f" {run['setup_seconds']:.0f} s of set-up, {run['wall']:.0f} s in all, {run['bytes'] / 1e9:.2f} GB"
          f" ({run['summed_bytes'] / 1e9:.2f} GB if each process is charged for the libraries)")


def main() -> None:
    parts = {part.__name__: part for part in (structures, accuracy, kernels, size, array)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
        print(flush=True)


if __name__ == "__main__":
    main()
