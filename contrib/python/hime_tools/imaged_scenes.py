"""Makes random 2D scenes with a Bloch vector, or with a mirror plane."""

from dataclasses import replace

import numpy as np

from hime_tools.hard_scenes import HardScene
from hime_tools.open_scenes import OPEN_SIDES, OpenScene
from hime_tools.scene_generator import SIDES, Shape, pair


class BlochScene(HardScene):
    """A hard scene between periodic sides, whose phase is random."""

    sides = [each for each in SIDES if each[1] == "periodic" and each[0] != "cavity"]
    smooth_steps = 1500

    def add_excitation(self) -> None:
        super().add_excitation()
        self.add("Domain", {"Bloch vector": repr(self.dice.uniform(-0.3, 0.3))})


class MirrorScene(HardScene):
    """Each body of a hard scene lies on the plane y = 0, or has an image in it."""

    sides = [each for each in SIDES if each[0] != "cavity"] + [each for each in OPEN_SIDES[2:8] if each[1] == "open"]

    def polarization(self) -> tuple[float, float]:
        """With both, a plane wave would be neither even nor odd."""
        return self.dice.choice([(1, 0), (1, 0), (0, 0.6)])

    def add_excitation(self) -> None:
        super().add_excitation()
        self.add("Domain", {"Symmetry": "y"})
        if self.in_y == "open":
            self.envelope_of_noise = OpenScene.envelope_of_noise

    def beside(self, shape: Shape, placed: list[Shape], gap: float) -> Shape:
        moved = super().beside(shape, placed, gap)
        if "Center" not in moved.entries or float(moved.entries.get("Rotation", 0)) != 0 or self.dice.random() < 0.4:
            return moved
        return replace(moved, entries={**moved.entries, "Center": pair(complex(moved.center.real))},
                       center=moved.center.real, outline=moved.outline - 1j * moved.center.imag)

    def add_body(self, section: str, shape: Shape, coating: float) -> None:
        if shape.center.imag == 0:
            super().add_body(section, shape, coating)
            return

        # Of a coated body and an image that it overlaps, the later one would win.
        y = shape.outline.imag
        is_clear = y.min() * y.max() > 0 and coating < min(np.abs(y).min(), self.half.imag - np.abs(y).max())
        first = len(self.settings)
        super().add_body(section, shape, coating if is_clear else 0)
        entries = dict(each[len(section) + 1:].split("=") for each in self.settings[first:] if each.startswith(section))
        entries.update({"Points": "; ".join(map(pair, np.conj(shape.outline)))} if "Points" in entries
                       else {"Center": pair(shape.center.conjugate())})
        if "Rotation" in entries:
            entries["Rotation"] = repr(-float(entries["Rotation"]))
        self.add(section + " image", entries)

    def noise_along(self, axis: int, formula: str) -> str:
        """It has the parity of the scene's own smooth field, in which Ex is odd."""
        return f"{'sign(y) * ' if axis == 0 else ''}({formula.replace('y', 'abs(y)')})"
