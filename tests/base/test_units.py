"""A scene gives the same physics in any units."""

import unittest

import numpy as np
from scipy.constants import c, epsilon_0

from hime_tools.runs import electric_fields, read_columns, relative_error
from program import ProgramTest


def scene(length, time, field):
    """The arguments are the numbers of units in a length, a time and a field for which c is 1."""
    def lengths(*numbers):
        return ", ".join(str(length * number) for number in numbers)

    atoms = "Materials/glass/Atoms/"
    return [f"End time={6 * time}", f"Domain/Lower corner={lengths(-1, -1)}", f"Domain/Upper corner={lengths(1, 1)}",
            f"Bodies/body 1/Radius={lengths(0.4)}", "Bodies/body 1/Center=0, 0", "Materials/glass/Permeability=1.2",
            f"Materials/glass/Poles/a0={30 / time**2}", f"Materials/glass/Poles/b1={1 / time}",
            f"{atoms}a={9 / time**2}, {-9 / time**2}", f"{atoms}b0={40 / time**2}", f"{atoms}b1={1 / time}",
            f"{atoms}alpha=0, {0.1 / time}; 0, {-0.1 / time}", f"{atoms}beta={-1 / field**2}; {1 / field**2}",
            f"Sources/pulse/Polarization=0, {0.8 * field}, {0.6 * field}",
            f"Sources/pulse/Waveform=exp(-12*(t/{time}-2.5)^2)", f"Discretization/Grid spacing={lengths(0.031)}",
            f"Monitors/result/Points={lengths(0.1, 0.2)}; {lengths(0.7, -0.3)}", f"Monitors/result/Interval={time / 4}",
            "Monitors/energy/Type=energy", f"Monitors/energy/Interval={time}"]


class Units(ProgramTest):
    def test_fields_and_energy_scale(self):
        # The scene's length is a micrometre, and its field 1e8 V/m.
        for sides in "periodic", "open":
            natural = self.succeed("dielectric-disk", [*scene(1, 1, 1), f"Domain/Boundary y={sides}"], "natural")
            expected = read_columns(natural / "result.csv")
            for names, length, time, field in [(("nm", "fs", "V/m"), 1e3, 1e9 / c, 1e8),
                                               (("m", "s", "GV/m"), 1e-6, 1e-6 / c, 0.1)]:
                units = [f"Units/{key}={name}" for key, name in zip(("Length", "Time", "Field"), names)]
                folder = self.succeed("dielectric-disk",
                                      [*scene(length, time, field), f"Domain/Boundary y={sides}", *units], "run")
                self.assertNotIn("Warning", self.printed)
                found = read_columns(folder / "result.csv")
                self.assertLess(relative_error(electric_fields(found) / field, electric_fields(expected)), 1e-8)
                self.assertLess(relative_error(found["N1"], expected["N1"]), 1e-8)
                # Round-off decides how the quadrature splits a cut cell.
                for column in "field_energy", "work", "outflow":
                    joules = read_columns(natural / "energy.csv")[column] * epsilon_0 * 1e16 * 1e-18 / length
                    self.assertLess(relative_error(read_columns(folder / "energy.csv")[column], joules), 2e-6)

    def test_a_dipole_in_debye_has_its_static_field(self):
        folder = self.succeed("dipole", [
            "Dimension=3", "Units/Length=nm", "Units/Time=as", "Units/Field=V/nm", "Domain/Boundary z=open",
            "Domain/Lower corner=-0.8, -0.8, -0.8", "Domain/Upper corner=0.8, 0.8, 0.8", "End time=9",
            "Sources/dipole/Position=0, 0, 0", "Sources/dipole/Polarization=0, 0, 2", "Monitors/result/Interval=9",
            "Sources/dipole/Waveform=erfc(5 - 1.5*t) / 2", "Monitors/result/Points=0, 0, 0.6"], "run")
        coulomb = 2 * 2e-21 / c / (4 * np.pi * epsilon_0 * 0.6e-9**3) / 1e9
        self.assertAlmostEqual(read_columns(folder / "result.csv")["Ez"][-1] / coulomb, 1, delta=2e-3)

    def test_mistakes(self):
        self.refuse('"furlong" is no unit', "lab-film", ["Units/Length=furlong"], "out")
        self.refuse("Length.* is missing", "lab-film", ["Units/Length="], "out")
        self.refuse("needs the subsection Units", "dielectric-disk", ["Sources/pulse/Amplitude=3 V/m"], "out")
        self.refuse("Refractive index", "dielectric-disk", ["Materials/glass/Refractive index=2"], "out")

    def test_a_wave_that_starts_in_a_cavity_has_the_speed_of_light(self):
        folder = self.succeed("dielectric-disk", [
            "Units/Length=um", "Units/Time=fs", "End time=0.1", "Domain/Material=conductor",
            "Bodies/body 1/Material=vacuum", "Sources/pulse/Waveform=exp(-9*t^2)", "Monitors/result/Points=0.1, 0",
            "Monitors/result/Interval=0.1"], "cavity")
        exact = np.exp(-9 * (np.array([0, 0.1]) - 0.1 / (c * 1e-9)) ** 2)
        np.testing.assert_allclose(read_columns(folder / "result.csv")["Ey"], exact, atol=1e-2)


if __name__ == "__main__":
    unittest.main()
