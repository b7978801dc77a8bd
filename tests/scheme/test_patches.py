"""Patches, against references from other methods and against exact solutions."""

import unittest

import numpy as np
from scipy.special import h1vp, jvp

from hime_tools import dipole
from hime_tools.outputs import files_that_differ, frame_difference, sorted_points, table_difference
from hime_tools.runs import CASES, LIGHT, electric_fields, read_columns, read_summary, relative_error
from hime_tools.theory import cylinder_coefficient
from program import ProgramTest, refined, spacing

ORDERS = np.arange(-8, 9)


def forced(size, center="0, 0"):
    """A sharp body of the host changes nothing, but puts all that lies within it into a patch."""
    return ["Bodies/frame/Shape=rectangle", f"Bodies/frame/Size={size}, {size}", f"Bodies/frame/Center={center}",
            "Bodies/frame/Material=vacuum"]


class PatchTest(ProgramTest):
    def errors(self, case, settings, letters="E"):
        """Against the table of a case, for each group of columns."""
        found = read_columns(self.succeed(case, settings, "run") / "result.csv")
        reference = read_columns(CASES / f"{case}.csv")
        groups = [[name for name in reference if name[0] == letter] for letter in letters]
        return np.array([relative_error(*(np.array([table[name] for name in names]) for table in (found, reference)))
                         for names in groups])

    def spectrum_error(self, case, settings):
        found = read_columns(self.succeed(case, settings, "run") / "result.csv")
        reference = read_columns(CASES / f"{case}.csv")
        return max(np.abs(found[name] - reference[name]).max() for name in ("reflectance", "transmittance"))

    def imbalance(self, folder):
        table = read_columns(folder / "balance.csv")
        total = table["field_energy"] + table["work"] + table["outflow"]
        return np.ptp(total) / table["field_energy"].max()

    def assert_converges(self, errors, order, finest):
        print(self.id(), *errors)
        self.assertTrue(np.all(np.log2(np.divide(*errors)) > order - 0.5), errors)
        self.assertLess(np.max(errors[1]), finest)


class References(PatchTest):
    def test_a_sharp_ridge_on_glass(self):
        self.assert_converges([self.errors("glass-ridge", [spacing(h)]) for h in (0.025, 0.0125)], 4, 3e-4)

    def test_a_wire_above_a_mirror_keeps_the_step(self):
        self.assertLess(self.spectrum_error("wire-on-mirror", [spacing(20)]), 2e-3)
        self.assertGreater(read_summary(self.folder / "run")["time_step"], 0.5 * 0.8 * 20 / 2**0.5 / LIGHT)

    def test_saturating_atoms(self):
        errors = [self.errors("saturated-disk", [*forced(1.02), spacing(h)], "EN") for h in (0.025, 0.0125)]
        self.assert_converges(errors, 4, 5e-4)

    def test_the_polarization_of_saturating_atoms(self):
        # The reference has no P, so three runs are compared in a frame, whose points they share.
        frames = []
        for refinement in 1, 2, 4:
            settings = [*forced(1.02), spacing(0.04), refined(refinement), "End time=2.6",
                        "Monitors/frames/Type=fields", "Monitors/frames/Times=2.6"]
            frames.append(sorted_points(self.succeed("saturated-disk", settings, "run") / "frames.pvd", 2.6)[:, 7:10])
        self.assertGreater(np.abs(frames[2]).max(), 0.1)
        self.assert_converges([relative_error(a, b) for a, b in zip(frames, frames[1:])], 4, 1e-2)

    def test_poles_coatings_and_permeability(self):
        errors = [self.errors("coated-disk", [*forced(1.22), spacing(h)]) for h in (0.025, 0.0125)]
        self.assert_converges(errors, 4, 3e-4)

    def test_a_large_disk_crosses_the_side_of_a_patch(self):
        settings = [*forced(0.01, "0.43, 0.29"), spacing(0.0099)]
        self.assert_converges([self.errors("dielectric-disk", [*settings, refined(each)]) for each in (1, 2)], 4, 1e-5)

    def test_a_large_bar_with_patches_at_its_ends_agrees_with_one_within_a_patch(self):
        # The surface of a material with a pole does not leave a patch.
        in_one = ["Materials/glass/Poles/a0=1e-9", "Materials/glass/Poles/b0=1", "Materials/glass/Poles/b1=1"]
        runs = [self.succeed("large-bar", own, name) for own, name in (([], "ends"), (in_one, "whole"))]
        self.assertLess(relative_error(*(electric_fields(read_columns(run / "result.csv")) for run in runs)), 1e-3)
        self.assertLess(*(read_summary(run)["points"] for run in runs))
        self.assertLess(self.imbalance(runs[0]), 1e-3)

    def test_order_two(self):
        settings = [*forced(1.02), "Discretization/Order=2"]
        self.assert_converges([self.errors("metal-disk", [*settings, spacing(h)]) for h in (0.025, 0.0125)], 2, 1e-2)

    def test_a_ridge_in_a_pumped_film_converges(self):
        ridge = ["Bodies/ridge/Shape=rectangle", "Bodies/ridge/Center=0.05, 0", "Bodies/ridge/Size=0.1, 0.2",
                 "Bodies/ridge/Material=vacuum", "Bodies/particle/Shape=rectangle", "Bodies/particle/Size=0.4, 0.8",
                 "Domain/Lower corner=-1.25, -0.4", "Domain/Upper corner=1.25, 0.4",
                 "Materials/two level/Atoms/alpha=-2, 0.2; 2, -0.2",
                 "Materials/two level/Atoms/Initial populations=0.4, 0.6",
                 "Monitors/result/Points=-0.03, 0.13; 0.15, 0.02; -0.3, 0.2; 0.9, 0.1"]
        file = self.folder / "film.prm"
        file.write_text((CASES / "saturated-disk.prm").read_text().replace("set Radius   = 0.5", ""))
        tables = [read_columns(self.succeed(file, [*ridge, refined(each)], "run") / "result.csv") for each in (1, 2, 4)]
        self.assertGreater(np.ptp(tables[2]["N1"][tables[2]["point"] == 0]), 0.1)
        errors = [[relative_error(electric_fields(a), electric_fields(b)), relative_error(a["N1"], b["N1"])]
                  for a, b in zip(tables, tables[1:])]
        self.assert_converges(errors, 4, 1e-3)


class ExactSolutions(PatchTest):
    def test_a_copper_film_far_thinner_than_a_cell(self):
        table = read_columns(self.succeed(CASES / "hard" / "thz-copper-film.prm", [], "run") / "s.csv")
        omega = 2 * np.pi * LIGHT / table["wavelength"]
        index = np.sqrt(1 - 11200**2 / (omega**2 + 14j * omega))
        phase = index * omega / LIGHT * 0.02
        exact = abs(np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase)) ** -2
        self.assertLess(np.abs(table["transmittance"] / exact - 1).max(), 0.02)
        self.assertLess(read_summary(self.folder / "run")["points"], 1000)

    def scattering_error(self, settings, coefficients):
        table = read_columns(self.succeed("small-wire", settings, "run") / "result.csv")
        exact = [4 / k * np.sum(abs(coefficients(k)) ** 2) for k in 2 * np.pi / table["wavelength"]]
        return np.abs(table["scattering"] / exact - 1).max()

    def test_a_wire_of_2_nm_in_the_infrared(self):
        def coefficients(k):
            return np.array([cylinder_coefficient(n, k, [2], [3.4, 1], True) for n in ORDERS])

        self.assertLess(self.scattering_error(["Bodies/particle/Radius=2"], coefficients), 0.01)

    def test_a_conductor_of_2_nm(self):
        settings = ["Bodies/particle/Radius=2", "Bodies/particle/Material=conductor",
                    "Sources/pulse/Wavelength range=500, 1000", "Monitors/result/Wavelengths=500, 1000"]
        self.assertLess(self.scattering_error(settings, lambda k: jvp(ORDERS, 2 * k) / h1vp(ORDERS, 2 * k)), 0.01)

    def test_the_modes_of_a_turned_rectangular_cavity(self):
        # In the cavity's own axes, which are turned by the angle whose cosine is 0.8.
        u, v = "(pi*(0.8*x+0.6*y+0.5))", "(2*pi*(0.8*y-0.6*x+0.25))"
        along, across = f"2*cos({u})*sin({v})", f"(-sin({u})*cos({v}))"
        file = self.folder / "cavity.prm"
        file.write_text("set End time = 2\n")
        settings = ["Domain/Lower corner=-0.6, -0.6", "Domain/Upper corner=0.6, 0.6", "Domain/Material=conductor",
                    "Bodies/c/Shape=rectangle", "Bodies/c/Size=1, 0.5", f"Bodies/c/Rotation={np.angle(4 + 3j, True)}",
                    "Bodies/c/Material=vacuum", "Monitors/m/Type=points", "Monitors/m/Points=0.23, 0.07",
                    "Monitors/m/Interval=0.1",
                    f"Initial values/E=0.8*{along}-0.6*{across}; 0.6*{along}+0.8*{across}; sin({u})*sin({v})"]
        a, b = np.pi * (0.8 * 0.23 + 0.6 * 0.07 + 0.5), 2 * np.pi * (0.8 * 0.07 - 0.6 * 0.23 + 0.25)
        in_plane = (0.8 + 0.6j) * (2 * np.cos(a) * np.sin(b) - 1j * np.sin(a) * np.cos(b))
        errors = []
        for h in 0.05, 0.025:
            table = read_columns(self.succeed(file, [*settings, spacing(h)], "run") / "m.csv")
            exact = np.outer(np.cos(5**0.5 * np.pi * table["t"]), [in_plane.real, in_plane.imag, np.sin(a) * np.sin(b)])
            errors.append(relative_error(electric_fields(table), exact))
        self.assert_converges(errors, 4, 1e-3)

    def test_a_dipole_a_tenth_of_a_cell_from_a_mirror(self):
        position, image = np.array([-0.796, -0.021, 0]), np.array([-0.804, -0.021, 0])
        errors = []
        for refinement in 1, 2:
            found = dipole.fields([*dipole.scene(2, 0.04), "Domain/Boundary x=conductor, open",
                                   "Sources/dipole/Position=-0.796, -0.021", refined(refinement)])
            exact = sum(dipole.exact_fields(2, len(found), position=place, moment=dipole.MOMENT * signs)
                        for place, signs in ((position, 1), (image, [1, -1, -1])))
            errors.append(relative_error(found, exact))
        self.assert_converges(errors, 4, 1e-3)


class Runs(PatchTest):
    def test_processes_and_resumed_runs_agree(self):
        unbroken = self.succeed("patched", [], "unbroken")
        self.assertIn("Bodies/pin overlaps Bodies/bar, and wins as the later one.", self.printed)
        self.assertLess(self.imbalance(unbroken), 1e-2)

        saving = ["Checkpoints/Interval=99"]
        for end in 1.6, 3:
            resumed = self.succeed("patched", [*saving, f"End time={end}"], "resumed", "--resume")
        self.assertEqual([name for name in files_that_differ(unbroken, resumed) if "checkpoint" not in name], [])

        shared = self.succeed("patched", [], "shared", processes=2)
        self.assertLess(table_difference(unbroken, shared), 1e-8)
        self.assertLess(frame_difference(unbroken / "frames.pvd", shared / "frames.pvd"), 1e-5)

    def test_the_energy_balances_at_fourth_order(self):
        self.assert_converges([self.imbalance(self.succeed("patched", [refined(refinement)], "run"))
                               for refinement in (1, 2)], 4, 1e-3)

    def test_a_large_body_on_two_processes_and_across_a_resume(self):
        unbroken = self.succeed("large-bar", ["End time=4"], "unbroken")
        for end, processes in (3, 2), (4, 1):
            resumed = self.succeed("large-bar", ["Checkpoints/Interval=99", f"End time={end}"], "resumed", "--resume",
                                   processes=processes)
        self.assertLess(table_difference(unbroken, resumed), 1e-8)

    def test_the_step_suits_fast_poles_at_a_corner(self):
        file = self.folder / "stiff.prm"
        file.write_text("set End time = 12\n")
        scene = ["Domain/Lower corner=-0.3, -0.25", "Domain/Upper corner=0.3, 0.25", spacing(0.03),
                 "Bodies/bar/Shape=rectangle", "Bodies/bar/Size=0.1, 0.1", "Bodies/bar/Material=stiff",
                 "Initial values/E=sin(1e5*x*y + 1e4*x); sin(2e5*x*y + 1e4*y); 0",
                 "Monitors/m/Type=statistics", "Monitors/m/Interval=0.1"]
        for pole in (1e4, 0, 6000, 0), (25000, 0, 0, 100), (250, 250, 0, 1):
            poles = [f"Materials/stiff/Poles/{key}={value}" for key, value in zip(("a0", "a1", "b0", "b1"), pole)]
            largest = read_columns(self.succeed(file, [*scene, *poles], "run") / "m.csv")["max_E"]
            self.assertLess(largest[-20:].max(), 2 * largest[:20].max(), pole)

    def test_a_pulse_leaves_a_domain_that_is_far_shorter_than_its_patch(self):
        file = self.folder / "short.prm"
        file.write_text("set End time = 40\n")
        scene = ["Domain/Lower corner=-0.16, -0.24", "Domain/Upper corner=0.13, 0.24", "Domain/Boundary x=open",
                 spacing(0.04), "Materials/m/Permittivity=6", "Materials/m/Poles/a0=760", "Materials/m/Poles/b1=0.2",
                 "Bodies/film/Shape=rectangle", "Bodies/film/Center=-0.04, 0", "Bodies/film/Size=0.08, 0.48",
                 "Bodies/film/Material=m", "Sources/pulse/Type=plane wave", "Sources/pulse/Polarization=0, 1, 0",
                 "Sources/pulse/Waveform=exp(-4*(t-3)^2) * sin(5*(t-3))", "Monitors/m/Type=statistics",
                 "Monitors/m/Interval=0.1"]
        largest = read_columns(self.succeed(file, scene, "run") / "m.csv")["max_E"]
        self.assertLess(largest[-50:].max(), 1e-4 * largest.max())

    def test_noise_does_not_make_the_field_along_a_film_drift(self):
        file = self.folder / "film.prm"
        file.write_text("set End time = 40\n")
        scene = ["Domain/Lower corner=-0.8, -0.3", "Domain/Upper corner=0.8, 0.3", spacing(0.03),
                 "Bodies/film/Shape=slab", "Bodies/film/From=0.4", "Bodies/film/To=0.402", "Bodies/film/Material=metal",
                 "Materials/metal/Poles/a0=100", "Materials/metal/Poles/b1=2",
                 "Initial values/E=sin(1e5*x*y + 1e4*x); sin(2e5*x*y + 1e4*y); 0",
                 "Monitors/m/Type=points", "Monitors/m/Points=-0.4, 0", "Monitors/m/Interval=0.1"]
        # The charge of the noise stays in the patch and pushes for ever, so the mean in the plane settles beside zero.
        out_of_plane = ["Initial values/E=0; 0; sin(3e5*x*y + 1e4*x)", "Domain/Boundary x=open",
                        "Bodies/film/Material=glass", "Materials/glass/Permittivity=2"]
        slit = ["Bodies/film/Material=conductor", "Bodies/slit/Shape=rectangle", "Bodies/slit/Center=0.4, 0.1",
                "Bodies/slit/Size=0.1, 0.1", "Bodies/slit/Material=vacuum"]
        for axis, own in (1, []), (1, slit), (2, out_of_plane):
            fields = electric_fields(read_columns(self.succeed(file, [*scene, *own], "run") / "m.csv"))
            means = [part.mean() for part in np.array_split(fields[:, axis], 4)]
            self.assertLess(abs(means[3] - means[2]), 0.05, means)

    def test_conductors_that_touch_at_their_corners_let_nothing_through(self):
        file = self.folder / "screen.prm"
        file.write_text("set End time = 5\n")
        scene = ["Domain/Lower corner=-0.8, -0.2", "Domain/Upper corner=0.8, 0.2", spacing(0.03),
                 "Sources/pulse/Type=plane wave", "Sources/pulse/Polarization=0, 1, 1",
                 "Sources/pulse/Waveform=exp(-10*(t-2.6)^2) * sin(6*(t-2.6))",
                 "Monitors/m/Type=points", "Monitors/m/Points=-0.4, 0; 0.4, 0", "Monitors/m/Interval=0.1"]
        for name, center in ("a", "-0.05, -0.1"), ("b", "0.05, 0.1"):
            scene += [f"Bodies/{name}/{entry}" for entry in
                      ("Shape=rectangle", f"Center={center}", "Size=0.1, 0.2", "Material=conductor")]
        fields = np.abs(electric_fields(read_columns(self.succeed(file, scene, "run") / "m.csv")))
        self.assertGreater(fields[0::2, 1:].max(axis=0).min(), 0.3)
        self.assertLess(fields[1::2].max(), 1e-10)

    def test_a_sharp_corner_of_a_lossless_metal_gets_a_warning(self):
        settings = ["Materials/gold/Poles/b1=1e-3, 1e-3", "Monitors/result/Wavelengths=530"]
        self.succeed("gold-grating", settings, "run", "--check")
        self.assertRegex(self.printed, "Warning: Bodies/body 1: at the wavelength 530, .* Give it a Corner radius")
        for cure in ["Bodies/body 1/Corner radius=2"], ["Materials/gold/Poles/b1=0.1, 0.66"]:
            self.succeed("gold-grating", [*settings, *cure], "run", "--check")
            self.assertNotIn("Warning", self.printed)

    def test_a_wave_that_starts_on_a_body_gets_a_warning(self):
        early = ["Sources/pulse/Waveform=exp(-40*(t-0.2)^2)", "Bodies/layer 1/Material=vacuum"]
        for material in "dielectric", "conductor":
            self.succeed("glass-ridge", [*early, f"Bodies/body 1/Material={material}"], "run", "--check")
            self.assertIn("Does the incident wave already reach a body?", self.printed)

    def test_a_body_from_a_mesh_of_gmsh(self):
        nodes = ["-0.25 -0.37", "0.2 -0.37", "0.2 0.33", "-0.25 0.33", "0 0", "0.2 0.05"]
        cells = ["3 2 7 1 1 2 6 5", "2 2 7 1 5 6 3", "2 2 7 1 5 3 4", "2 2 7 1 1 5 4"]
        lists = [f"${name}\n{len(rows)}\n" + "".join(f"{i + 1} {row}{end}\n" for i, row in enumerate(rows))
                 + f"$End{name}\n" for name, rows, end in (("Nodes", nodes, " 0"), ("Elements", cells, ""))]
        (self.folder / "ridge.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(lists))
        file = self.folder / "ridge.prm"
        file.write_text((CASES / "glass-ridge.prm").read_text().replace("rectangle", "mesh")
                        .replace("Center   = -0.025, -0.02", "File = ridge.msh")
                        .replace("Size     = 0.45, 0.7", "Physical group = 7"))
        found = read_columns(self.succeed(file, [], "run") / "result.csv")
        self.assertLess(relative_error(*map(electric_fields, (found, read_columns(CASES / "glass-ridge.csv")))), 3e-3)

        self.refuse("Physical group: the mesh has no such surface, but only 7", file,
                    ["Bodies/body 1/Physical group=1"], "none")
        (self.folder / "ridge.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + lists[0])
        self.refuse("File: is no mesh that hime can read", file, [], "none")


if __name__ == "__main__":
    unittest.main()
