"""Makes random 2D scenes whose slabs run through open sides, or whose open ends lie in any material."""

import numpy as np

from hime_tools.hard_scenes import HardScene

# With periodic sides, such a scene always has a half space.
OPEN_SIDES = [("open", "open"), ("open", "open"), ("open", "open"), ("open", "periodic"), ("open, conductor", "open"),
              ("conductor, open", "open"), ("periodic", "open"), ("conductor", "open"),
              ("conductor, open", "conductor, open"), ("conductor, open", "periodic")]


class OpenScene(HardScene):
    """The bodies are those of a hard scene. Where both sides are open, the light comes at an angle."""

    sides = OPEN_SIDES
    smooth_steps, noisy_steps = 500, 1500

    # Noise in the long cells of an absorber is a field of huge volume, which would flood the domain.
    envelope_of_noise = "(0.001 + exp(-(x^2 + y^2)^4))"

    def add_slab(self) -> None:
        end = self.half.real - 0.15
        self.planes = [end - self.dice.uniform(0.06, 0.3), end]
        self.add("Bodies/slab", {"Shape": "slab", "From": repr(self.planes[0]), "To": repr(end),
                                 "Material": self.material()})
        if self.in_x.endswith("open") and (self.in_y == "periodic" or self.dice.random() < 0.7):
            self.add("Bodies/substrate", {"Shape": "slab", "From": repr(end), "To": "10",
                                          "Material": self.material(may_conduct=False)})

    def add_bodies(self) -> None:
        if not self.planes:
            self.add_slab()
        super().add_bodies()

    def add_excitation(self) -> None:
        super().add_excitation()
        if self.has_source and self.in_y == "open" and not self.has_atoms:
            angle = self.dice.uniform(-1.2, 1.2)
            x, y = np.cos(angle), np.sin(angle)
            self.add("Sources/pulse", {"Direction": f"{x}, {y}", "Polarization":
                                       f"{-y * self.in_plane}, {x * self.in_plane}, {self.out_of_plane}"})

    def incident_energy(self) -> float:
        """It may come through the sides too."""
        return super().incident_energy() * (1 + (self.in_y == "open") * self.half.real / self.half.imag)
