"""Makes random valid 2D scenes from a seed, as lists of settings."""

import random
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Outline = NDArray[np.complex128]

SIDES = [("open", "periodic"), ("open", "periodic"), ("open, conductor", "periodic"), ("conductor, open", "periodic"),
         ("periodic", "periodic"), ("periodic", "periodic"), ("conductor", "periodic"), ("periodic", "conductor"),
         ("conductor", "conductor"), ("cavity", "periodic")]

# Between two bodies, and between a body and a plane, whose gap sets the spacing of the whole domain.
NARROWEST_GAPS, NARROWEST_TO_PLANE = [0.05, 0.1, 0.15, 0.15], 0.2

# Of the space that is kept free for initial values.
BUMP_RADIUS = 0.3

ANGLES = np.linspace(0, 2 * np.pi, 200, endpoint=False)


@dataclass
class Shape:
    entries: dict[str, str]
    center: complex
    # Lies within the outline, around the center.
    inner_radius: float
    outline: Outline
    thickest_coating: float = 0.2


def pair(point: complex) -> str:
    return f"{point.real!r}, {point.imag!r}"


def random_shape(dice: random.Random, center: complex, size: float) -> Shape:
    kind = dice.choice(["disk", "ellipse", "formula", "points", "polygon", "concave polygon"])
    angle, sense = dice.uniform(0, 2 * np.pi), dice.choice([1, -1])
    if kind == "disk" or size < (0.35 if kind == "concave polygon" else 0.22):
        return Shape({"Shape": "disk", "Center": pair(center), "Radius": repr(size)}, center, size,
                     center + size * np.exp(1j * ANGLES))
    if kind == "ellipse":
        short = size * dice.uniform(0.55, 0.95)
        return Shape({"Shape": "ellipse", "Center": pair(center), "Semi-axes": f"{size}, {short}",
                      "Rotation": repr(np.degrees(angle))}, center, short,
                     center + np.exp(1j * angle) * (size * np.cos(ANGLES) + 1j * short * np.sin(ANGLES)))
    if kind in ("formula", "points"):
        lobes = dice.choice([2, 3, 4, 5])
        depth = dice.uniform(0.5, 1) * min(0.35, 1.8 / lobes**2)
        mean = size / (1 + depth)
        outline = center + mean * (1 + depth * np.cos(lobes * ANGLES + angle)) * np.exp(1j * sense * ANGLES)
        radius = f"{mean} * (1 + {depth} * cos({lobes}*s + {angle}))"
        entries = ({"Outline": f"{center.real} + {radius} * cos(s); {center.imag} + {radius} * sin({sense}*s)"}
                   if kind == "formula" else {"Points": "; ".join(map(pair, outline[::5]))})
        return Shape({"Shape": "curve", **entries}, center, mean * (1 - depth), outline, 0.18 * size)

    if kind == "polygon":
        count = dice.choice([3, 4, 5, 6])
        corners = np.exp(2j * np.pi * np.arange(count) / count)
        inner = np.cos(np.pi / count)
        rounding = inner * dice.uniform(0.5, 0.9)
    else:
        corners = np.array([-1 - 1j, 1 - 1j, 1 + 0.1j, 0.1 + 0.1j, 0.1 + 1j, -1 + 1j]) * 0.8
        inner, rounding = 0.1, dice.uniform(0.3, 0.35)
    corners = center + size * np.exp(1j * angle) * corners[::sense]
    hull = np.concatenate([np.linspace(a, b, 40) for a, b in zip(corners, np.roll(corners, -1))])
    if kind == "concave polygon":
        hull = np.append(hull, center + size * np.exp(1j * angle) * np.linspace(0.45 + 0.08j, 0.08 + 0.45j, 10))
    return Shape({"Shape": "polygon", "Points": "; ".join(map(pair, corners)), "Corner radius": repr(rounding * size)},
                 center, inner * size, hull, 0.05 if kind == "concave polygon" else 0.15)


class Dice:
    """The settings of a random scene, and its materials."""

    dice: random.Random
    settings: list[str]
    has_atoms: bool

    def add(self, section: str, entries: dict[str, str]) -> None:
        self.settings += [f"{section}/{key}={value}" for key, value in entries.items()]

    def material(self, may_conduct: bool = True) -> str:
        dice, name = self.dice, f"material {len(self.settings)}"
        kind = dice.choice(["dielectric"] * 3 + ["metal", "metal", "resonance"] + ["conductor"] * 2 * may_conduct +
                           ["atoms"] * 6 * self.has_atoms)
        if kind == "conductor":
            return kind
        section = f"Materials/{name}"
        self.add(section, {"Permittivity": repr(dice.uniform(1, 16 if kind == "dielectric" else 4)),
                           "Permeability": repr(dice.choice([1, 1, 1, dice.uniform(0.5, 3)]))})
        if kind == "metal":
            self.add(section + "/Poles", {"a0": repr(dice.uniform(20, 400)), "b1": repr(dice.uniform(0.05, 2))})
        elif kind == "resonance":
            self.add(section + "/Poles", {"a0": repr(dice.uniform(10, 100)), "b0": repr(dice.uniform(10, 100)),
                                          "b1": repr(dice.uniform(0, 2))})
        elif kind == "atoms":
            kappa, beta, decay = dice.uniform(2, 20), dice.uniform(0.1, 2), dice.uniform(0, 1)
            self.add(section + "/Atoms", {"a": f"{kappa}, {-kappa}", "b0": repr(dice.uniform(20, 60)),
                                          "b1": repr(dice.uniform(0.2, 3)), "alpha": f"0, {decay}; 0, {-decay}",
                                          "beta": f"{-beta}; {beta}"})
        return name


class Scene(Dice):
    """A source shines in where the lower end is open. Other scenes start from a bump that is free of divergence."""

    sides = SIDES
    envelope_of_noise = "1"

    # The lengths of its runs with that field and with noise.
    smooth_steps, noisy_steps = 20000, 10000

    def __init__(self, seed: int) -> None:
        self.dice = dice = random.Random(seed)
        self.settings = []
        self.half = complex(dice.uniform(0.75, 0.95), dice.uniform(0.45, 0.7))
        self.in_x, self.in_y = self.sides[seed % len(self.sides)]
        self.has_source = self.in_x.startswith("open")
        self.has_atoms = dice.random() < 0.25

        # Outlines, and how far their bodies reach beyond them.
        self.obstacles: list[tuple[Shape, float]] = []
        self.planes: list[float] = []
        self.spacing, self.gap = dice.uniform(0.025, 0.045), dice.choice(NARROWEST_GAPS)

        self.add("Domain", {"Lower corner": pair(-self.half), "Upper corner": pair(self.half), "Boundary y": self.in_y})
        self.add("Discretization", {"Grid spacing": repr(self.spacing), "Order": dice.choice("24444")})
        if self.in_x == "cavity":
            self.add("Domain", {"Material": "conductor"})
            self.add("Bodies/cavity", {"Shape": "ellipse", "Semi-axes": pair(0.98 * self.half), "Material": "vacuum"})
        else:
            self.add("Domain", {"Boundary x": self.in_x})
        self.add_excitation()
        if self.in_x != "cavity" and dice.random() < 0.25:
            self.add_slab()
        self.add_bodies()

    def add_bodies(self) -> None:
        dice = self.dice
        wanted = len(self.obstacles) + dice.choice([1, 1, 2, 2, 3])
        for attempt in range(3000):
            if len(self.obstacles) < wanted:
                self.try_body(f"Bodies/{attempt}", dice.uniform(0.12, 0.55 - attempt / 7500))

    def polarization(self) -> tuple[float, float]:
        """The amplitudes in the plane and out of it."""
        return self.dice.uniform(0.5, 1), 0.6

    def add_excitation(self) -> None:
        self.in_plane, self.out_of_plane = self.polarization()
        if self.has_source:
            self.add("Sources/pulse", {"Type": "plane wave",
                                       "Polarization": f"0, {self.in_plane}, {self.out_of_plane}",
                                       "Waveform": "exp(-10*(t-2.6)^2) * sin(6*(t-2.6))"})
            return
        center = complex(-self.half.real + BUMP_RADIUS + (0.15 if self.in_x == "cavity" else 0.01), 0)
        x, bump = f"(x - {center.real})", f"max(0, 1 - ((x - {center.real})^2 + y^2) / {BUMP_RADIUS**2})"
        self.add("Initial values", {"E": f"{8 * self.in_plane} * y * {bump}^5; {-8 * self.in_plane} * {x} * {bump}^5; "
                                         + (f"{bump}^5" if self.out_of_plane else "0")})
        self.obstacles.append((Shape({}, center, 0, center + BUMP_RADIUS * np.exp(1j * ANGLES)), 0))

    def noise_along(self, axis: int, formula: str) -> str:
        """Suits the formula for a component of the noise to the scene."""
        return formula

    def incident_energy(self) -> float:
        times = np.linspace(-2, 2, 2001)
        waveform = np.exp(-10 * times**2) * np.sin(6 * times)
        intensity = self.in_plane**2 + self.out_of_plane**2
        return float(self.has_source * 2 * self.half.imag * intensity * (waveform**2).sum() * 0.002)

    def add_slab(self) -> None:
        end = self.half.real - 0.15
        self.planes = [end - self.dice.uniform(0.05, 0.3), end]
        self.add("Bodies/slab", {"Shape": "slab", "From": repr(self.planes[0]), "To": repr(end),
                                 "Material": self.material()})

    def is_clear(self, shape: Shape, coating: float) -> bool:
        x, y, room = shape.outline.real, shape.outline.imag, coating + NARROWEST_TO_PLANE
        periods = [complex(2 * i * self.half.real, 2 * j * self.half.imag)
                   for i in ([0, -1, 1] if self.in_x == "periodic" else [0])
                   for j in ([0, -1, 1] if self.in_y == "periodic" and self.in_x != "cavity" else [0])]
        if self.in_x == "cavity":
            wall = 0.98 * (self.half.real * np.cos(ANGLES) + 1j * self.half.imag * np.sin(ANGLES))
            if (np.hypot(x / self.half.real, y / self.half.imag).max() > 0.98
                    or np.abs(shape.outline[:, None] - wall).min() < coating + 2 * self.gap):
                return False
        if (self.in_x != "periodic" and np.abs(x).max() + room > self.half.real
                or self.in_y != "periodic" and np.abs(y).max() + room > self.half.imag
                or self.planes and any(x.max() + shift.real + room > self.planes[0]
                                       and x.min() + shift.real - room < self.planes[1] for shift in periods)):
            return False

        for other, reach in [*self.obstacles, (shape, coating)]:
            for shift in periods[1 if other is shape else 0:]:
                apart = np.abs(shape.outline[:, None] - other.outline - shift).min() - coating - reach
                larger = max(np.abs(each.outline - each.center).max() for each in (shape, other))
                if abs(shape.center - other.center - shift) < larger or apart < self.gap:
                    return False
        return True

    def try_body(self, section: str, size: float) -> None:
        dice = self.dice
        center = complex(dice.uniform(-1, 1) * self.half.real, dice.uniform(-1, 1) * self.half.imag)
        shape = random_shape(dice, center, size)
        coating = dice.uniform(0.035, shape.thickest_coating) if dice.random() < 0.35 else 0
        if not self.is_clear(shape, coating):
            return
        self.obstacles.append((shape, coating))
        self.add(section, {**shape.entries, "Material": self.material()})
        if coating > 0:
            self.add(section, {"Coatings": f"{coating}: {self.material()}"})

        if shape.inner_radius > 0.22 and dice.random() < 0.6:
            offset = dice.uniform(0, 0.04)
            inner = random_shape(dice, center + offset, dice.uniform(0.1, shape.inner_radius - 0.07 - offset) / 1.14)
            if coating == 0 and dice.random() < 0.5:
                self.add(section + "/Holes/hole", inner.entries)
            else:
                self.add(section + " inner", {**inner.entries, "Material": self.material()})
