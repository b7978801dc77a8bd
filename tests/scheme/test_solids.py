"""Patches in 3D, against exact solutions, conservation laws and each other."""

import unittest

import numpy as np

from hime_tools import dipole
from hime_tools.frames import read_frame
from hime_tools.layers import stack_amplitudes
from hime_tools.outputs import frame_difference, table_difference
from hime_tools.runs import CASES, electric_fields, read_columns, read_summary, relative_error
from hime_tools.theory import sphere_cross_sections
from program import ProgramTest, body

OPEN_BOX = ["Dimension=3", "Domain/Lower corner=-0.4, -0.4, -0.4", "Domain/Upper corner=0.4, 0.4, 0.4",
            *(f"Domain/Boundary {axis}=open" for axis in "xyz")]


class Turned(ProgramTest):
    def test_a_small_metal_sphere_agrees_with_mie_and_keeps_the_step(self):
        scene = [*OPEN_BOX, "Discretization/Grid spacing=0.06", "Materials/metal/Poles/a0=36",
                 "Materials/metal/Poles/b1=1.5", *body("ball", Shape="sphere", Radius=0.06, Material="metal"),
                 "Sources/pulse/Type=plane wave", "Sources/pulse/Polarization=0, 0, 1",
                 "Sources/pulse/Waveform=exp(-2*(t-4.5)^2) * sin(3.5*(t-4.5))",
                 "Monitors/result/Type=cross sections", "Monitors/result/Frequencies=0.4, 0.5, 0.55, 0.6"]
        run = self.succeed(self.blank("until decayed"), scene, "run")
        table = read_columns(run / "result.csv")
        mie = [sphere_cross_sections(k, 0.06, (1 - 36 / (k**2 + 1.5j * k)) ** 0.5, 1)
               for k in 2 * np.pi * table["frequency"]]
        np.testing.assert_allclose(np.column_stack([table["scattering"], table["absorption"]]), mie, 1e-2)
        self.assertGreater(read_summary(run)["time_step"], 0.5 * 0.8 * 0.06 / 3**0.5)

    def dipole_error(self, spacing, position, moment, axis, *settings):
        """A sharp body of the host changes nothing, but puts the dipole into a patch."""
        found = dipole.fields([*dipole.scene(3, spacing), f"Sources/dipole/Position={dipole.listed(position)}",
                               f"Sources/dipole/Polarization={dipole.listed(moment)}", *settings,
                               *body("frame", Shape="cylinder", Radius=0.15, Length=0.2, Axis=axis, Material="vacuum")])
        return relative_error(found, dipole.exact_fields(3, len(found), position=position, moment=moment))

    def test_the_field_of_a_dipole_leaves_at_fourth_order(self):
        errors = [self.dipole_error(0.05, np.array([0.02, 0, 0]), np.array([0., 1, 0]), "1, 0, 0",
                                    f"Discretization/Refinement={refinement}") for refinement in (1, 1.5)]
        print(self.id(), *errors)
        self.assertGreater(np.log(errors[0] / errors[1]) / np.log(1.5), 3.5)
        self.assertLess(errors[1], 5e-3)

    def test_a_dipole_beside_a_tilted_axis(self):
        self.assertLess(self.dipole_error(0.04, np.array([0.03, -0.06, 0.02]), dipole.MOMENT, "1, 2, 3"), 1e-2)

    def test_a_dipole_a_fifth_of_a_cell_from_a_conductor(self):
        position, image = np.array([-0.79, 0, 0]), np.array([-0.81, 0, 0])
        found = dipole.fields([*dipole.scene(3, 0.05), "Domain/Boundary x=conductor, open",
                               "Sources/dipole/Position=-0.79, 0, 0", "Sources/dipole/Polarization=1, 0, 0"])
        exact = sum(dipole.exact_fields(3, len(found), position=place, moment=np.array([1., 0, 0]))
                    for place in (position, image))
        self.assertLess(relative_error(found, exact), 1e-2)

    def test_processes_and_resumed_runs_agree_and_keep_the_energy(self):
        run = self.assert_processes_and_resumed_runs_agree("turned", [], 2.2, 3)
        self.assertLess(frame_difference(run / "frames.pvd", self.folder / "shared" / "frames.pvd"), 1e-5)
        self.assertLessEqual({0, 1, 2}, set(read_frame(run / "frames.pvd", 2.6).arrays["material"]))
        table = read_columns(run / "balance.csv")
        self.assertLess(np.ptp(table["field_energy"] + table["work"] + table["outflow"]),
                        1e-2 * table["field_energy"].max())

    def test_two_processes_share_a_patch(self):
        scene = [*OPEN_BOX, "Discretization/Grid spacing=0.08", "Materials/glass/Permittivity=4",
                 *body("rod", Shape="cylinder", Radius=0.1, Length=0.3, Edge_radius=0.1, Material="glass"),
                 "Sources/pulse/Type=plane wave", "Sources/pulse/Polarization=0, 1, 0",
                 "Sources/pulse/Waveform=exp(-8*(t-2.4)^2)", "Monitors/result/Type=points",
                 "Monitors/result/Points=0.1, 0, 0.05; 0.3, 0.3, 0.3", "Monitors/result/Interval=0.1"]
        alone, shared = (self.succeed(self.blank(2.6), scene, f"on {count}", processes=count) for count in (1, 2))
        self.assertGreater(np.abs(electric_fields(read_columns(alone / "result.csv"))).max(), 0.1)
        self.assertLess(table_difference(alone, shared), 1e-7)

    def test_equal_bodies_share_their_factors(self):
        def run(radius, name):
            scene = ["Dimension=3", "Domain/Lower corner=-0.5, -3, -1.5", "Domain/Upper corner=0.5, 3, 1.5",
                     "Domain/Boundary x=open", "Domain/Symmetry=z", "Discretization/Grid spacing=0.06",
                     "Materials/glass/Permittivity=4", "Sources/pulse/Type=plane wave",
                     "Sources/pulse/Polarization=0, 1, 0", "Sources/pulse/Waveform=exp(-20*(t-1.7)^2)",
                     "Monitors/result/Type=points", "Monitors/result/Interval=0.1",
                     "Monitors/result/Points=0, -1.5, 0; 0, 1.5, 0",
                     *body("a", Shape="sphere", Center="0, -1.5, 0", Radius=0.1, Material="glass"),
                     *body("b", Shape="sphere", Center="0, 1.5, 0", Radius=radius, Material="glass")]
            table = read_columns(self.succeed(self.blank(2), scene, name) / "result.csv")
            return electric_fields(table), float(self.printed.split(" steps and ")[1].split()[0])

        (shared, less), (separate, more) = run(0.1, "equal"), run(0.1 + 1e-7, "unequal")
        self.assertLess(less, more)
        self.assertLess(relative_error(shared, separate), 1e-4)


class Swept(ProgramTest):
    def spectrum(self, *settings):
        table = read_columns(self.succeed("swept", list(settings), "run") / "result.csv")
        return table["reflectance"], table["transmittance"]

    def test_pillars_without_loss_keep_the_energy(self):
        reflectance, transmittance = self.spectrum()
        self.assertLess(np.abs(reflectance + transmittance - 1).max(), 1e-3)
        self.assertGreater(np.abs(reflectance - 0.04).max(), 0.01)

    def error_of_film(self, bloch_vector, *settings):
        """The second of its two prisms fills what the first leaves of the period."""
        halves = ["Bodies/pillar/Size=0.2, 0.24, 0.4",
                  *body("rest", Shape="box", Center="-0.1, 0.2, 0", Size="0.2, 0.16, 0.4", Material="dense")]
        exact = [abs(stack_amplitudes((1, 6, 2.25), (0, 0.2), k, 2 * np.pi * bloch_vector, "s")[1][0, 1]) ** 2
                 for k in 2 * np.pi * np.array([0.45, 0.55, 0.7, 0.8])]
        return np.abs(self.spectrum(*halves, *settings)[0] - exact).max()

    def test_a_film_of_two_prisms_converges(self):
        errors = [self.error_of_film(0, "Discretization/Grid spacing=0.06", f"Discretization/Refinement={refinement}")
                  for refinement in (1, 1.5)]
        print(self.id(), *errors)
        self.assertGreater(np.log(errors[0] / errors[1]) / np.log(1.5), 2.7)
        self.assertLess(errors[1], 1e-3)

    def test_that_film_at_an_angle(self):
        self.assertLess(self.error_of_film(0.1, "Domain/Bloch vector=0.06, 0.08", "Sources/pulse/Polarization=s",
                                           "Discretization/Grid spacing=0.05"), 1e-3)

    def test_the_scattering_on_glass_does_not_depend_on_the_size_of_the_domain(self):
        def scattering(width, *more):
            scene = [f"Domain/Lower corner={-0.1 - width}, {-width}, {-width}", "Domain/Boundary y=open",
                     f"Domain/Upper corner=0.5, {width}, {width}", "Domain/Boundary z=open", "Domain/Symmetry=y, z",
                     "Discretization/Grid spacing=0.07", "Monitors/result/Type=cross sections", "Decay/Threshold=1e-3"]
            folder = self.succeed("swept", [*scene, *more], f"{width} {len(more)}")
            return read_columns(folder / "result.csv")["scattering"]

        far = scattering(0.9)
        np.testing.assert_allclose(scattering(0.14), far, 1e-2)

        # The same holds on a slab that might absorb.
        faint_pole = [f"Materials/glass/Poles/{entry}" for entry in ("a0=1e-6", "b0=100", "b1=1")]
        np.testing.assert_allclose(scattering(0.14, *faint_pole), far, 1e-2)

    def test_the_scattering_on_a_lossy_slab_does_not_depend_on_the_reach_of_the_patch(self):
        file = self.folder / "cylinder.prm"
        file.write_text((CASES / "swept.prm").read_text().replace("set Size", "# set Size"))
        scene = ["Domain/Lower corner=-0.4, -0.3, -0.3", "Domain/Upper corner=0.3, 0.3, 0.3", "Domain/Symmetry=y, z",
                 "Domain/Boundary y=open", "Domain/Boundary z=open", "Monitors/result/Type=cross sections",
                 *body("pillar", Shape="cylinder", Radius=0.11, Length=0.2), "Decay/Threshold=1e-3",
                 *[f"Materials/glass/Poles/{entry}" for entry in ("a0=8", "b0=0", "b1=4")]]
        near, far = (read_columns(self.succeed(file, [*scene, f"Discretization/Grid spacing={h}"], f"{h}") /
                                  "result.csv")["scattering"] for h in (0.045, 0.06))
        np.testing.assert_allclose(far, near, 1e-2)

    def test_a_dipole(self):
        """A box of the host changes nothing, but puts the dipole into a patch."""
        position, moment = np.array([0.02, 0, 0]), np.array([0., 1, 0])
        found = dipole.fields([*dipole.scene(3, 0.04), "Sources/dipole/Position=0.02, 0, 0",
                               "Sources/dipole/Polarization=0, 1, 0",
                               *body("frame", Shape="box", Size="0.2, 0.2, 0.2", Material="vacuum")])
        self.assertLess(relative_error(found, dipole.exact_fields(3, len(found), position=position, moment=moment)),
                        1e-2)

    def watched_at_points(self):
        file = self.folder / "points.prm"
        file.write_text((CASES / "swept.prm").read_text().replace("set Frequencies", "# set Frequencies"))
        return file, ["Monitors/result/Type=points", "Monitors/result/Points=-0.1, 0.1, 0.05; 0.3, -0.2, 0.2",
                      "Monitors/result/Interval=0.1", "Discretization/Grid spacing=0.06",
                      "Sources/pulse/Waveform=exp(-30*(t-1.2)^2)"]

    def test_processes_and_resumed_runs_agree(self):
        self.assert_processes_and_resumed_runs_agree(*self.watched_at_points(), 1.1, 1.4)

    def test_five_processes_use_mumps_whose_factors_are_not_rounded(self):
        file, watch = self.watched_at_points()
        alone, shared = (self.succeed(file, [*watch, "End time=1.4"], f"on {count}", processes=count)
                         for count in (1, 5))
        self.assertLess(table_difference(alone, shared), 1e-4)


class Mistakes(ProgramTest):
    def test_in_the_shapes(self):
        scene = [*OPEN_BOX, "Discretization/Grid spacing=0.08", "Initial values/E=0; 0; 0"]
        cylinder = body("b", Shape="cylinder", Radius=0.1, Length=0.1, Material="vacuum")
        prism = body("b", Shape="prism", From=0, To=0.1, Material="vacuum")
        cone = body("b", Shape="revolution", Material="vacuum")
        for message, settings in [
                ("Edge radius: must lie between 0 and 0.05", [*cylinder, "Bodies/b/Edge radius=0.06"]),
                ("Axis: must not be zero", [*cylinder, "Bodies/b/Axis=0, 0, 0"]),
                ("Outline/Shape: is missing", prism),
                ("Outline/Shape: must be a bounded shape", [*prism, *body("b/Outline", Shape="slab", From=0, To=1)]),
                ("Outline/Radios: unknown entry", [*prism, *body("b/Outline", Shape="disk", Radios=1)]),
                ("Profile: lies below the axis", [*cone, *body("b/Profile", Shape="disk", Radius=0.1, Center="0, -1")]),
                ("share no axis", [*cylinder, *body("c", Shape="sphere", Radius=0.1, Center="0, 0.25, 0",
                                                    Material="vacuum")])]:
            with self.subTest(message):
                self.refuse(message, self.blank(1), [*scene, *settings], "run", "--check")


if __name__ == "__main__":
    unittest.main()
