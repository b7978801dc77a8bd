"""Pumps that vary, and the light of spontaneous emission, against the rate equations in SI units."""

import unittest

import numpy as np
from scipy.constants import c, epsilon_0, h
from scipy.integrate import solve_ivp

from hime_tools.runs import ROOT, read_columns
from program import ProgramTest, body, entries

DIAGRAM = "Materials/dye/Level diagram"
FILM = ["Units/Length=nm", "Domain/Lower corner=-100, 0", "Domain/Upper corner=200, 20", "Domain/Material=host",
        "Materials/host/Refractive index=1.5", "Materials/dye/Refractive index=1.5", "Discretization/Grid spacing=20",
        *body("film", Shape="slab", From=0, To=100, Material="dye"),
        *entries(DIAGRAM, Levels="ground, upper, band", Density="4e17 cm^-3", Transitions="upper -> ground",
                 Wavelength=600, Linewidth=60, Cross_section="1e-15 cm^2",
                 Lifetimes="band -> upper: 10, upper -> ground: 100"),
        *entries("Monitors/at", Type="points", Points="20, 0; 80, 0", Interval=5)]
DECAYS = np.array([[0, 0.01, 0], [0, -0.01, 0.1], [0, 0, -0.1]])
LIFT = np.array([[-1, 0, 0], [0, 0, 0], [1, 0, 0]])


def populations(folder):
    """For each time, point and level."""
    table = read_columns(folder / "at.csv")
    return np.column_stack([table[f"N{level}"] for level in range(3)]).reshape(-1, 2, 3)


def solve(rates, start, end):
    return solve_ivp(lambda t, N: rates(t) @ N, (0, end), start, t_eval=np.arange(0, end + 1, 5), rtol=1e-11,
                     atol=1e-13, max_step=1).y.T


class Pumps(ProgramTest):
    PUMP = entries(DIAGRAM, Pump_rates="ground -> band: 0.05", Pump_profile="exp(-x/200)",
                   Pump_waveform="0.1 + exp(-((t-40)/8)^2)")

    def test_one_that_varies_in_place_and_time(self):
        exact = []
        for x in 20, 80:
            def rates(t):
                return DECAYS + 0.05 * np.exp(-x / 200) * (0.1 + np.exp(-((t - 40) / 8) ** 2)) * LIFT

            steady = np.linalg.solve([*rates(0)[:2], [1, 1, 1]], [0, 0, 1])
            exact.append(solve(rates, steady, 100))
        errors = [np.abs(populations(self.succeed(self.blank(100), [
            *FILM, *self.PUMP, f"Discretization/Grid spacing={spacing}"], "run")) - np.stack(exact, 1)).max()
            for spacing in (20, 10)]
        self.assert_converges(errors, 1.8, 1e-4)

    def test_a_pulse_of_light(self):
        # Its fluence is that which saturates the transition.
        fluence = h * c / 500e-9 / 1e-19
        settings = [*FILM, *entries(DIAGRAM, Transitions="upper -> ground, band -> ground", Wavelength="900, 500",
                                    Linewidth="5, 60", Cross_section="1e-19 cm^2, 1e-15 cm^2", Density="1e16 cm^-3"),
                    *entries("Sources/pump", Type="plane wave", Polarization="0, 1, 0", Wavelength=500, Duration=120,
                             Fluence=f"{fluence} J/m^2"), "Discretization/Grid spacing=10"]

        def rates(t):
            rate = np.sqrt(np.log(16) / np.pi) / 120 * np.exp(-np.log(16) * ((t - 3.2 * 120) / 120) ** 2)
            return DECAYS + rate * (LIFT + LIFT[::-1, ::-1])

        found, exact = populations(self.succeed(self.blank(600), settings, "run")), solve(rates, [1, 0, 0], 600)
        self.assertAlmostEqual(found[:, 0, 1].max() / exact[:, 1].max(), 1, delta=0.01)
        self.assertAlmostEqual(found[-1, 0, 1] / exact[-1, 1], 1, delta=0.05)

    def test_mistakes(self):
        lit = [*FILM, *self.PUMP, "Initial values/E=0; 0; 1"]
        for message, setting in [("Pump profile.*is negative", "Pump profile=50 - x"),
                                 ("Pump waveform.*is negative at t", "Pump waveform=1 - t"),
                                 ("more than a tenth", "Pump waveform=1e3"), ("which are missing", "Pump rates="),
                                 ("belongs to Spontaneous emission", "Noise seed=3")]:
            self.refuse(message, self.blank(5), [*lit, f"{DIAGRAM}/{setting}"], "out")
        self.refuse("profile of a pump", self.blank(5), [*lit, f"{DIAGRAM}/Pump profile=1 + y/40", "Domain/Symmetry=y"],
                    "out")


class SpontaneousEmission(ProgramTest):
    # The pump holds five eighths of the atoms in the upper level.
    NOISE = [*FILM, *entries(DIAGRAM, Pump_rates="ground -> band: 0.02", Spontaneous_emission="yes")]

    def power_over_theory(self, duration, *settings, area=20e-9 * 200e-9):
        """A period below the wavelength has one mode for each side and polarization.

        Each gets photons at the rate σ ρ N d, summed over the frequencies of the line, which gives the factor γ / 4.
        """
        damping = 2 * np.pi * c * 60e-9 / 600e-9**2
        theory = h * c / 600e-9 * 1e-19 * 4e23 * 0.625 * 100e-9 * damping / 4
        table = read_columns(self.succeed(self.blank(duration), [
            *self.NOISE, "Monitors/at/Interval=1.7", *settings], "run") / "at.csv")
        share = 1.5 * epsilon_0 * c * area * np.mean((table["Ey"] ** 2 + table["Ez"] ** 2)[100:]) / 2 / theory
        print(self.id(), share)
        return share

    def test_a_thin_film_emits_what_its_cross_section_implies(self):
        # The power scatters by 1.3 % in this time.
        for spacing in 20, 10:
            self.assertAlmostEqual(self.power_over_theory(20000, "Monitors/at/Points=-90, 0; 190, 0",
                                                          f"Discretization/Grid spacing={spacing}"), 1, delta=0.05)

    def test_that_in_3d(self):
        settings = ["Dimension=3", "Domain/Lower corner=-100, 0, 0", "Domain/Upper corner=200, 40, 60",
                    "Monitors/at/Points=-90, 0, 0; 190, 0, 0"]
        self.assertAlmostEqual(self.power_over_theory(20000, *settings, area=40e-9 * 60e-9), 1, delta=0.05)

    def test_the_slab_laser_starts_by_itself_and_reaches_the_output_of_a_seed(self):
        noise = ["Sources/seed/Amplitude=0", "Materials/gain/Level diagram/Spontaneous emission=yes",
                 "Materials/gain/Level diagram/Noise depth=1 mm", "End time=6000"]
        file = ROOT / "parameter_files" / "slab-laser.prm"
        tables = [read_columns(self.succeed(file, settings, "run") / "output.csv") for settings in ([], noise)]
        seeded, unseeded = (np.mean((each["Ey"] ** 2 + each["Ez"] ** 2)[-600:]) for each in tables)
        print(self.id(), unseeded / seeded)
        self.assertAlmostEqual(unseeded / seeded, 1, delta=0.02)

    def test_one_seed_gives_one_result(self):
        settings = [*self.NOISE, "Units/Field=V/um", "Domain/Lower corner=-400, -300", "Domain/Upper corner=500, 300",
                    *body("bar", Shape="rectangle", Center="-40, 0", Size="80, 120", Material="dye"),
                    "Monitors/at/Points=-30, 10; 50, 200", "Monitors/at/Interval=1",
                    *entries(DIAGRAM, Pump_waveform="1 + sin(t)", Noise_seed=7)]
        first = read_columns(self.assert_processes_and_resumed_runs_agree(self.blank(1), settings, 4, 9) / "at.csv")
        other = read_columns(self.succeed(self.blank(9), [*settings, f"{DIAGRAM}/Noise seed=8"], "other") / "at.csv")
        for name in "Ex", "Ey", "Ez":
            self.assertGreater(np.abs(first[name]).max(), 1e-4)
            self.assertGreater(np.abs(first[name] - other[name]).max(), 0.3 * np.abs(first[name]).max())

    def test_it_rules_out_mirror_planes_and_bloch_vectors(self):
        self.refuse("neither even nor odd", self.blank(5), [*self.NOISE, "Domain/Symmetry=y"], "out")
        self.refuse("spontaneous emission", self.blank(5), [*self.NOISE, "Domain/Bloch vector=1e-4"], "out")


if __name__ == "__main__":
    unittest.main()
