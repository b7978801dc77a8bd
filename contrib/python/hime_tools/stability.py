"""Judges whether a random 2D scene is stable.

With the scene's own smooth field, over 20,000 steps, the field energy must stay below 1.01 times what was put in.
With noise, which holds every mode of the grids, over 10,000 steps, the mean of max |E| in the last quarter must stay
below 1.1 times that in the larger of the two middle ones; modes that beat change it by a few percent. A static field
that is still settling can change it more, so a scene that fails is judged again over 40,000 steps.
"""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hime_tools.runs import Array, read_columns, run_program
from hime_tools.scene_generator import Scene

STEPS = 20000
MOST_GROWTH = 1.1


@dataclass
class Outcome:
    seed: int
    text: str
    energy: float = np.inf
    growth: float = np.inf

    def holds(self) -> bool:
        return self.energy <= 1.01 and self.growth <= MOST_GROWTH

    def __str__(self) -> str:
        verdict = "holds" if self.holds() else "FAILS"
        return f"{self.seed:4} {verdict}  energy {self.energy:6.4f}  noise {self.growth:5.3f}  {self.text}"


def noise(scene: Scene) -> list[str]:
    """With a uniform part, for the static modes."""
    return ["Initial values/E=0.05 + sin(1e5*x*y + 1e4*x); 0.05 + sin(2e5*x*y + 1e4*y); "
            "sin(3e5*x*y + 1e4*x)", *["Sources/pulse/Waveform=0"] * scene.has_source]


def examine(seed: int, kind: type[Scene] = Scene, steps: int = STEPS) -> Outcome:
    scene = kind(seed)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scene.prm"
        file.write_text("set End time = 1\n")

        def watch(monitor: str, end: float, settings: list[str]) -> dict[str, Array]:
            run_program(file, [*scene.settings, *settings, f"End time={end}", f"Monitors/result/Type={monitor}",
                               f"Monitors/result/Interval={end / 250}"], folder)
            return read_columns(Path(folder) / "result.csv")

        try:
            printed = run_program(file, scene.settings, folder, "--check")
            points, time_step = re.findall(r"(\d+) points, \d+ steps of (\S+),", printed)[0]
            end = (steps + 1) * float(time_step)
            energies = watch("energy", end, [])["field_energy"]
            for length in end / 2, 2 * end:
                sizes = [part.mean() for part in np.array_split(watch("statistics", length, noise(scene))["max_E"], 4)]
                growth = sizes[3] / max(sizes[1:3])
                if growth <= MOST_GROWTH:
                    break
        except RuntimeError as error:
            return Outcome(seed, str(error).splitlines()[-1])
    return Outcome(seed, f"{scene.in_x} / {scene.in_y}, {points} points, t = {end:.0f}",
                   energies.max() / (energies[0] + scene.incident_energy()), growth)
