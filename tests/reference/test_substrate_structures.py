"""One body among slabs that absorb, against finite elements; and tiny bodies before a face of no contrast."""

import unittest

import numpy as np

import series
from cases import GOLD, glass
from hime_tools.runs import ROOT, read_columns
from model import VACUUM
from planar_fem import Solver
from planar_mesh import Disk, Rectangle, Resolution, Scene
from program import ProgramTest

WAVELENGTHS = np.array([560, 650, 800])
FILM = ["Bodies/film/Shape=slab", "Bodies/film/From=0", "Bodies/film/To=50", "Bodies/film/Material=gold"]


class OnSubstrates(ProgramTest):
    def assert_agrees(self, settings, reference, limit):
        own = [*settings, "Monitors/spectrum/Wavelengths=560, 650, 800"]
        table = read_columns(self.succeed(ROOT / "parameter_files" / "wire-on-glass.prm", own, "run") / "spectrum.csv")
        exact = np.array([reference(2 * np.pi / length) for length in WAVELENGTHS])
        errors = np.abs(np.column_stack([table["scattering"], table["absorption"]]) / exact - 1)
        print(self.id(), errors.max(axis=0))
        self.assertLess(errors.max(), limit)

    def assert_agrees_with_elements(self, settings, body, degrees, in_plane):
        scene = Scene((-200, -250), (300, 250), (body,), (0, 50), (glass(2.25), GOLD, VACUUM), False)
        solver = Solver(scene, Resolution(7, 70, absorber=2000))
        angle = np.radians(degrees)

        def reference(w):
            solution = solver.solve(w, in_plane, 1.5 * np.sin(angle) * w)
            return solution.scattering(), solution.absorption()

        self.assert_agrees([*FILM, *settings, f"Sources/pulse/Direction={np.cos(angle)}, {np.sin(angle)}",
                            f"Sources/pulse/Polarization={'p' if in_plane else 's'}"], reference, 2e-3)

    def test_a_wire_on_a_gold_film_lit_through_a_prism(self):
        self.assert_agrees_with_elements(["Bodies/wire/Center=104, 0"], Disk(GOLD, (104, 0), 50), 45, True)

    def test_the_same_with_e_along_the_wire(self):
        self.assert_agrees_with_elements(["Bodies/wire/Center=104, 0"], Disk(GOLD, (104, 0), 50), 20, False)

    def test_a_ridge_of_the_films_own_gold(self):
        ridge = [f"Bodies/ridge/{each}"
                 for each in ("Shape=rectangle", "Center=70, 0", "Size=40, 120", "Material=gold")]
        self.assert_agrees_with_elements([*ridge, "Bodies/wire/Center=200, 0", "Bodies/wire/Material=vacuum"],
                                         Rectangle(GOLD, (70, 0), (40, 120)), 45, True)

    def test_a_wire_of_five_nanometres(self):
        tiny = ["Bodies/wire/Radius=5", "Bodies/wire/Center=10, 0", "Materials/glass/Refractive index=1",
                "Domain/Lower corner=-40, -50", "Domain/Upper corner=60, 50", "Bodies/substrate/From=-40",
                "Discretization/Grid spacing=4"]
        self.assert_agrees(tiny, lambda w: series.cylinder_cross_sections([(5, GOLD)], w, True), 1e-2)


if __name__ == "__main__":
    unittest.main()
