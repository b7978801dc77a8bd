"""Periodic scenes with a Bloch vector, and the orders of diffraction."""

import unittest

import numpy as np

from hime_tools.dipole import listed
from hime_tools.frames import read_frame
from hime_tools.layers import stack_amplitudes, stack_field, to_times
from hime_tools.outputs import files_that_differ, table_difference
from hime_tools.runs import CASES, electric_fields, read_columns, relative_error
from program import ProgramTest

FREQUENCIES = np.array([0.6, 0.8, 1])
FILM = ["Domain/Boundary y=periodic", "Domain/Lower corner=-0.4, -0.04", "Domain/Upper corner=0.4, 0.04",
        "Domain/Bloch vector=0.1", "Sources/light/Waveform=exp(-0.25*(t-11)^2) * sin(5*(t-11))", "End time=30",
        "Monitors/result/Points=-0.313, 0.013; 0.053, -0.033; 0.203, 0.04",
        "Monitors/shares/Type=reflection and transmission", f"Monitors/shares/Frequencies={listed(FREQUENCIES)}"]
LORENTZ_GLASS = ["Materials/glass/Permittivity=1.5", "Materials/glass/Poles/a0=300", "Materials/glass/Poles/b0=400"]
ROW = ["End time=110", "Monitors/result/Frequencies=0.42, 0.65, 0.98", "Discretization/Grid spacing=0.04"]


def metal(omega):
    return 1 - 90 / (omega**2 + 2j * omega)


def shares_of_stack(permittivities, omega, lateral, polarization):
    across, amplitudes = stack_amplitudes(permittivities, (0, 0.12), omega, lateral, polarization)
    flows = (across / (1 if polarization == "s" else np.array(permittivities))).real
    return abs(amplitudes[0, 1]) ** 2, abs(amplitudes[-1, 0]) ** 2 * flows[-1] / flows[0]


class BlochTest(ProgramTest):
    def orders(self, settings, name="run", *flags, **options):
        table = read_columns(self.succeed("oblique-row", settings, name, *flags, **options) / "result.csv")
        return np.array(list(table.values()))


class Films(BlochTest):
    def error(self, settings, polarization, layers=lambda omega: (2.25, metal(omega), 1), cycles=0.1):
        own = [*FILM, *settings, f"Sources/light/Polarization={polarization}"]
        self.table = read_columns(self.succeed("stack", own, "run") / "shares.csv")
        exact = [shares_of_stack(layers(omega), omega, 2 * np.pi * cycles, polarization)
                 for omega in 2 * np.pi * FREQUENCIES]
        return np.abs(np.column_stack([self.table["reflectance"], self.table["transmittance"]]) - exact).max()

    def refined_errors(self, settings, *arguments):
        return [self.error([*settings, f"Discretization/Refinement={each}"], *arguments) for each in (1, 2)]

    def test_a_metal_film(self):
        for polarization in "sp":
            with self.subTest(polarization):
                self.assert_converges(self.refined_errors([], polarization), 3.5, 1e-4)
                np.testing.assert_allclose(self.table["angle"], np.degrees(np.arcsin(0.1 / 1.5 / FREQUENCIES)))
                self.assertNotIn("Warning", self.printed)

    def test_through_a_prism_with_poles(self):
        # What the usual absorber returns would hide the error on the finer grid.
        errors = self.refined_errors([*LORENTZ_GLASS, "Discretization/Absorbing cells=200"], "p",
                                     lambda omega: (1.5 + 300 / (400 - omega**2), metal(omega), 1))
        self.assert_converges(errors, 3.5, 1e-4)

    def test_a_steep_angle_from_a_pulse_that_reaches_the_cutoff(self):
        angle = ["Domain/Bloch vector=", "Domain/Bloch angle=70", "Domain/Bloch wavelength=1/0.6", "End time=400",
                 "Domain/Material=glass", "Monitors/result/Interval=100"]
        cycles = 1.5 * 0.6 * np.sin(np.radians(70))
        self.assertLess(self.error(angle, "p", lambda omega: (2.25, metal(omega), 2.25), cycles), 1e-3)
        self.assertAlmostEqual(self.table["angle"][0], 70)
        self.assertIn("would graze the slabs", self.printed)

    def test_atoms_keep_their_populations_in_a_strong_pulse(self):
        atoms = [f"Materials/film/{each}" for each in (
            "Poles/a0=0", "Permittivity=4", "Atoms/a=3, -3", "Atoms/b0=25", "Atoms/b1=2", "Atoms/alpha=0, 1; 0, -1",
            "Atoms/beta=-1; 1", "Atoms/Initial populations=0.2; 0.8")]
        errors = self.refined_errors([*atoms, "Sources/light/Amplitude=30"], "p",
                                     lambda omega: (2.25, 4 - 1.8 / (25 - omega**2 - 2j * omega), 1))
        self.assert_converges(errors, 3.5, 1e-4)
        self.assertGreater(self.table["reflectance"][1] + self.table["transmittance"][1], 1.01)
        self.assertIn("the atoms keep their initial populations", self.printed)

    def test_points_and_maps_show_the_wave_that_travels_along_the_vector(self):
        points = np.array([[-0.313, 0.013, 0], [0.053, -0.033, 0], [0.203, 0.04, 0]])
        field_map = ["Monitors/map/Type=field map", "Monitors/map/Frequencies=0.8"]
        folder = self.succeed("stack", [*FILM, *field_map, "Discretization/Refinement=2"], "run")

        def response(omega, places=points):
            sine = min(0.2 * np.pi / (1.5 * omega), 0.999)
            direction = np.array([np.sqrt(1 - sine**2), sine, 0])
            return direction[0], stack_field((2.25, metal(omega), 1), (0, 0.12), omega, direction, "p", places)

        def from_lower_end(omega):
            cosine, field = response(omega)
            return field * np.exp(-0.4j * 1.5 * omega * (1 - cosine))

        found = electric_fields(read_columns(folder / "result.csv"))
        exact = to_times(from_lower_end, lambda t: np.exp(-0.25 * (t - 11) ** 2) * np.sin(5 * (t - 11)), 0.05,
                         len(found) // 3, start=-5)
        self.assertLess(np.abs(found - exact.reshape(-1, 3)).max(), 1e-4)

        frame = read_frame(folder / "map.pvd", 0.8)
        in_glass = frame.points[:, 0] < -0.01
        shown = (frame.arrays["E_real"] + 1j * frame.arrays["E_imag"])[in_glass]
        self.assertLess(np.abs(shown - response(1.6 * np.pi, frame.points[in_glass].astype(float))[1]).max(), 1e-4)

    def test_in_3d_the_polarization_follows_the_plane_of_incidence(self):
        box = ["Dimension=3", "Domain/Lower corner=-0.4, -0.04, 0", "Domain/Upper corner=0.4, 0.04, 0.06",
               "Domain/Bloch vector=0.06, -0.08", "Monitors/result/Points=0, 0, 0"]
        for polarization in "sp":
            self.assertLess(self.error(box, polarization), 1e-3)

    def test_mistakes(self):
        for message, settings in [
                ("at the frequency 0.6, no wave travels", ["Domain/Bloch vector=1"]),
                ("Bloch vector: is so long that no wave travels", ["Domain/Bloch vector=3"]),
                ("Bloch vector: needs one component", ["Domain/Bloch vector=0.1, 0.2"]),
                ("Boundary y: must be periodic for a Bloch vector", ["Domain/Boundary y=open"]),
                ("leave its Direction out", ["Sources/light/Direction=1, 1"]),
                ("must be open at the lower end", ["Domain/Boundary x=conductor, open"]),
                ("needs both Bloch angle and Bloch wavelength", ["Domain/Bloch angle=10"]),
                ("stands for the Bloch vector", ["Domain/Bloch angle=10", "Domain/Bloch wavelength=1"]),
                ("between -90 and 90", ["Domain/Bloch vector=", "Domain/Bloch angle=90", "Domain/Bloch wavelength=1"])]:
            with self.subTest(message):
                self.refuse(message, "stack", [*FILM, *settings], "out")


class Rows(BlochTest):
    def test_the_orders_of_a_row_of_disks(self):
        reference = np.array(list(read_columns(CASES / "oblique-row.csv").values()))
        found = [self.orders([f"Discretization/Grid spacing={h}"]) for h in (0.02, 0.01)]
        np.testing.assert_allclose(found[0][:2], reference[:2])
        self.assert_converges([np.abs(each - reference).max() for each in found], 3.5, 2e-3)

    def test_a_disk_may_lie_across_a_side(self):
        self.assertLess(np.abs(self.orders(ROW) - self.orders([*ROW, "Bodies/body 1/Center=-0.1, 0.44"])).max(), 1e-4)

    def test_the_orders_at_normal_incidence_add_up_with_and_without_a_mirror(self):
        total = ["Domain/Bloch vector=", "Monitors/total/Type=reflection and transmission",
                 "Monitors/total/Frequencies=0.42, 0.65, 0.98", "Discretization/Grid spacing=1/26"]
        for polarization in "sp":
            own = [*ROW, *total, f"Sources/pulse/Polarization={polarization}"]
            whole, half = (self.orders([*own, f"Domain/Symmetry={each}"]) for each in ("none", "y"))
            np.testing.assert_array_equal(half[1], [0, 0, -1, 0, 1])
            self.assertLess(np.abs(half - whole).max(), 1e-3)
            passed = read_columns(self.folder / "run" / "total.csv")["transmittance"]
            self.assertAlmostEqual(half[3, 2:].sum(), passed[2], delta=1e-4)

    def test_the_mean_energy_of_all_periods_is_balanced(self):
        balance = ["Sources/pulse/Waveform=exp(-0.25*(t-10)^2) * sin(5*(t-10))", "End time=20",
                   "Monitors/result/Frequencies=0.8", "Bodies/body 1/Center=-0.1, 0.4", "Domain/Bloch vector=0.1",
                   "Monitors/balance/Type=energy", "Monitors/balance/Interval=0.5"]
        errors = []
        for h in 0.025, 0.0125:
            folder = self.succeed("oblique-row", [*balance, f"Discretization/Grid spacing={h}"], "run")
            table = read_columns(folder / "balance.csv")
            errors.append(np.ptp(table["field_energy"] + table["outflow"]) / table["field_energy"].max())
        self.assert_converges(errors, 3, 1e-3)

    def test_spheres_in_3d_keep_the_energy_with_a_mirror_beside_the_vector(self):
        spheres = ["Dimension=3", "Domain/Lower corner=-0.7, -0.5, -0.5", "Domain/Upper corner=0.7, 0.5, 0.5",
                   "Domain/Bloch vector=0.2, 0", "Bodies/layer 1/Material=vacuum", "Bodies/layer 1/From=0.68",
                   "Bodies/body 1/Shape=sphere", "Bodies/body 1/Center=-0.1, 0.4, 0", "Bodies/body 1/Material=glass",
                   "Sources/pulse/Waveform=exp(-0.1*(t-15)^2) * sin(5.7*(t-15))", "End time=120",
                   "Monitors/result/Frequencies=0.9", "Discretization/Grid spacing=0.05"]
        _, order_y, order_z, reflected, passed = self.orders(spheres)
        self.assertIn("symmetric in z = 0", self.printed)
        np.testing.assert_array_equal([order_y, order_z], [[-1, 0], [0, 0]])
        self.assertGreater(passed[0], 0.01)
        self.assertAlmostEqual(reflected.sum() + passed.sum(), 1, delta=5e-3)


class ThreePeriods(BlochTest):
    """With a third of a cycle in a period, the real part is what three periods without a Bloch vector hold."""

    def scene(self, body, periods, dipole_y, dipole_x=-0.45):
        settings = ["Domain/Boundary y=periodic", "Domain/Lower corner=-1, -0.5", "End time=7",
                    f"Domain/Upper corner=1, {periods - 0.5}", "Bodies/substrate/To=-0.85", "Bodies/film/From=0.8",
                    "Bodies/film/To=0.92", "Sources/light/Waveform=0", "Discretization/Grid spacing=0.025",
                    "Monitors/result/Points=-0.9, 0.1; 0.31, 0.47; 0.3, -0.45; 0.6, 0; 0.85, -0.2"]
        for n in range(periods):
            settings += [f"Bodies/{n}/{each}" for each in (*body, f"Center=0.3, {n + 0.45}", "Material=film")]
            moment = listed(np.cos(2 * np.pi * n / 3) * np.array([1, 0.5, 0.7]))
            settings += [f"Sources/{n}/{each}" for each in (
                "Type=dipole", f"Position={dipole_x}, {n + dipole_y}", f"Polarization={moment}",
                "Waveform=exp(-8*(t-1.8)^2) * sin(5*(t-1.8))")]
        return [*settings, "Domain/Bloch vector=1/3"] if periods == 1 else settings

    def difference(self, body, *dipole):
        one, three = (electric_fields(read_columns(self.succeed(
            "stack", self.scene(body, periods, *dipole), "run") / "result.csv")) for periods in (1, 3))
        print(self.id(), relative_error(one, three))
        return relative_error(one, three)

    def test_fitted_grids_and_a_dipole_across_a_side(self):
        self.assertLess(self.difference(["Shape=disk", "Radius=0.2"], 0.48), 1e-3)

    def test_a_patch_that_spans_the_period(self):
        self.assertLess(self.difference(["Shape=rectangle", "Size=0.2, 0.4", "Corner radius=0.03"], -0.1), 1e-3)

    def test_a_dipole_in_a_patch_is_spread_across_a_side(self):
        self.assertLess(self.difference(["Shape=rectangle", "Size=0.2, 0.4", "Corner radius=0.03"], 0.49, 0.1), 1e-3)

    def test_processes_and_resumed_runs_agree(self):
        for body in ["Shape=disk", "Radius=0.2"], ["Shape=rectangle", "Size=0.2, 0.4"]:
            name = body[0][6:]
            settings = [*self.scene(body, 1, 0.48), "Sources/light/Waveform=exp(-2*(t-4)^2) * sin(9*(t-4))",
                        "Checkpoints/Interval=99", "End time=20"]
            unbroken = self.succeed("stack", settings, name)
            for processes, copy in ((1, 1), "alone"), ((2, 3), "shared"):
                for end, count in zip((16, 20), processes):
                    self.succeed("stack", [*settings, f"End time={end}"], name + copy, "--resume", processes=count)
            self.assertEqual([each for each in files_that_differ(unbroken, self.folder / f"{name}alone")
                              if not each.startswith("checkpoint")], [])
            self.assertLess(table_difference(unbroken, self.folder / f"{name}shared"), 1e-8)


if __name__ == "__main__":
    unittest.main()
