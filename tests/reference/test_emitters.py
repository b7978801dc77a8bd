"""The power of dipoles and far fields, against series, Sommerfeld's integral and plane waves among layers."""

import unittest

import numpy as np
from scipy.special import roots_legendre

import emission
from cases import DRUDE, METAL, glass
from hime_tools.dipole import listed
from hime_tools.layers import stack_field
from hime_tools.runs import read_columns, relative_error
from model import Material
from program import ProgramTest, body, entries, spacing

FREQUENCIES = np.array([0.7, 1, 1.3])
OMEGAS = 2 * np.pi * FREQUENCIES
LOSSY = Material("lossy metal", poles=((90, 0, 0, 4),))
DRUDE_ENTRIES = entries("Materials/drude/Poles", a0=90, b1=1)
POWER = entries("Monitors/power", Type="dipole power", Frequencies="0.7, 1, 1.3")


def far_field(directions):
    return entries("Monitors/far", Type="far field", Frequencies="0.7, 1, 1.3",
                   Directions="; ".join(map(listed, directions)))


def open_box(dim, half):
    return [f"Dimension={dim}", f"Domain/Lower corner={listed([-half] * dim)}",
            f"Domain/Upper corner={listed([half] * dim)}", *(f"Domain/Boundary {axis}=open" for axis in "xyz"[:dim])]


def emitter(position, moment):
    return entries("Sources/emitter", Type="dipole", Position=listed(position), Polarization=listed(moment),
                   Waveform="exp(-4*(t-2.2)^2) * sin(2*pi*(t-2.2))")


def powers(folder):
    table = read_columns(folder / "power.csv")
    return np.column_stack([table["total"], table["radiated"]])


def largest_share(values, reference):
    return np.abs(np.divide(values, reference) - 1).max()


class FarFields(ProgramTest):
    def test_a_coated_wire(self):
        angles = np.arange(0, 360, 40)
        for in_plane, moment in (True, "0, 1, 0"), (False, "0, 0, 1"):
            exact = [emission.cylinder_far_field([(0.4, glass(3)), (0.5, METAL)], omega, in_plane, np.radians(angles))
                     for omega in OMEGAS]
            settings = [*open_box(2, 0.9), "End time=40", f"Sources/pulse/Polarization={moment}", *entries(
                "Monitors/far", Type="far field", Frequencies="0.7, 1, 1.3", Angles="0 to 320 by 40")]
            tables = [read_columns(self.succeed("wire-spectrum", [*settings, spacing(h)], "run") / "far.csv")
                      for h in (0.04, 0.02)]
            self.assertEqual(list(tables[0]), ["frequency", "direction", "differential_scattering", "angle"])
            np.testing.assert_array_equal(tables[0]["angle"], np.tile(angles, 3))
            self.assert_converges([relative_error(each["differential_scattering"], np.ravel(exact)) for each in tables],
                                  3.3, 2e-3)

    def test_a_sphere_with_two_mirror_planes(self):
        directions = [(1, 0, 0), (1, 2, 0), (0, -1, 2), (-1, 1, -1), (-1, 0, 0)]
        scene = [*open_box(3, 0.7), spacing(0.04), "Materials/glass/Permittivity=2.25", *far_field(directions),
                 *body("ball", Shape="sphere", Radius=0.35, Material="glass"),
                 *entries("Sources/pulse", Type="plane wave", Polarization="0, 1, 0",
                          Waveform="exp(-4*(t-2.9)^2) * sin(2*pi*(t-2.9))")]
        table = read_columns(self.succeed(self.blank(12), scene, "run") / "far.csv")
        self.assertIn("a quarter", self.printed)
        exact = [emission.sphere_far_field([(0.35, glass(2.25))], omega, each)
                 for omega in OMEGAS for each in directions]
        self.assertLess(relative_error(table["differential_scattering"], exact), 5e-3)

    def test_what_a_wire_on_a_substrate_scatters_adds_up(self):
        # The far field has kinks along the face and at the critical angle, so each arc between them has its own rule.
        critical = np.arcsin(1 / 1.5)
        ends = np.array([-np.pi / 2, -critical, critical, np.pi / 2, 3 * np.pi / 2])
        nodes, weights = roots_legendre(40)
        angles = (ends[:-1, None] + np.outer(np.diff(ends), nodes + 1) / 2).ravel()
        folder = self.succeed("wire-above-glass", [*far_field(zip(np.cos(angles), np.sin(angles))),
                                                   "Monitors/result/Frequencies=0.7, 1, 1.3"], "run")
        density = read_columns(folder / "far.csv")["differential_scattering"].reshape(3, -1)
        np.testing.assert_allclose(density @ np.outer(np.diff(ends) / 2, weights).ravel(),
                                   read_columns(folder / "result.csv")["scattering"], 5e-3)

    def pattern_error(self, dim, h, position, moment, directions):
        """By reciprocity, the far field follows from what a plane wave from that direction has at the dipole."""
        scene = [*open_box(dim, 0.5), spacing(h), *emitter(position, moment), *far_field(directions),
                 "Materials/glass/Permittivity=2.25", *body("ground", Shape="slab", From=0.25, To=1, Material="glass")]
        table = read_columns(self.succeed(self.blank(10), scene, "run") / "far.csv")

        exact, place = [], np.array([*position, 0][:3])
        for omega in OMEGAS:
            for direction in directions:
                into_glass = direction[0] > 0
                flip = np.array([-1 if into_glass else 1, 1, 1])
                heading = -flip * np.array([*direction, 0][:3]) / np.linalg.norm(direction)
                layers = (2.25, 1) if into_glass else (1, 2.25)
                square = sum(abs(stack_field(layers, [0.25 * flip[0]], omega, heading, each, flip * [place])[0]
                                 @ (flip * moment)) ** 2 for each in "sp")
                exact.append(square / np.pi / (np.dot(moment, moment) + moment[2] ** 2) if dim == 2
                             else square * 3 * layers[0] ** 0.5 / (8 * np.pi * np.dot(moment, moment)))
        return relative_error(table["differential_power"], np.array(exact))

    def test_a_dipole_over_glass_shines_into_it(self):
        directions = [(1, 0), (2, 1), (1, -1.2), (1, 4), (-1, 3), (-1, -0.3)]
        self.assert_converges([self.pattern_error(2, h, (0.013, -0.021), (0.6, 0.8, 0.5), directions)
                               for h in (0.025, 0.0125)], 3.3, 1e-3)

    def test_that_in_3d_with_mirror_planes(self):
        directions = [(1, 0, 0), (2, 1, -1), (1, -1, 1), (1, 0.5, -3), (-1, 3, 1), (-1, -0.3, 0)]
        self.assertLess(self.pattern_error(3, 0.04, (-0.1, 0, 0), (0, 1, 0), directions), 1e-2)
        self.assertIn("a quarter", self.printed)

    def test_mistakes(self):
        for message, settings in [("either Directions or Angles", ["Monitors/far/Angles=0"]),
                                  ("must not be zero", ["Monitors/far/Directions=1, 0; 0, 0"]),
                                  ("open on all sides", ["Domain/Boundary y=periodic"]),
                                  ("expected a range", ["Monitors/far/Directions=", "Monitors/far/Angles=0 to 90"])]:
            self.refuse(message, "dipole", [*far_field([(1, 0)]), *settings], "out")


class DipolePower(ProgramTest):
    WIRE = [*open_box(2, 1), *DRUDE_ENTRIES, *body("wire", Shape="disk", Radius=0.4, Material="drude"), *POWER]

    def test_it_is_one_in_the_bare_host(self):
        host = ["Domain/Material=host", *entries("Materials/host", Permittivity=1.5, Permeability=1.2),
                *entries("Materials/host/Poles", a0=200, b0=900)]
        for settings in [], host:
            self.assert_converges([largest_share(powers(self.succeed("dipole", [
                *POWER, *settings, "End time=8", spacing(h)], "run")), 1) for h in (0.04, 0.02)], 3.3, 1e-3)

    def test_beside_a_metal_wire(self):
        exact = [emission.dipole_by_cylinder([(0.4, DRUDE)], omega, 0.5) for omega in OMEGAS]
        settings = [*self.WIRE, *emitter((0.3, 0.4), (0.6, 0.8, 0))]
        # The cells at a dipole follow its distance from the wire, and only a Refinement divides them too.
        errors = [largest_share(powers(self.succeed(self.blank(35), [
            *settings, spacing(0.04), f"Discretization/Refinement={factor}"], "run")), exact) for factor in (1, 2)]
        self.assert_converges(errors, 3, 2e-3)

    def test_the_cells_around_a_dipole_are_small_wherever_it_lies(self):
        exact = [emission.dipole_by_cylinder([(0.4, DRUDE)], omega, 0.6) for omega in OMEGAS]
        for angle in 0, 0.3, 2:
            way = np.array([np.cos(angle), np.sin(angle), 0])
            settings = [*self.WIRE, *emitter(0.6 * way[:2], way), spacing(0.04), "Domain/Symmetry=none"]
            self.assertLess(largest_share(powers(self.succeed(self.blank(25), settings, "run")), exact), 1e-3)

    def sphere_error(self, *others):
        settings = [*open_box(3, 0.25), *DRUDE_ENTRIES, "Materials/drude/Poles/b1=4", spacing(0.04), *POWER, *others,
                    *body("ball", Shape="sphere", Radius=0.08, Material="drude"), *emitter((0, 0.12, 0), (0, 1, 0))]
        exact = [emission.dipole_by_sphere([(0.08, LOSSY)], omega, 0.12) for omega in OMEGAS]
        error = largest_share(powers(self.succeed(self.blank(9), settings, "run")), exact)
        print(self.id(), error)
        return error

    def test_beside_a_metal_sphere_on_the_axis_of_its_patch(self):
        self.assertLess(self.sphere_error(), 1e-2)

    def test_that_beside_the_axis(self):
        pin = body("pin", Shape="cylinder", Center="-0.15, 0, 0", Radius=0.03, Length=0.04, Edge_radius=0.02,
                   Material="vacuum")
        self.assertLess(self.sphere_error(*pin), 1e-2)

    def test_before_a_metal_mirror_in_3d(self):
        settings = [*open_box(3, 0.4), *DRUDE_ENTRIES, "Materials/drude/Poles/b1=4", spacing(0.04), *POWER,
                    *body("mirror", Shape="slab", From=0.1, To=1, Material="drude"), *emitter((0, 0, 0), (1, 0, 0))]
        exact = [emission.dipole_by_mirror(LOSSY, omega, 0.1) for omega in OMEGAS]
        self.assertLess(largest_share(powers(self.succeed(self.blank(9), settings, "run"))[:, 0], exact), 1e-2)

    def test_processes_and_resumed_runs_agree(self):
        band = {"Frequencies": "0.7, 1"}
        settings = [*self.WIRE, *emitter((0.6, 0), (1, 0, 0)), spacing(0.04), *far_field([(1, 2), (-1, -1)]),
                    "Materials/glass/Permittivity=2", *body("ground", Shape="slab", From=-2, To=-0.7, Material="glass"),
                    *entries("Monitors/loss", Type="absorption", **band),
                    *entries("Monitors/light", Type="emission spectrum", From=1, **band)]
        halved = self.assert_processes_and_resumed_runs_agree(self.blank(1), settings, 3.5, 12)
        self.assertIn("half", self.printed)
        whole = self.succeed(self.blank(12), [*settings, "Domain/Symmetry=none"], "whole")
        for name in "power", "far", "loss", "light":
            tables = [read_columns(each / f"{name}.csv") for each in (halved, whole)]
            for column in tables[0]:
                np.testing.assert_allclose(tables[0][column], tables[1][column], 1e-2, err_msg=f"{name}: {column}")

    def test_mistakes(self):
        self.refuse("needs a source of the Type dipole", "wire-spectrum", POWER, "out")
        self.refuse("only source", "dipole", [*POWER, *emitter((0.2, 0), (0, 0, 1))], "out")
        self.refuse("clear material", "dipole", [*POWER, *DRUDE_ENTRIES, "Domain/Material=drude"], "out")


if __name__ == "__main__":
    unittest.main()
