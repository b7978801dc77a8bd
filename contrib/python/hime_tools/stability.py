"""Judges whether a random scene is stable.

With the scene's own smooth field, the field energy must stay below 1.01 times what was put in, and so must that energy
together with the work and the outflow. With noise, which holds every mode of the grids, E is watched at 300 random
points. Its root mean square in the last quarter of the run must stay below 1.1 times that in the larger of the two
middle ones, and so must that of its part that varies in time. Modes that beat, or a static field that is still
settling, can change it more, so a scene that fails is judged again over four times as many steps.
"""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hime_tools.runs import Array, electric_fields, read_columns, run_program
from hime_tools.scene_generator import Scene, pair
from hime_tools.solid_scenes import SolidScene

MOST_ENERGY = 1.01
MOST_GROWTH = 1.1
PROBES = 300


@dataclass
class Outcome:
    seed: int
    text: str
    energy: float = np.inf
    balance: float = np.inf
    growth: float = np.inf

    def holds(self) -> bool:
        return self.energy <= MOST_ENERGY and self.balance <= MOST_ENERGY and self.growth <= MOST_GROWTH

    def __str__(self) -> str:
        return (f"{self.seed:4} {'holds' if self.holds() else 'FAILS'}  energy {self.energy:6.4f}"
                f"  balance {self.balance:6.4f}  noise {self.growth:5.3f}  {self.text}")


def noise(scene: Scene) -> list[str]:
    """With a uniform part, for the static modes."""
    formulas = "0.05 + sin(1e5*x*y + 1e4*x)", "0.05 + sin(2e5*x*y + 1e4*y)", "sin(3e5*x*y + 1e4*x)"
    parts = [f"{scene.envelope_of_noise} * ({scene.noise_along(axis, formulas[axis])})" if amplitude else "0"
             for axis, amplitude in enumerate((scene.in_plane, scene.in_plane, scene.out_of_plane))]
    places = np.random.default_rng(0).uniform(-1, 1, (PROBES, 2)) @ [scene.half.real, 1j * scene.half.imag]
    return ["Initial values/E=" + "; ".join(parts),
            "Monitors/result/Points=" + "; ".join(map(pair, places)), *["Sources/pulse/Waveform=0"] * scene.has_source]


def growth_of(table: dict[str, Array]) -> float:
    quarters = np.array_split(electric_fields(table).reshape(-1, 3 * PROBES), 4)
    sizes = np.sqrt([[np.mean(part**2), part.var(axis=0).mean()] for part in quarters])
    return float(np.max(sizes[3] / sizes[1:3].max(axis=0)))


def examine(seed: int, kind: type[Scene] = Scene) -> Outcome:
    scene = kind(seed)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scene.prm"
        file.write_text("set End time = 1\n")

        def watch(monitor: str, end: float, rows: int, settings: list[str]) -> dict[str, Array]:
            run_program(file, [*scene.settings, *settings, f"End time={end}", f"Monitors/result/Type={monitor}",
                               f"Monitors/result/Interval={end / rows}"], folder)
            return read_columns(Path(folder) / "result.csv")

        try:
            printed = run_program(file, scene.settings, folder, "--check")
            points, time_step = re.findall(r"(\d+) points, \d+ steps of (\S+),", printed)[0]
            end = (scene.smooth_steps + 1) * float(time_step)
            energies = watch("energy", end, min(250, scene.smooth_steps // 20), [])
            for steps in scene.noisy_steps, 4 * scene.noisy_steps:
                growth = growth_of(watch("points", (steps + 1) * float(time_step), 200, noise(scene)))
                if growth <= MOST_GROWTH:
                    break
        except RuntimeError as error:
            return Outcome(seed, str(error).splitlines()[-1])

    field = energies["field_energy"]
    given = field[0] + scene.incident_energy()
    gain = field + energies["work"] + energies["outflow"] - field[0]
    return Outcome(seed, f"{scene.in_x} / {scene.in_y}, {points} points, {steps} steps of noise", field.max() / given,
                   1 + gain.max() / given, growth)


def examine_solid(seed: int, steps: int = 10000) -> Outcome:
    """A 3D scene has only the run with noise."""
    scene = SolidScene(seed)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scene.prm"
        file.write_text("set End time = 1\n")
        settings = [*scene.settings, *scene.noise(PROBES), "Monitors/result/Type=points"]
        try:
            printed = run_program(file, [*settings, "Monitors/result/Interval=1"], folder, "--check")
            points, time_step = re.findall(r"(\d+) points, \d+ steps of (\S+),", printed)[0]
            end = (steps + 1) * float(time_step)
            if steps > 0:
                run_program(file, [*settings, f"End time={end}", f"Monitors/result/Interval={end / 200}"], folder)
        except RuntimeError as error:
            return Outcome(seed, str(error).splitlines()[-1])
        growth = growth_of(read_columns(Path(folder) / "result.csv")) if steps > 0 else 0
    return Outcome(seed, f"{scene.mesh}, {scene.in_x} / {scene.in_y}, {points} points, {steps} steps of noise", 0, 0,
                   growth)
