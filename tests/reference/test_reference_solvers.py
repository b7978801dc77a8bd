"""Holds the solvers behind tests/cases against published values, against each other, and against the tables."""

import unittest
from functools import partial

import numpy as np

import cases
import series
import spectral
from cases import MAGNETIC, METAL, glass
from model import VACUUM, Pulse, to_time

LAYERS = [(0.35, MAGNETIC), (0.5, METAL)]
POINTS = [(0.1, 0.2), (-0.3, 0.3), (0.8, -0.3)]
OMEGA = 7 + 1j


class Solvers(unittest.TestCase):
    def assert_close(self, first, second, bound):
        self.assertLess(np.abs(np.subtract(first, second)).max(), bound)

    def test_spheres_have_the_published_efficiencies(self):
        for source, index, size, efficiency, bound in [
                ("Wiscombe", 0.75, 10.0, 2.232265, 2e-6),
                ("Bohren and Huffman", 1.55, 2 * np.pi * 0.525 / 0.6328, 3.10543, 2e-5)]:
            with self.subTest(source):
                extinction = sum(series.sphere_cross_sections([(1.0, glass(index**2))], size))
                self.assert_close(extinction / np.pi, efficiency, bound)

    def test_the_field_of_a_sphere_meets_the_jump_conditions(self):
        normal = np.array([0.48, 0.6, 0.64])
        for radius, inner, outer in (0.35, MAGNETIC, METAL), (0.5, METAL, VACUUM):
            sides = [(0.1, 0, 0) + normal * (radius + offset) for offset in (-1e-11, 1e-11)]
            a, b = series.sphere((0.1, 0, 0), LAYERS, sides, OMEGA)
            self.assert_close(np.cross(normal, a), np.cross(normal, b), 1e-8)
            self.assert_close(normal @ a * inner.permittivity(OMEGA), normal @ b * outer.permittivity(OMEGA), 1e-8)

    def test_fundamental_solutions_agree_with_the_series(self):
        for in_plane in True, False:
            fitted, _ = series.curve(lambda s: 0.5 * np.exp(1j * s), METAL, POINTS, OMEGA, in_plane)
            self.assert_close(fitted, series.cylinders([((0, 0), [(0.5, METAL)])], POINTS, OMEGA, in_plane), 1e-9)

    def test_lattice_sums_agree_with_a_finite_row(self):
        row = [((0, 2.0 * j), LAYERS) for j in range(-6, 7)]
        for in_plane in True, False:
            self.assert_close(series.cylinders(row, POINTS, 5 + 2j, in_plane, extra_orders=14),
                              series.cylinders(row[6:7], POINTS, 5 + 2j, in_plane, period=2.0), 1e-9)

    def test_the_tangential_field_of_two_periodic_bodies_is_continuous(self):
        bodies = [((0, 0), LAYERS), ((0.9, 0.8), [(0.3, MAGNETIC)])]
        for in_plane in True, False:
            a, b = series.cylinders(bodies, [(0.3, 0.4 + offset) for offset in (-1e-11, 1e-11)], OMEGA, in_plane, 2.5)
            self.assert_close(np.cross([0.6, 0.8, 0], a), np.cross([0.6, 0.8, 0], b), 1e-8)

    def test_the_spectral_disk_agrees_with_the_series(self):
        pulse, times = Pulse(12, 1, 2.0), np.arange(1, 15) * 0.25
        for in_plane in True, False:
            exact = to_time(partial(series.cylinders, [((0, 0), LAYERS)], POINTS, in_plane=in_plane), pulse, times)
            marched = spectral.disk(LAYERS, in_plane, pulse, POINTS, times, far=2.4, density=40, angles=64, step=1.5e-3)
            self.assert_close(marched, exact, 1e-7)


class Tables(unittest.TestCase):
    """The outlines, the ridge and the disks with atoms take minutes each, and are left to cases.py."""

    def reproduce(self, *names, bound=1e-6):
        """The tightest limit of a case is 3e-5, and a table should be good to a tenth of that."""
        for name in names:
            with self.subTest(name):
                titles, rows = cases.table(name)
                file = cases.CASES / f"{name}.csv"
                self.assertEqual(file.read_text().splitlines()[0].split(","), titles)
                found = [[*row, *[np.nan] * (len(titles) - len(row))] for row in rows]
                np.testing.assert_allclose(found, np.genfromtxt(file, delimiter=",", skip_header=1), rtol=0, atol=bound)

    def test_each_table_has_a_solver(self):
        self.assertCountEqual([file.stem for file in cases.CASES.glob("*.csv")],
                              [*cases.FIELDS, *cases.SPECTRA, *cases.ORDERS])

    def test_spectra(self):
        self.reproduce("film-spectrum", "small-wire", "wire-spectrum")

    def test_finite_elements(self):
        """These tables are compared with to 1e-3."""
        self.reproduce("gold-grating", "wire-on-mirror", bound=1e-4)
        self.reproduce("oblique-row")

    def test_spheres(self):
        self.reproduce("coated-sphere", "dielectric-sphere")

    def test_rows_of_disks(self):
        self.reproduce("coated-disk", "dielectric-disk", "metal-disk")

    def test_atoms_in_one_dimension(self):
        self.reproduce("active-slab", "soliton")


if __name__ == "__main__":
    unittest.main()
