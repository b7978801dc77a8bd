#!/usr/bin/python3
"""The spectrum of a gold structure in Meep, for contrib/studies/speed.py.

usage: contrib/studies/meep_structures.py SCENE SPACING   the spacing in nm; prints the error and the seconds

Meep gets mirror planes, subpixel smoothing, a thin absorber, and a step just below its limit. It stops when the field
in the body has fallen to 1e-4 of its peak. Only the stepping of the run with the body counts, and neither the set-up
nor the runs that measure the incident light.
"""
import math
import re
import sys
import time
from typing import Any

import meep
import numpy as np

from hime_tools.references import scene_file
from hime_tools.runs import LIGHT, Array, read_columns, relative_error
from meep_runs import COURANT

# Meep's unit of length here, in nm. Its unit of frequency is c over that.
UNIT = 1000


class Structure:
    """A parameter file with a wave along x that is polarized along y, and with mirror planes through y = z = 0."""

    def __init__(self, name: str, spacing: float) -> None:
        text = scene_file(name).read_text()
        self.reference = read_columns(scene_file(name).with_suffix(".csv"))
        self.frequencies = UNIT / self.reference["wavelength"]
        self.spacing = spacing / UNIT

        domain = self.entries(self.section(text, "Domain"))
        self.lower, self.upper = (self.numbers(domain[f"{end} corner"]) / UNIT for end in ("Lower", "Upper"))
        self.dimension, self.is_open = len(self.lower), domain["Boundary y"] == "open"
        self.media = {"vacuum": meep.Medium()} | {key: self.medium(part) for key, part in self.parts(text, "Materials")}
        self.host = self.media[domain["Material"]]
        self.bodies = [part for _, part in self.parts(text, "Bodies")]

        # The cell is centred on the origin, and has an even number of pixels for the mirrors.
        self.absorber = max(40 / UNIT, 12 * self.spacing)
        absorbs = np.array([True] + [self.is_open] * (self.dimension - 1))
        half = np.maximum(-self.lower, self.upper) + self.absorber * absorbs
        self.cell = 2 * self.spacing * np.ceil(np.round(half / self.spacing, 6))

    @staticmethod
    def section(text: str, name: str) -> str:
        return str(re.findall(rf"^subsection {name}\n(.*?)^end", text, re.DOTALL | re.MULTILINE)[0])

    @staticmethod
    def entries(text: str) -> dict[str, str]:
        return dict(re.findall(r"set (.*?) *= (.*)", text))

    def parts(self, text: str, name: str) -> list[tuple[str, dict[str, str]]]:
        found = re.findall(r"^  subsection (.*?)\n(.*?)^  end", self.section(text, name), re.DOTALL | re.MULTILINE)
        return [(key, self.entries(part)) for key, part in found]

    @staticmethod
    def numbers(text: str) -> Array:
        return np.array([float(word) for word in text.split(",")])

    def medium(self, entries: dict[str, str]) -> Any:
        if "Refractive index" in entries:
            return meep.Medium(index=float(entries["Refractive index"]))
        scale = UNIT / (math.tau * LIGHT)
        poles = []
        for a0, b0, b1 in zip(*(self.numbers(entries[key]) for key in ("a0", "b0", "b1") if key in entries)):
            kind = meep.LorentzianSusceptibility if b0 > 0 else meep.DrudeSusceptibility
            poles.append(kind(frequency=scale * math.sqrt(b0 or a0), gamma=scale * b1, sigma=a0 / (b0 or a0)))
        return meep.Medium(epsilon=float(entries["Permittivity"]), E_susceptibilities=poles)

    def solids(self, body: dict[str, str]) -> list[Any]:
        def lengths(key: str) -> Array:
            return self.numbers(body.get(key, "0")) / UNIT

        material, center = self.media[body["Material"]], meep.Vector3(*lengths("Center"))
        if body["Shape"] == "slab":
            start, end = lengths("From")[0], lengths("To")[0]
            end = self.cell[0] if end >= self.upper[0] else end
            return [meep.Block(meep.Vector3(end - start, meep.inf, meep.inf), material=material,
                               center=meep.Vector3((start + end) / 2))]
        if body["Shape"] == "rectangle":
            return [meep.Block(meep.Vector3(*lengths("Size"), meep.inf), material=material, center=center)]

        radius = lengths("Radius")[0]
        if body["Shape"] == "disk":
            return [meep.Cylinder(radius, material=material, center=center)]

        # An edge is sharp, or the end is half a ball.
        axis, cap = meep.Vector3(*self.numbers(body["Axis"])), lengths("Edge radius")[0]
        reach = lengths("Length")[0] / 2 - cap
        ends = [center + axis * reach, center - axis * reach] if cap > 0 else []
        return [meep.Cylinder(radius, axis=axis, height=2 * reach, material=material, center=center),
                *(meep.Sphere(radius, material=material, center=end) for end in ends)]

    def source(self, cell: Array) -> Any:
        lowest, highest = self.frequencies.min(), self.frequencies.max()
        pulse = meep.GaussianSource((lowest + highest) / 2, fwidth=1.5 * (highest - lowest), is_integrated=True)
        return meep.Source(pulse, meep.Ey, meep.Vector3(self.lower[0] + self.spacing), size=meep.Vector3(0, *cell[1:]))

    def incident_intensity(self) -> Array:
        """From a narrow strip of the host."""
        cell = np.array([self.cell[0], 4 * self.spacing])
        strip = meep.Simulation(meep.Vector3(*cell), 1 / self.spacing, sources=[self.source(cell)],
                                default_material=self.host, k_point=meep.Vector3(),
                                boundary_layers=[meep.PML(self.absorber, meep.X)])
        flux = strip.add_flux(self.frequencies, meep.FluxRegion(meep.Vector3(), meep.Vector3(0, cell[1])))
        strip.run(until_after_sources=5)
        return np.array(meep.get_fluxes(flux)) / float(cell[1])

    def face(self, axis: int, outwards: int) -> Any:
        """Of a box a few pixels within the domain. Between periodic sides it is as wide as the period."""
        lower, upper = self.lower + 4 * self.spacing, self.upper - 4 * self.spacing
        center, size = (lower + upper) / 2, upper - lower if self.is_open else self.cell.copy()
        center[axis], size[axis] = (upper if outwards > 0 else lower)[axis], 0
        return meep.FluxRegion(meep.Vector3(*center), meep.Vector3(*size), weight=outwards)

    def run(self, bodies: list[dict[str, str]], incident: Any = None) -> tuple[Any, list[Any], float]:
        """Returns the simulation, its two fluxes, and the seconds. The first flux is that of the scattered field."""
        simulation = meep.Simulation(
            meep.Vector3(*self.cell), 1 / self.spacing, sources=[self.source(self.cell)], default_material=self.host,
            geometry=[solid for body in bodies for solid in self.solids(body)], ensure_periodicity=False,
            boundary_layers=[meep.PML(self.absorber, meep.ALL if self.is_open else meep.X)], k_point=meep.Vector3(),
            symmetries=[meep.Mirror(meep.Y, phase=-1), meep.Mirror(meep.Z)][:self.dimension - 1],
            Courant=COURANT[self.dimension])
        box = [self.face(axis, outwards) for axis in range(self.dimension) for outwards in (-1, 1)]
        fluxes = [simulation.add_flux(self.frequencies, *faces)
                  for faces in ((box, box) if self.is_open else (box[:1], box[1:2]))]
        simulation.init_sim()
        if incident is not None:
            simulation.load_minus_flux_data(fluxes[0], incident)

        probe = meep.Vector3(*self.numbers(self.bodies[-1]["Center"]) / UNIT)
        start = time.process_time()
        simulation.run(until_after_sources=meep.stop_when_fields_decayed(1, meep.Ey, probe, 1e-4**2))
        return simulation, fluxes, time.process_time() - start

    def error_and_seconds(self) -> tuple[float, float]:
        # What the slabs reflect is no part of a cross section, but it is of a reflectance.
        empty, fluxes, _ = self.run([body for body in self.bodies if self.is_open and body["Shape"] == "slab"])
        _, fluxes, seconds = self.run(self.bodies, empty.get_flux_data(fluxes[0]))
        first, second = (np.array(meep.get_fluxes(flux)) / self.incident_intensity() for flux in fluxes)
        spectra = (np.array([first, -second]) * UNIT ** (self.dimension - 1) if self.is_open else
                   np.array([first, second]) / self.cell[1:].prod())
        return relative_error(spectra, np.array(list(self.reference.values())[1:])), seconds


def main() -> None:
    meep.verbosity(0)
    print("result", *Structure(sys.argv[1], float(sys.argv[2])).error_and_seconds())


if __name__ == "__main__":
    main()
