"""Gold structures with patches, against finite elements at each frequency."""

import unittest

import numpy as np

from cases import GOLD, glass
from hime_tools.dipole import listed
from hime_tools.runs import CASES, read_columns
from model import VACUUM
from planar_fem import Solver
from planar_mesh import Disk, Polygon, Rectangle, Resolution, Scene
from program import ProgramTest

WAVELENGTHS = 560, 600, 680, 800, 1000
GLASS = glass(2.25)
NAMES = {GOLD: "gold", GLASS: "glass", VACUUM: "vacuum"}


def entries(body):
    if isinstance(body, Disk):
        return {"Shape": "disk", "Center": listed(body.centre), "Radius": body.radius}
    if isinstance(body, Rectangle):
        return {"Shape": "rectangle", "Center": listed(body.centre), "Size": listed(body.size),
                "Corner radius": body.radius}
    return {"Shape": "polygon", "Points": "; ".join(map(listed, body.points))}


class Structures(ProgramTest):
    def compare(self, bodies, faces=(0,), media=(VACUUM, GLASS), cycles=0, shortest=550):
        wavelengths = [each for each in WAVELENGTHS if each >= shortest]
        text = (CASES / "gold-grating.prm").read_text()
        file = self.folder / "scene.prm"
        file.write_text(text[:text.index("subsection Bodies")] + text[text.index("subsection Sources"):])
        slabs = [{"Shape": "slab", "From": start, "To": end, "Material": NAMES[medium]}
                 for start, end, medium in zip(faces, [*faces[1:], 200], media[1:])]
        others = [{**entries(body), "Material": NAMES[body.material]} for body in bodies]
        settings = [f"Bodies/{i}/{key}={value}" for i, body in enumerate(slabs + others) for key, value in body.items()]
        settings += [f"Sources/pulse/Wavelength range={shortest}, 1000",
                     f"Monitors/result/Wavelengths={listed(wavelengths)}"]
        table = read_columns(self.succeed(file, [*settings, f"Domain/Bloch vector={cycles}"], "run") / "result.csv")

        solver = Solver(Scene((-240, -170), (200, 170), bodies, faces, media), Resolution(6, 60))
        reference = np.array([sum(solver.solve(2 * np.pi / each, True, 2 * np.pi * cycles).orders().values())
                              for each in wavelengths])
        error = np.abs(np.column_stack([table["reflectance"], table["transmittance"]]) - reference).max()
        print(f"{self.id()}: {error:.1e}")
        self.assertLess(error, 2e-3)
        self.assertNotIn("Warning", self.printed)

    def test_slanted_sides(self):
        self.compare((Polygon(GOLD, ((0, -80), (0, 80), (-40, 55), (-40, -55))),))

    def test_a_sharp_ridge_at_an_angle(self):
        # At 547 nm an order grazes the glass and lingers, so the pulse keeps away from there.
        self.compare((Rectangle(GOLD, (-20, 0), (40, 140)),), cycles=2e-4, shortest=680)

    def test_rounded_corners(self):
        self.compare((Rectangle(GOLD, (-20, 0), (40, 140), 4),))

    def test_a_slit(self):
        self.compare((Rectangle(VACUUM, (-25, 0), (50, 12)),), (-50, 0), (VACUUM, GOLD, GLASS))

    def test_a_thin_spacer(self):
        self.compare((Rectangle(GOLD, (-18, 0), (30, 60)),), (-3, 0, 60), (VACUUM, GLASS, GOLD, GLASS))

    def test_a_dimer(self):
        self.compare((Disk(GOLD, (-60, -31), 30), Disk(GOLD, (-60, 31), 30)))


if __name__ == "__main__":
    unittest.main()
