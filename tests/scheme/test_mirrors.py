"""Mirror planes: when a run finds them, and that it then writes what the whole domain gives."""

import re
import unittest

import numpy as np

from hime_tools.frames import read_frame, read_grid
from hime_tools.outputs import table_difference
from hime_tools.runs import CASES, electric_fields, read_columns, read_summary, relative_error
from program import ProgramTest

BASE = ["Domain/Lower corner=-0.8, -0.6", "Domain/Upper corner=0.8, 0.6", "Bodies/substrate/To=-0.7",
        "Bodies/film/From=0.65", "Bodies/film/To=0.75", "Discretization/Grid spacing=0.02", "End time=5",
        "Sources/light/Waveform=exp(-8*(t-2.8)^2) * sin(5*(t-2.8))",
        "Monitors/result/Points=-0.6, 0.4; 0.03, -0.05; 0.02, -0.33; 0.02, 0.33; 0.4, 0; 0.7, -0.58"]
BALANCE = ["Monitors/balance/Type=energy", "Monitors/balance/Interval=0.5"]
PERIODIC, ALONG_Z = "Domain/Boundary y=periodic", "Sources/light/Polarization=s"
ATOMS = [f"Materials/film/Atoms/{each}" for each in ("a=1, -1", "b0=25", "b1=2", "alpha=-0.2, 0.1; 0.2, -0.1",
                                                     "beta=-1; 1")]


def body(name, *entries, material="film"):
    return [f"Bodies/{name}/{each}" for each in (*entries, f"Material={material}")]


def disk(name, y, radius=0.2, **options):
    return body(name, "Shape=disk", f"Center=0, {y}", f"Radius={radius}", **options)


def dipole(name, y, moment):
    return [f"Sources/{name}/{each}" for each in ("Type=dipole", f"Position=-0.45, {y}", f"Polarization={moment}",
                                                  "Waveform=exp(-8*(t-1.8)^2) * sin(5*(t-1.8))")]


class Finding(ProgramTest):
    def planes(self, settings):
        self.succeed("stack", [*BASE, *settings], "check", "--check")
        return "".join(re.findall(r"symmetric in (.*), so", self.printed))

    def test_a_symmetric_scene_is_halved(self):
        for plane, settings in [
                ("y = 0", disk("a", 0)),
                ("y = 0", [*disk("a", -0.3), *disk("b", 0.3)]),
                ("y = -0.4", [PERIODIC, *disk("a", 0.2)]),
                ("y = 0", body("a", "Shape=polygon", "Points=-0.2, -0.1; 0.2, 0; -0.2, 0.1")),
                ("y = 0", body("a", "Shape=curve", "Outline=0.3*cos(s+1); 0.25*sin(s+1)")),
                ("y = 0", [*ATOMS, "Domain/Symmetry=y"])]:
            with self.subTest(settings):
                self.assertEqual(self.planes(settings), plane)

    def test_any_other_is_not_and_a_named_plane_is_refused_with_the_cause(self):
        notched = "Points=-0.2, -0.2; 0.2, -0.2; 0.2, 0.2; 0.001, 0.2; 0, 0.199; -0.001, 0.2; -0.2, 0.2"
        crossing = [*disk("a", 0.1), *disk("b", 0, 0.15, material="glass"), *disk("c", -0.1)]
        for cause, settings in [
                ("Bodies/a has no mirror image", disk("a", 1e-4)),
                ("Bodies/a has no mirror image", [*disk("a", -0.3), *disk("b", 0.3, material="glass")]),
                ("Bodies/a has no mirror image", body("a", "Shape=ellipse", "Semi-axes=0.3, 0.2", "Rotation=1")),
                ("Bodies/a has no mirror image", body("a", "Shape=polygon", notched)),
                ("Bodies/a has no mirror image", [*disk("a", 0), "Bodies/a/Holes/h/Shape=disk",
                                                  "Bodies/a/Holes/h/Radius=0.05", "Bodies/a/Holes/h/Center=0, 0.1"]),
                ("has no mirror image", crossing),
                ("the two sides differ", ["Domain/Boundary y=open, conductor"]),
                ("the Bloch vector", [PERIODIC, "Domain/Bloch vector=0.1"]),
                ("sources is neither even nor odd", ["Sources/light/Polarization=0, 1, 1"]),
                ("sources is neither even nor odd", ["Sources/light/Direction=9, 1"]),
                ("sources is neither even nor odd", dipole("d", 0, "1, 0, 0")),
                ("sources is neither even nor odd", dipole("d", 0.1, "0, 1, 0")),
                ("initial values are neither", ["Initial values/E=0; 0; exp(-99*(x^2 + (y-0.2)^2))"]),
                ("initial populations", [*ATOMS, "Materials/film/Atoms/Initial populations=0.5+0.1*y; 0.5-0.1*y"])]:
            with self.subTest(settings):
                self.assertEqual(self.planes(settings), "")
                self.refuse(f"no mirror plane across y, since .*{cause}", "stack",
                            [*BASE, *settings, "Domain/Symmetry=y"], "out")

    def test_a_scene_that_could_lase_stays_whole(self):
        self.assertEqual(self.planes(ATOMS), "")
        self.assertEqual(self.planes(["Materials/film/Poles/b1=-0.1"]), "")

    def test_mistakes(self):
        for value in "z", "x", "yes":
            self.refuse("Symmetry: must be auto, none or y", "stack", [f"Domain/Symmetry={value}"], "out")


class Agreement(ProgramTest):
    """The two runs have grids that differ a little, so they agree to about the error of either."""

    def assert_agrees(self, settings, case="stack", base=BASE, planes="y", limit=1e-3):
        whole, part = (self.succeed(case, [*base, *settings, f"Domain/Symmetry={each}"], each)
                       for each in ("none", planes))
        self.assertIn("only half" if planes == "y" else "only a quarter", self.printed)
        self.share = read_summary(part)["points"] / read_summary(whole)["points"]
        for file in whole.glob("*.csv"):
            tables = [read_columns(folder / file.name) for folder in (part, whole)]
            values = [electric_fields(each) if "Ex" in each else np.array(list(each.values())[1:]) for each in tables]
            print(self.id(), file.name, relative_error(*values))
            self.assertLess(relative_error(*values), limit, file.name)
        return whole, part

    def test_a_coated_disk_on_the_plane_and_a_pair_beside_it(self):
        bodies = [*disk("a", 0, 0.12, material="glass"), "Bodies/a/Coatings=0.04: film", *disk("b", 0.38, 0.1),
                  *disk("c", -0.38, 0.1)]
        self.assert_agrees([*bodies, *BALANCE])
        self.assertLess(self.share, 0.62)
        self.assert_agrees([*bodies, PERIODIC, ALONG_Z, *BALANCE])

    def test_bodies_on_both_planes_of_a_period(self):
        bodies = [*disk("a", 0), *disk("b", -0.6, material="conductor"), PERIODIC, "End time=16"]
        self.assert_agrees([*bodies, *BALANCE])

    def test_patches_that_the_plane_cuts(self):
        wedge = body("a", "Shape=polygon", "Points=-0.2, -0.15; 0.2, 0; -0.2, 0.15", material="glass")
        for sides in [], [PERIODIC]:
            for polarization in [], [ALONG_Z]:
                self.assert_agrees([*wedge, *sides, *polarization, *BALANCE])

    def test_a_disk_that_crosses_its_image(self):
        self.assert_agrees([*disk("a", 0.1), *disk("b", -0.1), *BALANCE])

    def test_dipoles_on_the_plane_and_in_pairs(self):
        dark = ["Sources/light/Waveform=0", "Sources/light/Polarization=0, 0, 0", *disk("a", 0)]
        self.assert_agrees([*dark, *dipole("d", 0, "1, 0, 0.5")])
        self.assert_agrees([*dark, PERIODIC, *dipole("d", 0.03, "1, 1, 0"), *dipole("e", -0.03, "-1, 1, 0")])
        self.assert_agrees([*dark, *dipole("d", 0, "1, 0, 0.5"), "Bodies/a/Center=-0.2, 0"])

    def test_atoms_between_conducting_sides_from_initial_values(self):
        bump = "exp(-60*((x+0.3)^2 + y^2))"
        self.assert_agrees([*ATOMS, "Domain/Boundary x=conductor", "Domain/Boundary y=conductor", *BALANCE,
                            "Sources/light/Waveform=0", "Sources/light/Polarization=0, 0, 0",
                            f"Initial values/E=y*{bump}; -(x+0.3)*{bump}; y*{bump}"])

    def test_pictures_show_the_whole_domain(self):
        frames = ["Monitors/f/Type=fields", "Monitors/f/Times=3", *disk("a", 0.3), *disk("b", -0.3)]
        whole, part = (read_frame(folder / "f.pvd", 3) for folder in self.assert_agrees(frames))
        np.testing.assert_array_equal(part.points, whole.points)
        np.testing.assert_array_equal(part.arrays["material"], whole.arrays["material"])
        for name in "EP":
            self.assertLess(relative_error(part.arrays[name], whole.arrays[name]), 1e-3)

        self.succeed("stack", [*BASE, *frames], "check", "--check")
        bounds = read_grid(self.folder / "check" / "grids.vtu").GetBounds()
        self.assertAlmostEqual(bounds[2], -bounds[3])

    def test_an_ellipsoid_in_3d_with_two_planes(self):
        scene = ["Dimension=3", "Domain/Lower corner=-0.7, -0.6, -0.6", "Domain/Upper corner=0.7, 0.6, 0.6",
                 "Bodies/substrate/To=-0.69", "Bodies/film/Material=glass", "Bodies/film/From=-1",
                 "Bodies/film/To=-0.69", "Discretization/Grid spacing=0.04", "End time=4.2",
                 "Sources/light/Waveform=exp(-8*(t-2.4)^2) * sin(5*(t-2.4))", "Domain/Boundary y=periodic",
                 "Monitors/result/Points=0.1, -0.1, 0.05; -0.2, 0.3, -0.3; 0.5, -0.55, -0.2; 0, 0, 0"]
        for axes in "0.3, 0.25, 0.25", "0.25, 0.25, 0.3":
            self.assert_agrees(body("a", "Shape=ellipsoid", f"Semi-axes={axes}", material="glass"), base=scene,
                               planes="y, z")
            self.assertLess(self.share, 0.62**2)

    def test_processes_and_resumed_runs_agree(self):
        for case, settings in [("stack", [*BASE, PERIODIC, *disk("a", 0), *disk("b", 0.6, 0.03), *BALANCE]),
                               (CASES / "hard" / "small-gold-wire.prm", ["End time=5"])]:
            name, own = str(len(settings)), [*settings, "Checkpoints/Interval=99"]
            unbroken = self.succeed(case, own, name)
            self.assertIn("only half", self.printed)
            for end, processes in (3, 2), (5, 3):
                resumed = self.succeed(case, [*own, f"End time={end}"], name + "again", "--resume", processes=processes)
            self.assertLess(table_difference(unbroken, resumed), 1e-8)


if __name__ == "__main__":
    unittest.main()
