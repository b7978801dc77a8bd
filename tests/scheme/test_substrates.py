"""Slabs that go on through open sides, open ends in materials with poles, and plane waves from any direction."""

import re
import unittest

import numpy as np

from hime_tools.dipole import MOMENT, POINTS, POSITION, exact_fields, fields, listed, scene
from hime_tools.layers import reflected_dipole_field, stack_amplitudes, stack_field, to_times
from hime_tools.outputs import table_difference
from hime_tools.runs import CASES, electric_fields, read_columns, relative_error
from hime_tools.theory import dipole_field
from program import ProgramTest, refined, spacing

STACK_POINTS = np.array([[-0.313, 0.103, 0.043], [0.053, -0.353, -0.113], [0.203, 0.013, 0], [0.393, 0.393, 0.193]])

# Noise in the long cells of the absorber is a field of huge volume, which is slow to leave. So it is faint there.
NOISE = "Initial values/E=" + "; ".join(f"(0.001 + exp(-8*(x^2 + y^2))) * (0.05 + sin({phase}))"
                                        for phase in ("1e5*x*y + 1e4*x", "2e5*x*y + 1e4*y", "3e5*x*y + 1e4*x"))
LORENTZ_GLASS = ["Materials/glass/Permittivity=1.5", "Materials/glass/Poles/a0=300", "Materials/glass/Poles/b0=400"]
PUMPED_FILM = [f"Materials/film/{each}" for each in ("Poles/a0=0", "Permittivity=4", "Atoms/a=1, -1", "Atoms/b0=25",
                                                     "Atoms/b1=2", "Atoms/alpha=-0.2, 0.1; 0.2, -0.1",
                                                     "Atoms/beta=-1; 1")]
WIRE = ["Bodies/wire/Shape=rectangle", "Bodies/wire/Center=0.17, 0.03", "Bodies/wire/Size=0.1, 0.16",
        "Bodies/wire/Material=glass"]


def film(omega):
    return 1 - 90 / (omega**2 + 2j * omega)


def pulse(times):
    return np.exp(-0.5 * (times - 4) ** 2) * np.sin(5 * (times - 4))


def heading(degrees, azimuth=0):
    angle, turn = np.radians([degrees, azimuth])
    return np.array([np.cos(angle), np.sin(angle) * np.cos(turn), np.sin(angle) * np.sin(turn)])


def light(direction, polarization):
    return [f"Sources/light/Direction={listed(direction)}", f"Sources/light/Polarization={polarization}"]


class SubstrateTest(ProgramTest):
    def fields(self, settings, *flags, **options):
        return electric_fields(read_columns(self.succeed("stack", settings, "run", *flags, **options) / "result.csv"))


class BareStacks(SubstrateTest):
    def exact(self, direction, polarization, count, dim=2, layers=lambda omega: (2.25, film(omega), 1)):
        points = STACK_POINTS * [1, 1, dim - 2]
        return to_times(lambda omega: stack_field(layers(omega), (0, 0.12), omega, direction, polarization, points),
                        pulse, 0.05, count // len(points), start=-5).reshape(-1, 3)

    def error(self, degrees, polarization, *settings):
        found = self.fields([*light(heading(degrees), polarization), *settings])
        return np.abs(found - self.exact(heading(degrees), polarization, len(found))).max()

    def test_they_scatter_nothing_from_any_angle(self):
        # Light leaves the glass up to 41.8 degrees.
        for degrees, polarization in (0, "p"), (30, "s"), (60, "p"), (60, "s"):
            with self.subTest(degrees=degrees, polarization=polarization):
                self.assert_converges([self.error(degrees, polarization, spacing(h)) for h in (0.02, 0.01)], 3.5, 1e-5)
                self.assertNotIn("Warning", self.printed)

    def test_order_two(self):
        errors = [self.error(50, "p", spacing(h), "Discretization/Order=2") for h in (0.02, 0.01)]
        self.assert_converges(errors, 1.8, 1e-2)

    def test_from_the_upper_end(self):
        direction, points = heading(60), STACK_POINTS * [-1, 1, 0]
        found = self.fields([*light(direction * [-1, 1, 1], "s"), spacing(0.01)])
        exact = to_times(lambda omega: stack_field((1, film(omega), 2.25), (-0.12, 0), omega, direction, "s", points),
                         pulse, 0.05, len(found) // 4, start=-5)
        self.assertLess(np.abs(found - exact.reshape(-1, 3)).max(), 1e-5)

    def test_a_wave_that_never_ends(self):
        found = self.fields([*light(heading(50), "p"), "Sources/light/Waveform=cos(5*t)", "End time=100"])
        phasors = stack_field((2.25, film(5), 1), (0, 0.12), 5, heading(50), "p", STACK_POINTS * [1, 1, 0])
        exact = np.multiply.outer(np.exp(-5j * 0.05 * np.arange(len(found) // 4)), phasors).real
        self.assertLess(np.abs(found - exact.reshape(-1, 3)).max(), 2e-4)

    def test_through_a_prism_with_poles(self):
        direction, corner = heading(50), np.array([-0.4, -0.4, 0])

        def response(omega):
            # The waveform holds where the wave enters.
            glass = 1.5 + 300 / (400 - omega**2)
            phase = np.exp(1j * omega * (np.sqrt(1.5) - np.sqrt(glass)) * direction @ corner)
            points = STACK_POINTS * [1, 1, 0]
            return phase * stack_field((glass, film(omega), 1), (0, 0.12), omega, direction, "p", points)

        found = [self.fields([*light(direction, "p"), *LORENTZ_GLASS, refined(each)]) for each in (1, 2)]
        exact = to_times(response, pulse, 0.05, len(found[0]) // 4, start=-5).reshape(-1, 3)
        self.assert_converges([np.abs(each - exact).max() for each in found], 3.5, 2e-5)

    def test_in_3d(self):
        box = ["Dimension=3", "Domain/Lower corner=-0.4, -0.4, -0.2", "Domain/Upper corner=0.4, 0.4, 0.2",
               "Domain/Boundary z=open", "End time=5", "Discretization/Absorbing cells=16", spacing(0.04),
               f"Monitors/result/Points={'; '.join(map(listed, STACK_POINTS))}"]
        found = self.fields([*box, *light(heading(50, 30), "p")])
        self.assertLess(np.abs(found - self.exact(heading(50, 30), "p", len(found), 3)).max(), 1e-3)

    def test_a_film_with_atoms_is_lit_as_between_periodic_sides(self):
        strong = [*PUMPED_FILM, "Sources/light/Polarization=0, 1, 0.5", "End time=12"]
        self.assertLess(relative_error(self.fields(strong), self.fields([*strong, "Domain/Boundary y=periodic"])), 1e-4)

    def test_before_a_conducting_end(self):
        found = self.fields([*light(heading(40), "s"), "Bodies/film/Material=conductor", "Bodies/film/To=0.4"])
        times = np.repeat(0.05 * np.arange(len(found) // 4), 4)
        x, y, _ = np.tile(STACK_POINTS, (len(found) // 4, 1)).T
        onward, back = (pulse(times - 1.5 * (sign * x * heading(40)[0] + y * heading(40)[1])) for sign in (1, -1))
        self.assertLess(np.abs(found[:, 2] - (onward - back) * (x < 0)).max(), 2e-4)


class OpenEnds(SubstrateTest):
    def test_reflection_between_two_materials_with_poles(self):
        frequencies = np.array([0.6, 0.8, 1])
        spectrum = [*LORENTZ_GLASS, "Domain/Boundary y=periodic", "Domain/Material=silicon", "End time=25",
                    "Sources/light/Waveform=exp(-0.5*(t-8)^2) * sin(5*(t-8))",
                    "Domain/Lower corner=-0.4, 0", "Domain/Upper corner=0.4, 0.04", "Monitors/result/Points=0, 0",
                    *(f"Materials/silicon/Poles/{each}" for each in ("a0=900", "b0=150", "b1=3")),
                    "Monitors/shares/Type=reflection and transmission",
                    f"Monitors/shares/Frequencies={listed(frequencies)}"]
        exact = []
        for omega in 2 * np.pi * frequencies:
            layers = 1.5 + 300 / (400 - omega**2), film(omega), 1 + 900 / (150 - omega**2 - 3j * omega)
            across, amplitudes = stack_amplitudes(layers, (0, 0.12), omega, 0, "s")
            at_end = amplitudes[2, 0] * np.exp(0.4j * across[2])
            exact.append([abs(amplitudes[0, 1]) ** 2, abs(at_end) ** 2 * across[2].real / across[0].real])
        tables = [read_columns(self.succeed("stack", [*spectrum, refined(each)], "run") / "shares.csv")
                  for each in (1, 2)]
        self.assert_converges([np.abs(np.column_stack([each["reflectance"], each["transmittance"]]) - exact).max()
                               for each in tables], 3.5, 1e-4)

    def test_a_dipole_in_a_host_with_poles(self):
        host = [f"Materials/host/{each}" for each in ("Permittivity=1.5", "Poles/a0=20", "Poles/b0=60", "Poles/b1=2")]
        found = [fields([*scene(2, h), *host, "Domain/Material=host", "End time=5"]) for h in (0.02, 0.01)]
        exact = exact_fields(2, len(found[0]), lambda omega: 1.5 + 20 / (60 - omega**2 - 2j * omega))
        self.assert_converges([relative_error(each, exact) for each in found], 3.7, 1e-4)


class Absorbers(SubstrateTest):
    def test_a_plain_dielectric_is_stepped_as_one_with_a_faint_pole(self):
        """Only the plain one has a sweep of its own in the stretched cells. In the fastest material, both have the
        same dissipation."""
        noise = [NOISE, "Sources/light/Waveform=0", "Bodies/film/Material=glass", "Materials/host/Permittivity=3",
                 "Domain/Material=host", "End time=1.5", spacing(0.04)]
        solid = ["Dimension=3", "Domain/Lower corner=-0.4, -0.4, -0.2", "Domain/Upper corner=0.4, 0.4, 0.2",
                 "Domain/Boundary z=open", "Discretization/Absorbing cells=9",
                 "Monitors/result/Points=-0.313, 0.103, 0.19; 0.393, -0.393, -0.19"]
        for settings in [], ["Discretization/Order=2"], solid:
            plain, faint = (self.fields([*noise, *settings, *poles])
                            for poles in ([], ["Materials/glass/Poles/a0=1e-14", "Materials/glass/Poles/b0=100"]))
            self.assertLess(relative_error(plain, faint), 1e-10, settings)


class Sommerfeld(SubstrateTest):
    GLASS = ["Materials/ground/Permittivity=2.25"], lambda omega: 2.25
    METAL = ["Materials/ground/Poles/a0=90", "Materials/ground/Poles/b1=2"], film

    def errors(self, dim, ground, spacings, end):
        face, points = 0.36, POINTS[:, :dim] * [-1, 1, 1][:dim] * [[1], [0.5], [1], [1]]
        found = [fields([*scene(dim, h), *ground[0], "Bodies/ground/Shape=slab", f"Bodies/ground/From={face}",
                         "Bodies/ground/To=1", "Bodies/ground/Material=ground", f"End time={end}",
                         f"Monitors/result/Points={'; '.join(map(listed, points))}"]) for h in spacings]

        def response(omega):
            return np.array([dipole_field(point - POSITION[:dim], MOMENT, omega, 1) + reflected_dipole_field(
                (point - POSITION[:dim])[1:], 2 * face - point[0] - POSITION[0], MOMENT, omega, ground[1](omega))
                for point in points])

        exact = to_times(response, lambda t: np.exp(-16 * (t - 1.3) ** 2) * np.sin(5 * (t - 1.3)), 0.05,
                         len(found[0]) // 4, damping=1)
        return [relative_error(each, exact.reshape(-1, 3)) for each in found]

    def test_a_dipole_over_glass(self):
        self.assert_converges(self.errors(2, self.GLASS, (0.02, 0.01), 6), 3.5, 1e-4)

    def test_a_dipole_over_a_metal(self):
        self.assert_converges(self.errors(2, self.METAL, (0.02, 0.01), 6), 3.5, 1e-4)

    def test_a_dipole_over_a_metal_in_3d(self):
        self.assert_converges(self.errors(3, self.METAL, (0.04, 0.02), 2.8), 3.5, 1e-3)


class Bodies(SubstrateTest):
    def spectrum_error(self, case, *settings):
        found = read_columns(self.succeed(case, list(settings), "run") / "result.csv")
        reference = read_columns(CASES / f"{case}.csv")
        return relative_error(*(np.array([table["scattering"], table["absorption"]]) for table in (found, reference)))

    def test_a_wire_above_glass(self):
        errors = [self.spectrum_error("wire-above-glass", spacing(h)) for h in (0.025, 0.0125)]
        self.assert_converges(errors, 3.5, 5e-4)

    def test_a_sharp_prism_on_glass(self):
        self.assertLess(self.spectrum_error("prism-on-glass"), 1e-3)

    def test_the_energy_is_balanced(self):
        balance = [*WIRE, *light(heading(50), "p"), "Monitors/balance/Type=energy", "Monitors/balance/Interval=0.25",
                   "Sources/light/Waveform=exp(-2*(t-4)^2) * sin(6*(t-4))"]
        tables = [read_columns(self.succeed("stack", [*balance, spacing(h)], "run") / "balance.csv")
                  for h in (0.04, 0.02)]
        errors = [np.ptp(each["field_energy"] + each["work"] + each["outflow"]) / each["field_energy"].max()
                  for each in tables]
        self.assert_converges(errors, 3, 1e-3)

    def test_a_body_in_a_conducting_slab_has_an_energy(self):
        settings = [*WIRE, "Bodies/wire/Center=0, 0", "Bodies/film/Material=conductor", "End time=1",
                    "Monitors/balance/Type=energy", "Monitors/balance/Interval=0.25"]
        energies = read_columns(self.succeed("stack", settings, "run") / "balance.csv")["field_energy"]
        self.assertTrue(np.all(np.diff(energies) > 0), energies)

    def test_processes_and_resumed_runs_agree(self):
        settings = [*WIRE, *light(heading(50), "p"), "Bodies/wire/Material=film", "Checkpoints/Interval=99",
                    "Sources/light/Waveform=exp(-2*(t-4)^2) * sin(6*(t-4))", "Monitors/sections/Type=cross sections",
                    "Monitors/sections/Frequencies=0.8, 1"]
        unbroken = self.succeed("stack", settings, "unbroken")
        for end, processes in (3.5, 2), (9, 3):
            resumed = self.succeed("stack", [*settings, f"End time={end}"], "resumed", "--resume", processes=processes)
        self.assertLess(table_difference(unbroken, resumed), 1e-8)

    def test_mistakes(self):
        for message, settings in [
                ("Boundary y: must be open", ["Domain/Boundary y=periodic", *light(heading(20), "s")]),
                ("Boundary y: must be open at both ends",
                 ["Domain/Boundary y=open, conductor", *light(heading(20), "s")]),
                ("Boundary x: must be open at the upper",
                 ["Domain/Boundary x=open, conductor", *light(heading(160), "s")]),
                ("cannot travel along slabs", light(heading(90), "s")),
                ("in 2D, the Direction", light(heading(20, 30), "s")),
                ("Direction: must not be zero", light(np.zeros(2), "s")),
                ("Direction: needs two or three", ["Sources/light/Direction=30"]),
                ("Polarization: must be at right angles", light(heading(20), "0, 1, 0")),
                ("must travel the same way along x", [*PUMPED_FILM, *light(heading(20), "s")]),
                ("cannot enter through a material with atoms", [*PUMPED_FILM, "Bodies/substrate/Material=film"]),
                ("lies outside the domain", ["Bodies/substrate/To=-5"]),
                ("no wave travels", ["Bodies/substrate/Material=film", "Monitors/m/Type=cross sections",
                                     "Monitors/m/Frequencies=0.8"])]:
            with self.subTest(message):
                self.refuse(message, "stack", settings, "out")


class LongRuns(SubstrateTest):
    def assert_stays_quiet(self, *settings):
        noise = [NOISE, "Sources/light/Waveform=0", "Monitors/result/Interval=1", spacing(0.04), *settings]
        self.succeed("stack", noise, "check", "--check")
        step = float(re.findall(r"steps of (\S+),", self.printed)[0])
        sizes = np.abs(self.fields([*noise, f"End time={1e5 * step}"]))
        quarters = [part.max() for part in np.array_split(sizes, 4)]
        print(self.id(), *quarters)
        self.assertLessEqual(quarters[3], max(quarters[1:3]))
        self.assertLess(quarters[3], 0.1 * quarters[0])

    def test_a_dielectric_guide(self):
        self.assert_stays_quiet("Materials/film/Poles/a0=0", "Materials/film/Permittivity=12")

    def test_a_metal_film(self):
        self.assert_stays_quiet("Materials/film/Poles/b1=0.1")

    def test_a_pumped_film(self):
        self.assert_stays_quiet(*PUMPED_FILM)


if __name__ == "__main__":
    unittest.main()
