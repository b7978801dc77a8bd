#!/usr/bin/python3
"""The Meep side of contrib/studies/speed.py. It prints its result as its last line that starts with "result".

usage: contrib/studies/meep_runs.py error SCENE RESOLUTION   the error, and the seconds of stepping
       contrib/studies/meep_runs.py rate DIMENSION CELLS MATERIAL   points a second, in vacuum or among atoms
"""
import math
import re
import sys
import time
from typing import Any

import meep
import numpy as np
from scipy.interpolate import CubicSpline

from hime_tools.runs import CASES, electric_fields, read_columns, relative_error

# Just below the limits of stability.
COURANT = {2: 0.68, 3: 0.55}


def entry(scene: str, key: str) -> str:
    return str(re.findall(rf"set {key} *= (.*)", (CASES / f"{scene}.prm").read_text())[0])


def vector(text: str) -> Any:
    return meep.Vector3(*(float(part) for part in text.split(",")))


def body(scene: str) -> Any:
    poles = []
    if scene == "metal-disk":
        poles = [meep.DrudeSusceptibility(frequency=math.sqrt(float(entry(scene, "a0"))) / math.tau, sigma=1,
                                          gamma=float(entry(scene, "b1")) / math.tau)]
    medium = meep.Medium(epsilon=float(entry(scene, "Permittivity")), E_susceptibilities=poles)
    shape = meep.Sphere if entry(scene, "Shape") == "sphere" else meep.Cylinder
    return shape(float(entry(scene, "Radius")), material=medium)


def seconds_for(simulation: Any, n_steps: int) -> float:
    start = time.process_time()
    for _ in range(n_steps):
        simulation.fields.step()
    return time.process_time() - start


def error_and_seconds(scene: str, resolution: int) -> tuple[float, float]:
    """Subpixel smoothing is on by default. A sheet of current near the lower end makes the incident wave."""
    size = 2 * vector(entry(scene, "Upper corner"))
    layer, sheet = 0.25, 0.1 - size.x / 2
    sharpness, delay = (float(text) for text in re.findall(r"exp\(-(.*?)\*\(t-(.*?)\)", entry(scene, "Waveform"))[0])

    def current(t: float) -> float:
        phase = t - sheet - delay
        return -2 * math.exp(-sharpness * phase**2) * math.cos(math.tau * phase)

    source = meep.Source(meep.CustomSource(current), meep.Ey, center=meep.Vector3(sheet),
                         size=meep.Vector3(0, size.y, size.z))
    simulation = meep.Simulation(size + meep.Vector3(2 * layer), resolution, geometry=[body(scene)], sources=[source],
                                 boundary_layers=[meep.PML(layer, meep.X)], k_point=meep.Vector3(),
                                 Courant=COURANT[int(entry(scene, "Dimension"))])
    simulation.init_sim()

    reference = read_columns(CASES / f"{scene}.csv")
    probes = [vector(text) for text in entry(scene, "Points").split(";")]
    steps_between_samples = max(1, int(0.005 / simulation.fields.dt))
    samples, seconds = {}, 0.0
    while True:
        samples[simulation.meep_time()] = [[simulation.get_field_point(component, probe).real
                                            for component in (meep.Ex, meep.Ey, meep.Ez)] for probe in probes]
        if simulation.meep_time() >= reference["t"][-1]:
            break
        seconds += seconds_for(simulation, steps_between_samples)
    fields = CubicSpline(list(samples), list(samples.values()))(np.unique(reference["t"])).reshape(-1, 3)
    return relative_error(fields, electric_fields(reference)), seconds


def four_levels() -> Any:
    """Two radiative transitions and three decays, as in hime's runs. The cost does not depend on the numbers."""
    radiative = [meep.Transition(lower, upper, frequency=4.4, gamma=10, sigma_diag=meep.Vector3(1e-3, 1e-3, 1e-3))
                 for lower, upper in ((1, 4), (2, 3))]
    decays = [meep.Transition(level + 1, level, transition_rate=1e-3) for level in (1, 2, 3)]
    atoms = meep.MultilevelAtom(sigma=1, transitions=radiative + decays, initial_populations=[1, 0, 0, 0])
    return meep.Medium(epsilon=2, E_susceptibilities=[atoms])


def points_per_second(dimension: int, cells: int, material: str) -> float:
    size = meep.Vector3(*[2] * dimension)
    fill = [meep.Source(meep.ContinuousSource(1), component, center=meep.Vector3(), size=size, amplitude=0.01)
            for component in (meep.Ex, meep.Ey, meep.Ez)[:dimension]]
    simulation = meep.Simulation(size, cells / 2, sources=fill, k_point=meep.Vector3(), Courant=COURANT[dimension],
                                 default_material=meep.Medium() if material == "vacuum" else four_levels())
    simulation.init_sim()

    # The sources only leave a field that is nowhere zero.
    seconds_for(simulation, 3)
    simulation.fields.remove_sources()
    seconds_for(simulation, 1)
    return float(cells**dimension * 5 / min(seconds_for(simulation, 5) for _ in range(3)))


def main() -> None:
    meep.verbosity(0)
    if sys.argv[1] == "error":
        print("result", *error_and_seconds(sys.argv[2], int(sys.argv[3])))
    else:
        print("result", points_per_second(int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]))


if __name__ == "__main__":
    main()
