#!/usr/bin/python3
"""Prints the reference table of a case in tests/cases, from solvers that share nothing with hime.

usage: tests/reference/cases.py NAME > tests/cases/NAME.csv

The points, times and frequencies are read from the case's parameter file. Its bodies and materials are repeated here.
"""
import re
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np

import series
import spectral
from model import VACUUM, Atoms, Material, Pulse, to_time
from planar_fem import Solver
from planar_mesh import Disk, Polygon, Rectangle, Resolution, Scene

CASES = Path(__file__).resolve().parents[1] / "cases"

LONG_PULSE, SHORT_PULSE, SPHERE_PULSE = Pulse(12, 1, 2.75), Pulse(25, 1.5, 2.2), Pulse(25, 1, 1.9)

DRUDE = Material("Drude", poles=((90, 0, 0, 1),))
METAL = Material("two-pole metal", eps=1.5, poles=((90, 0, 0, 1), (30, 2, 100, 3)))
# Its rates are divided by the speed of light in nm/fs.
LIGHT = 299.792458
GOLD = Material("gold", eps=5.9673, poles=(
    (176.362130777 / LIGHT**2, 0, 0, 0.10002831009 / LIGHT),
    (18.1847143423 / LIGHT**2, 0, 16.6832241673 / LIGHT**2, 0.658854811311 / LIGHT)))
LORENTZ = Material("Lorentz", eps=4, poles=((60, 0, 300, 4),))
MAGNETIC = Material("magnetic", eps=2, mu=1.5)
TWO_LEVEL = Material("two level", eps=2, atoms=Atoms(
    a=((40, -40),), b0=(90,), b1=(3,), alpha=((0, 0.2), (0, -0.2)), beta=((-1,), (1,)), populations=(1, 0)))
FOUR_LEVEL = Material("four level", eps=2, atoms=Atoms(
    a=((2.3418, 0, 0, -2.3418), (0, 11.666, -11.666, 0)), b0=(769.2308, 710.8037), b1=(64.018, 152.182),
    alpha=((0, 0.0010542, 0, 1.2723e-08), (0, -0.0010542, 1.4641e-06, 0), (0, 0, -1.4641e-06, 0.0012299),
           (0, 0, 0, -0.0012299)),
    beta=((-1801.421965974931, 0), (0, -1873.997239424281), (0, 1873.997239424281), (1801.421965974931, 0)),
    populations=(1, 0, 0, 0)))


def glass(permittivity):
    return Material("glass", eps=permittivity)


def entry(case, name):
    """The numbers of an entry, with a row for each part between semicolons."""
    (text,) = re.findall(rf"set {name} *= (.*)", (CASES / f"{case}.prm").read_text())
    return np.array([row.split(",") for row in text.split(";")], float)


def polarized(solve, y, z):
    """Adds the fields of E in the plane and of E out of it."""
    return sum(share * solve(in_plane) for share, in_plane in ((y, True), (z, False)) if share)


def row_of_disks(layers, y, z, points, times):
    def response(w):
        return polarized(lambda in_plane: series.cylinders([((0, 0), layers)], points, w, in_plane, 2.5), y, z)
    return to_time(response, LONG_PULSE, times)


def outline(shape, material, points, times):
    def response(w):
        return polarized(lambda in_plane: series.curve(shape, material, points, w, in_plane)[0], 0.8, 0.6)
    return to_time(response, SHORT_PULSE, times)


def sphere(layers, points, times):
    return to_time(lambda w: series.sphere((0, 0, 0), layers, points, w), SPHERE_PULSE, times)


@cache
def elements(case):
    """The solver of a scene with corners or a narrow gap. Its lengths are those of the case."""
    substrate = glass(2.25)
    scene, size = {
        "glass-ridge": (Scene((-1.25, -1.25), (1.25, 1.25), (Rectangle(glass(6), (-0.025, -0.02), (0.45, 0.7)),),
                              (0.2,), (VACUUM, substrate)), 0.2),
        "gold-grating": (Scene((-240, -170), (200, 170), (Rectangle(GOLD, (-20, 0), (40, 140)),), (0,),
                               (VACUUM, substrate)), 60),
        "wire-on-mirror": (Scene((-270, -150), (300, 150), (Disk(GOLD, (-32, 0), 30),), (0, 100),
                                 (VACUUM, GOLD, substrate)), 60)}[case]
    return Solver(scene, Resolution(7, size))


@cache
def open_elements(case):
    """The solver of one body and a half space, and the wavenumber along the face over the frequency."""
    scene, size, absorber, slowness = {
        "prism-on-glass": (Scene((-408, -360), (216, 360), (Polygon(glass(12.25), ((0, -150), (0, 150), (-200, 50))),),
                                 (0,), (VACUUM, glass(2.25)), False), 90, 4000, 0),
        "wire-above-glass": (Scene((-1.25, -1.25), (1.25, 1.25), (Disk(DRUDE, (-0.25, 0), 0.4),), (0.5,),
                                   (VACUUM, glass(2.25)), False), 0.2, 4, 0.5),
        "wire-on-glass": (Scene((-200, -250), (300, 250), (Disk(GOLD, (52, 0), 50),), (0,), (glass(2.25), VACUUM),
                                False), 70, 2000, 1.5 * np.sin(np.radians(50)))}[case]
    return Solver(scene, Resolution(7, size, absorber=absorber)), slowness


def cross_sections(case, w):
    solver, slowness = open_elements(case)
    solution = solver.solve(w, True, slowness * w)
    return solution.scattering(), solution.absorption()


def ridge(points, times):
    def response(w):
        return polarized(lambda in_plane: elements("glass-ridge").solve(w, in_plane).electric_field(points), 0.8, 0.6)
    return to_time(response, LONG_PULSE, times)


def shares(case, wavelength):
    return sum(elements(case).solve(2 * np.pi / wavelength, True).orders().values())


def orders_of_oblique_row():
    scene = Scene((-1.25, -0.5), (1.25, 0.5), (Disk(glass(4), (-0.1, 0), 0.3),), (0.4,), (VACUUM, glass(2.25)))
    solver, cycles = Solver(scene, Resolution(7, 0.15)), entry("oblique-row", "Bloch vector").item()
    return [[f, order, *powers] for f in entry("oblique-row", "Frequencies")[0]
            for order, powers in solver.solve(2 * np.pi * f, True, 2 * np.pi * cycles).orders().items()]


def star(s):
    return (0.45 + 0.08 * np.cos(3 * s - 1)) * np.exp(1j * s)


def ellipse(s):
    return (0.5 * np.cos(s) + 0.3j * np.sin(s)) * np.exp(1j * np.pi / 6)


# Each takes points and times, and gives E and the populations. A single body stands for its periodic row where the
# case ends before light from a neighbour arrives.
FIELDS = {
    "active-disk": partial(spectral.disk, [(0.4, FOUR_LEVEL), (0.5, LORENTZ), (0.6, glass(3))], False, SHORT_PULSE,
                           far=2.4),
    "active-slab": partial(spectral.slabs, [-0.4, 0.1, 0.5], [TWO_LEVEL, FOUR_LEVEL], SHORT_PULSE),
    "coated-disk": partial(row_of_disks, [(0.4, MAGNETIC), (0.5, METAL), (0.6, glass(3))], 0.8, 0.6),
    "coated-sphere": partial(sphere, [(0.3, glass(2)), (0.42, DRUDE)]),
    "dielectric-disk": partial(row_of_disks, [(0.5, glass(4))], 1, 0),
    "dielectric-sphere": partial(sphere, [(0.4, glass(2.25))]),
    "glass-ridge": ridge,
    "metal-disk": partial(row_of_disks, [(0.5, DRUDE)], 1, 0),
    "metal-ellipse": partial(outline, ellipse, DRUDE),
    "saturated-disk": partial(spectral.disk, [(0.5, TWO_LEVEL)], True, SHORT_PULSE, far=2.4),
    "soliton": partial(spectral.soliton, 250),
    "star": partial(outline, star, glass(2.25)),
}

# Each has the entry that lists its abscissae, the titles of its columns, and the values in a row.
SPECTRA = {
    "film-spectrum": ("Frequencies", ["frequency", "reflectance", "transmittance"],
                      lambda f: series.film([(0.2, METAL), (0.4, glass(3))], 2 * np.pi * f)),
    **{case: ("Wavelengths", ["wavelength", "reflectance", "transmittance"], partial(shares, case))
       for case in ("gold-grating", "wire-on-mirror")},
    **{case: ("Wavelengths", ["wavelength", "scattering", "absorption"],
              lambda length, case=case: cross_sections(case, 2 * np.pi / length))
       for case in ("prism-on-glass", "wire-on-glass")},
    "wire-above-glass": ("Frequencies", ["frequency", "scattering", "absorption"],
                         lambda f: cross_sections("wire-above-glass", 2 * np.pi * f)),
    "small-wire": ("Wavelengths", ["wavelength", "scattering"],
                   lambda length: series.cylinder_cross_sections([(20, glass(11.56))], 2 * np.pi / length, True)[:1]),
    "wire-spectrum": ("Frequencies", ["frequency", "scattering", "absorption"],
                      lambda f: series.cylinder_cross_sections([(0.4, glass(3)), (0.5, METAL)], 2 * np.pi * f, True)),
}

# Each gives a row for each frequency and order of diffraction.
ORDERS = {"oblique-row": orders_of_oblique_row}


def table(case):
    """Returns the titles and the rows. The row of a point with fewer populations is shorter."""
    if case in ORDERS:
        return ["frequency", "order_y", "reflectance", "transmittance"], ORDERS[case]()
    if case in SPECTRA:
        name, titles, values = SPECTRA[case]
        return titles, [[x, *values(x)] for x in entry(case, name)[0]]

    interval, end = (entry(case, name).item() for name in ("Interval", "End time"))
    times = interval * np.arange(round(end / interval) + 1)
    rows = [[time, point, *values] for time, at_points in zip(times, FIELDS[case](entry(case, "Points"), times))
            for point, values in enumerate(at_points)]
    return ["t", "point", "Ex", "Ey", "Ez", *(f"N{level}" for level in range(max(map(len, rows)) - 5))], rows


def main():
    names = sorted([*FIELDS, *SPECTRA, *ORDERS])
    if len(sys.argv) != 2 or sys.argv[1] not in names:
        sys.exit(f"Name one of these cases: {', '.join(names)}.")
    titles, rows = table(sys.argv[1])
    print(*titles, sep=",")
    for row in rows:
        print(*(f"{value:.10g}" for value in row), *[""] * (len(titles) - len(row)), sep=",")


if __name__ == "__main__":
    main()
