"""Makes random 3D scenes that need a turned or a swept patch."""

import random

import numpy as np

from hime_tools.runs import Array
from hime_tools.scene_generator import Dice

# Each has the mesh, the boundary in x, that in y and z, and whether there may be a slab.
KINDS = [("turned", "open", "open", False), ("turned", "open", "periodic", True),
         ("swept", "open", "periodic", True), ("turned", "periodic", "periodic", False),
         ("turned", "open", "open", True), ("swept", "open, conductor", "periodic", False),
         ("turned", "conductor", "conductor", False), ("turned", "open, conductor", "periodic", False),
         ("swept", "conductor", "conductor", True), ("swept", "periodic", "periodic", True)]

SPACING = 0.05


def listed(*numbers: float) -> str:
    return ", ".join(map(repr, map(float, numbers)))


class SolidScene(Dice):
    """Its bodies lie a gap away from each other, or from the plane x = 0. A negative gap is an overlap.

    Most scenes have two mirror planes, which make a run four times as fast.
    """

    def __init__(self, seed: int) -> None:
        self.dice = dice = random.Random(seed)
        self.settings = ["Dimension=3"]
        self.mesh, self.in_x, self.in_y, may_have_slab = KINDS[seed % len(KINDS)]
        # A formula that is about the distance from the bodies.
        self.distance = ""
        self.has_atoms = dice.random() < 0.25
        self.is_symmetric = self.mesh == "swept" or self.in_y == "open" and may_have_slab or dice.random() < 0.8

        # A turned patch needs room to its periodic images and to the walls.
        width = 0.6 if self.in_y == "open" else 1.5 if self.mesh == "turned" else dice.uniform(0.25, 0.35)
        height = 0.8 if self.in_x.startswith("open") else 1.7
        self.lower = np.array([-height, -width, -width])
        self.upper = np.array([0 if self.in_x == "open, conductor" else height, width, width])
        self.add("Domain", {"Lower corner": listed(*self.lower), "Upper corner": listed(*self.upper),
                            "Boundary x": self.in_x, "Boundary y": self.in_y, "Boundary z": self.in_y,
                            "Symmetry": "y, z" if self.is_symmetric else "none"})
        self.add("Discretization", {"Grid spacing": repr(SPACING), "Order": dice.choice("24444")})
        if may_have_slab:
            self.add_slab()
        if self.mesh == "turned":
            self.add_round_bodies(may_have_slab or self.in_x == "open, conductor")
        else:
            self.add_prism(width)

    def gap(self) -> float:
        overlap = -self.dice.uniform(0.002, 0.03) * (self.in_x != "open, conductor")
        return float(self.dice.choice([0, overlap, SPACING * 10 ** self.dice.uniform(-1.3, 0)]))

    def add_slab(self) -> None:
        """Only a plain dielectric may leave a turned patch between periodic sides."""
        self.add("Materials/glass", {"Permittivity": repr(self.dice.uniform(1.5, 4))})
        is_any = self.mesh == "swept" or self.in_y == "open"
        self.add("Bodies/slab", {"Shape": "slab", "From": "0", "To": repr(self.dice.choice([0.2, 0.8][:2 - is_any])),
                                 "Material": self.material(False) if is_any else "glass"})

    def add_round_bodies(self, has_plane: bool) -> None:
        dice = self.dice
        tilted = [dice.gauss(0, 1) for _ in range(3)]
        way = [1.0, 0, 0] if has_plane or self.is_symmetric else dice.choice([[0.0, 1, 0], tilted, tilted])
        axis: Array = np.array(way) / np.linalg.norm(way)
        end = 0.0
        for name in "ab"[:dice.choice([1, 1, 2]) if self.is_symmetric else 1]:
            radius, length = dice.uniform(0.03, 0.15), dice.uniform(0.04, 0.2)
            coating = SPACING * 10 ** dice.uniform(-1, -0.2) if dice.random() < 0.25 else 0
            entries = self.round_shape(radius, length, axis)
            length = 2 * radius if entries["Shape"] == "sphere" else length
            end -= self.gap() + length + 2 * coating
            self.add(f"Bodies/{name}", {**entries, "Center": listed(*axis * (end + coating + length / 2)),
                                        "Material": self.material()})
            if coating > 0:
                self.add(f"Bodies/{name}", {"Coatings": f"{coating}: {self.material()}"})

        along = " + ".join(f"({value}) * {letter}" for value, letter in zip(axis, "xyz"))
        beside = f"sqrt(abs(x^2 + y^2 + z^2 - ({along})^2))"
        self.distance = f"max(abs({along} - ({end / 2})) - ({-end / 2}), {beside} - 0.05)"

    def round_shape(self, radius: float, length: float, axis: Array) -> dict[str, str]:
        dice, half = self.dice, length / 2
        kind = dice.choice(["sphere", "cylinder", "cylinder", "cone", "ring"])
        if kind == "sphere":
            return {"Shape": "sphere", "Radius": repr(radius)}
        if kind == "cylinder":
            return {"Shape": "cylinder", "Radius": repr(radius), "Length": repr(length), "Axis": listed(*axis),
                    "Edge radius": repr(min(radius, half) * dice.choice([0, 0.3, 1]))}
        corners = ([(-half, 0), (half, 0), (half, radius)] if kind == "cone"
                   else [(-half, radius / 2), (half, radius / 2), (half, radius), (-half, 0.9 * radius)])
        return {"Shape": "revolution", "Axis": listed(*axis), "Profile/Shape": "polygon",
                "Profile/Points": "; ".join(listed(*corner) for corner in corners)}

    def add_prism(self, width: float) -> None:
        dice = self.dice
        a, b = (width * dice.uniform(0.3, 0.7) for _ in range(2))
        outline = dice.choice([{"Shape": "rectangle", "Size": listed(2 * a, 2 * b)},
                               {"Shape": "disk", "Radius": repr(a)},
                               {"Shape": "polygon", "Points": f"{a}, 0; 0, {b}; {-a}, 0; 0, {-b}"}])
        is_hole = self.in_x == "open" and dice.random() < 0.4
        span = {"From": "0", "To": "0.2"} if is_hole else {"From": repr(-dice.uniform(0.05, 0.2)), "To": "0"}
        self.add("Bodies/prism", {"Shape": "prism", **span, "Material": "vacuum" if is_hole else self.material()})
        self.add("Bodies/prism/Outline", outline)
        self.distance = "abs(x)"

    def noise(self, n_probes: int) -> list[str]:
        """With mirror planes it has the parity of a wave with E along y.

        It keeps out of the overlap, where the patch would hold a part of it for ever, and so push the grids steadily.
        """
        y, z = ("abs(y)", "abs(z)") if self.is_symmetric else "yz"
        signs = ["sign(y)", "1", "sign(y) * sign(z)"] if self.is_symmetric else "111"
        far = f"({self.distance} > {16 * SPACING})" if self.in_y != "open" else "0"
        inside = f"(({self.distance} < {2 * SPACING}) + {far})"
        parts = [f"{inside} * {sign} * (0.05 + sin({k}e5 * (x + 3) * ({y} + 2) * ({z} + 1.7)))"
                 for k, sign in enumerate(signs, 1)]
        places = np.random.default_rng(0).uniform(self.lower, self.upper, (n_probes, 3))
        places[::2, 1:] *= 0.3
        return ["Initial values/E=" + "; ".join(parts),
                "Monitors/result/Points=" + "; ".join(listed(*place) for place in places)]
