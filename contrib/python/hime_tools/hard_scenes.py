"""Makes random 2D scenes with corners, contacts, overlaps and narrow gaps, which need patches."""

from dataclasses import replace

import numpy as np

from hime_tools.scene_generator import BUMP_RADIUS, Scene, Shape, pair, random_shape

# No body comes nearer than this to the space that is kept free for initial values.
CLEARANCE = 0.02


class HardScene(Scene):
    """Each body lies a gap away from the one before, from a slab or from a wall. A negative gap is an overlap."""

    smooth_steps, noisy_steps = 500, 1500

    def polarization(self) -> tuple[float, float]:
        """Only atoms couple the two, so most scenes have one, which takes far less time."""
        return self.dice.choice([(1, 0), (1, 0), (0, 0.6), (1, 0.6) if self.has_atoms else (1, 0)])

    def add_slab(self) -> None:
        end = self.half.real - 0.15
        thickness = self.dice.choice([self.dice.uniform(0.05, 0.3), self.spacing * 10 ** self.dice.uniform(-1, 0)])
        self.planes = [end - thickness, end]
        self.add("Bodies/slab", {"Shape": "slab", "From": repr(self.planes[0]), "To": repr(end),
                                 "Material": self.material()})

    def add_bodies(self) -> None:
        dice = self.dice
        if self.in_x != "cavity" and not self.planes and dice.random() < 0.4:
            self.add_slab()
        placed: list[Shape] = []
        wanted = dice.choice([1, 2, 2, 3])
        for attempt in range(3000):
            if len(placed) == wanted:
                return
            gap = dice.choice([0, -dice.uniform(0.001, 0.1), self.spacing * 10 ** dice.uniform(-2, 0)])
            coating = self.spacing * 10 ** dice.uniform(-1, 0.3) if dice.random() < 0.25 else 0
            shape = self.beside(self.hard_shape(), placed, gap + coating)
            if self.has_room(shape, coating, gap):
                placed.append(shape)
                self.add_body(f"Bodies/{attempt}", shape, coating)

    def add_body(self, section: str, shape: Shape, coating: float) -> None:
        self.add(section, {**shape.entries, "Material": self.material()})
        if coating > 0:
            self.add(section, {"Coatings": f"{coating}: {self.material()}"})

    def hard_shape(self) -> Shape:
        """It lies around the origin."""
        dice = self.dice
        size, kind = dice.uniform(0.04, 0.25), dice.choice(["rectangle", "rectangle", "polygon", "disk", "ellipse"])
        turn = np.exp(1j * dice.choice([0, dice.uniform(0, np.pi)]))
        if kind == "disk":
            return random_shape(dice, 0, min(size, 0.21))
        if kind == "ellipse":
            short, angles = size * dice.uniform(0.2, 0.9), np.linspace(0, 2 * np.pi, 4000, endpoint=False)
            entries = {"Shape": "ellipse", "Semi-axes": f"{size}, {short}", "Rotation": repr(np.angle(turn, True))}
            return Shape(entries, 0, short, turn * (size * np.cos(angles) + 1j * short * np.sin(angles)))

        if kind == "rectangle":
            short = size * dice.uniform(0.1, 1)
            corners = turn * (size * np.array([-1, 1, 1, -1]) + 1j * short * np.array([-1, -1, 1, 1]))
            entries = {"Shape": "rectangle", "Size": f"{2 * size}, {2 * short}", "Rotation": repr(np.angle(turn, True)),
                       "Corner radius": repr(dice.choice([0, 0, short * 10 ** dice.uniform(-2, -0.3)]))}
        else:
            count = dice.choice([3, 4, 5, 7])
            places = np.array([(i + dice.uniform(0, 0.4)) / count for i in range(count)])
            corners = turn * size * np.array([dice.uniform(0.4, 1) for _ in places]) * np.exp(2j * np.pi * places)
            entries = {"Shape": "polygon", "Points": "; ".join(map(pair, corners))}
        return Shape(entries, 0, 0, corners)

    def beside(self, shape: Shape, placed: list[Shape], gap: float) -> Shape:
        """Moves a shape so that its outermost point towards another body or a plane lies a gap away from that."""
        dice = self.dice
        walls = [*self.planes[:1], *[self.half.real] * self.in_x.endswith("conductor")]
        if placed and (not walls or dice.random() < 0.7):
            toward = dice.choice([1, -1, 1j, -1j, np.exp(1j * dice.uniform(0, 2 * np.pi))])
            other = dice.choice(placed).outline
            target = other[np.argmin((other / toward).real)]
        else:
            x = walls[0] if walls else dice.uniform(0.2, 0.6)
            toward, target = 1, complex(x, dice.uniform(-1, 1) * self.half.imag)
        way = complex(target - gap * toward - shape.outline[np.argmax((shape.outline / toward).real)])
        points = "; ".join(map(pair, shape.outline + way))
        moved = {"Points": points} if "Points" in shape.entries else {"Center": pair(way)}
        return replace(shape, entries={**shape.entries, **moved}, center=way, outline=shape.outline + way)

    def has_room(self, shape: Shape, coating: float, gap: float) -> bool:
        x, y = shape.outline.real, shape.outline.imag
        if self.in_x == "cavity":
            return bool(np.abs(x).max() + coating < self.half.real - 1e-3
                        and np.abs(y).max() + coating < self.half.imag - 1e-3
                        and x.min() - coating > -self.half.real + 2 * BUMP_RADIUS + 0.15 + CLEARANCE)
        # Only a shape that is known exactly may touch a wall.
        is_exact = len(x) < 10 and gap == 0 and coating == 0
        return bool(x.min() - coating > -self.half.real + 2 * BUMP_RADIUS + CLEARANCE
                    and x.max() + coating < self.half.real + (1e-13 if is_exact else -1e-5)
                    and (self.in_y == "periodic" or np.abs(y).max() + coating < self.half.imag - 1e-3)
                    and np.abs(y).max() < 1.5 * self.half.imag and abs(y.mean()) < self.half.imag)
