#!/usr/bin/python3
"""Runs the cookbooks of doc/cookbooks.md, and fails unless each agrees with its theory.

usage: contrib/studies/cookbooks.py [NAME]...
"""
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve, minimize_scalar, newton
from scipy.special import jn_zeros

import lattice_laser
from hime_tools.layers import stack_amplitudes
from hime_tools.references import AXIAL
from hime_tools.runs import CASES, LIGHT, Array, output_of, read_columns, read_fit
from hime_tools.theory import cylinder_coefficient, sphere_cross_sections

# What is varied, what hime gives, and what theory gives.
Rows = Iterator[tuple[str, float, float]]

# The impedance of vacuum, in ohms.
IMPEDANCE = 376.730313


def strength(times: Array, values: Array, omega: float) -> float:
    return float(abs(np.sum(values * np.exp(1j * omega * times))))


def airy_transmittance(frequency: float) -> float:
    omega = 2 * np.pi * frequency
    index = np.sqrt(1 - 100 / (omega**2 + 1j * omega))
    phase = index * omega * 0.2
    return float(abs(np.cos(phase) - 0.5j * (index + 1 / index) * np.sin(phase)) ** -2)


def metal_film(folder: Path) -> Rows:
    table = read_columns(output_of("metal-film", [], folder) / "spectrum.csv")
    for frequency in (1.0, 1.5, 2.0):
        found = float(np.interp(frequency, table["frequency"], table["transmittance"]))
        yield f"{frequency:g}", found, airy_transmittance(frequency)


def cavity_signal(folder: Path) -> tuple[Array, Array]:
    """The times, and the field at the centre as it is seen through a Gaussian window."""
    table = read_columns(output_of("cavity", [], folder) / "center.csv")
    return table["t"], table["Ez"] * np.exp(-((table["t"] - 30) / 7) ** 2)


def cavity(folder: Path) -> Rows:
    t, windowed = cavity_signal(folder)
    omegas = np.arange(1, 10, 0.05)
    spectrum = np.array([strength(t, windowed, omega) for omega in omegas])
    peaks = omegas[1:-1][(spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:])) & (spectrum[1:-1] > 1)]
    for mode, zero in enumerate(jn_zeros(0, 3)):
        best = minimize_scalar(lambda omega: -strength(t, windowed, omega), (peaks[mode] - 0.05, peaks[mode]))
        yield str(mode + 1), best.x, zero


def bleached_transmittance(intensity: float) -> float:
    """By the rate equations, for an intensity in units of the one that saturates."""
    return float(brentq(lambda part: np.log(part) + intensity * (part - 1) + 1, 1e-3, 1))


def saturable_absorber(folder: Path) -> Rows:
    for amplitude in (0.1, 1.0, 3.0):
        run = output_of("saturable-absorber", [f"Sources/wave/Polarization=0, 0, {amplitude}"], folder / f"{amplitude}")
        passed = 2 * np.mean(read_columns(run / "behind.csv")["Ez"][-40:] ** 2) / amplitude**2
        yield f"{amplitude**2:g}", passed, bleached_transmittance(amplitude**2)


def gold_cross_sections(folder: Path, wavelength: float) -> tuple[float, float]:
    """By Mie's series, for the permittivity that the run in the folder has fitted."""
    k = 2 * np.pi / wavelength
    return sphere_cross_sections(k, 40, read_fit(folder / "materials" / "gold-fit.prm")(k * LIGHT) ** 0.5, 1.33)


def gold_sphere(folder: Path) -> Rows:
    table = read_columns(output_of("gold-sphere", [], folder, processes=2) / "spectrum.csv")
    for wavelength in (450, 520, 550, 615):
        row = list(table["wavelength"]).index(wavelength)
        for name, mie in zip(("scattering", "absorption"), gold_cross_sections(folder, wavelength)):
            yield f"{name} at {wavelength} nm", table[name][row], mie


def against_elements(scene: str, wavelengths: list[float], folder: Path, tables: Path = CASES) -> Rows:
    """The reference is from finite elements at each frequency."""
    table = read_columns(output_of(scene, [], folder) / "spectrum.csv")
    reference = read_columns(tables / f"{scene}.csv")
    for wavelength in wavelengths:
        for name in list(table)[1:]:
            found, known = (each[name][list(each["wavelength"]).index(wavelength)] for each in (table, reference))
            yield f"{name} at {wavelength} nm", found, known


def rod_of_length(length: int, folder: Path) -> Path:
    return output_of("gold-rod", [f"Bodies/rod/Length={length}"], folder / f"{length}")


def gold_rod(folder: Path) -> Rows:
    return against_elements("gold-rod", [720, 760, 800], rod_of_length(80, folder), AXIAL)


def prism_reflectance(wavelength: float) -> float:
    """From the transfer matrix of the film, for the wave vector that 44 degrees at 700 nm stand for."""
    omega = 2 * np.pi * LIGHT / wavelength
    gold = (5.9673 - 176.362130777 / (omega**2 + 0.10002831009j * omega)
            + 18.1847143423 / (16.6832241673 - omega**2 - 0.658854811311j * omega))
    lateral = 1.5 * np.sin(np.radians(44)) * 2 * np.pi / 700
    return float(abs(stack_amplitudes((2.25, gold, 1), (0, 50), omega / LIGHT, lateral, "p")[1][0, 1]) ** 2)


def plasmon_dip(folder: Path) -> Rows:
    table = read_columns(output_of("plasmon-dip", [], folder) / "spectrum.csv")
    for wavelength in (650, 690, 700, 740):
        row = list(table["wavelength"]).index(wavelength)
        yield f"{wavelength} nm, {table['angle'][row]:.1f}°", table["reflectance"][row], prism_reflectance(wavelength)


def susceptibility(omega: complex, wavelength: float, linewidth: float, index: float, gain: float) -> complex:
    """Of a line that amplifies the intensity at its centre at the rate `gain` for each length."""
    center = 2 * np.pi * LIGHT / wavelength
    damping = center * linewidth / wavelength
    return -gain * index * LIGHT * damping / (center**2 - omega**2 - 1j * damping * omega)


def slab_inversion(pump: float, stimulated: float = 0) -> float:
    """The steady state of the four rate equations. The rates are for each fs."""
    return 1 / (1 + (1 / pump + 10 + 2 * 10) * (1 / 150 + stimulated) / (1 - 10 / 150))


def slab_output(pump: float) -> float:
    """In MW/cm², of the one steady wave that leaves through both faces, with the holes that it burns."""
    # From that unit to the rate of stimulated emission within the slab: n σ / ħω.
    to_rate = 3 * 1e10 * 2e-19 * 1e-15 / (1.98644586e-25 / 900e-9)

    def mismatch(unknowns: Array) -> list[float]:
        intensity, k = unknowns[0], 2 * np.pi / unknowns[1]

        def slopes(_: float, state: Array) -> list[complex]:
            inversion = slab_inversion(pump, to_rate * intensity * abs(state[0]) ** 2)
            return [k * state[1], -k * (9 + susceptibility(k * LIGHT, 900, 30, 3, 5e-3 * inversion)) * state[0]]

        field, slope = solve_ivp(slopes, (0, 3000), [1, -1j], "DOP853", rtol=1e-7, atol=1e-7).y[:, -1]
        return [(slope / field).real, (slope / field).imag - 1]

    return float(fsolve(mismatch, [1, 900])[0])


def slab_laser(folder: Path) -> Rows:
    pumps, outputs = [0.85, 0.95, 1.1, 1.4], []
    for pump in pumps:
        setting = f"Materials/gain/Level diagram/Pump rates=ground -> band: {pump} /ps"
        table = read_columns(output_of("slab-laser", [setting], folder / f"{pump}") / "output.csv")
        outputs.append(100 * np.mean(table["Ez"][-60:] ** 2) / IMPEDANCE)
        yield f"Output at {pump} /ps", outputs[-1], slab_output(pump / 1000)

    # The gain makes up for mirrors that reflect a quarter.
    threshold = 1000 * brentq(lambda pump: 5e-3 * slab_inversion(pump) * 3000 - np.log(4), 1e-5, 1e-2)
    yield "Threshold", float(np.polyval(np.polyfit(outputs, pumps, 2), 0)), threshold


def nanolaser(folder: Path) -> Rows:
    for pump in (0.16, 0.36):
        settings = [f"Materials/gain/Level diagram/Pump rates=ground -> upper: {pump} /ps", "End time=550",
                    "Sources/seed/Amplitude=0.01"]
        table = read_columns(output_of("nanolaser", settings, folder / f"{pump}") / "coating.csv")
        early, late = (np.sum((table["Ey"] * np.exp(-((table["t"] - t) / 15) ** 2)) ** 2) for t in (400, 500))
        inversion = 1 / (1 + (1000 / pump + 2 * 10) / (1000 - 10))

        def inverse_coefficient(omega: complex) -> complex:
            metal = 5 - 14**2 / (omega**2 + 0.06j * omega)
            shell = 2.25 + susceptibility(omega, 369, 4, 1.5, 5e-3 * inversion)
            return 1 / cylinder_coefficient(3, omega / LIGHT, [40, 60], [metal**0.5, shell**0.5, 1.33], in_plane=True)

        mode = newton(inverse_coefficient, 5.1 + 0j, x1=5.11)
        yield f"{pump} /ps", 1000 * np.log(late / early) / 200, 1000 * mode.imag


def emitter(folder: Path) -> Rows:
    """The sharp modes of the disk have 4, 5 and 6 periods around it."""
    modes = read_columns(output_of("emitter", [], folder) / "modes.csv")
    sharp = modes["Q"] > 100
    for order, wavelength, quality in zip((6, 5, 4), modes["wavelength"][sharp], modes["Q"][sharp], strict=True):
        k = newton(lambda k: 1 / cylinder_coefficient(order, k, [500], [3, 1], in_plane=False),
                   2 * np.pi / wavelength + 0j, x1=2 * np.pi / wavelength * (1 - 1e-4j), tol=1e-14)
        yield f"Wavelength of order {order}", wavelength, 2 * np.pi / k.real
        yield f"Q of order {order}", quality, -k.real / (2 * k.imag)


# With the relative difference that each may have.
COOKBOOKS: dict[str, tuple[Callable[[Path], Rows], float]] = {
    "metal-film": (metal_film, 1e-4),
    "cavity": (cavity, 1e-4),
    "saturable-absorber": (saturable_absorber, 5e-3),
    "gold-sphere": (gold_sphere, 0.02),
    "gold-grating": (partial(against_elements, "gold-grating", [610, 670, 790]), 2e-3),
    "wire-on-glass": (partial(against_elements, "wire-on-glass", [520, 600, 800]), 2e-3),
    "gold-rod": (gold_rod, 0.01),
    "disk-on-glass": (partial(against_elements, "disk-on-glass", [600, 660, 760], tables=AXIAL), 0.01),
    "plasmon-dip": (plasmon_dip, 2e-3),
    "emitter": (emitter, 0.01),
    "slab-laser": (slab_laser, 0.02),
    "nanolaser": (nanolaser, 0.02),
    "lattice-laser": (lattice_laser.threshold, 0.1),
}


def compare(name: str, folder: Path) -> bool:
    """Prints the table of a cookbook, whose runs go into the folder, and says whether it agrees with theory."""
    cookbook, tolerance = COOKBOOKS[name]
    print(name)
    holds = True
    for setting, found, theory in cookbook(folder):
        print(f"| {setting} | {found:.6g} | {theory:.6g} |")
        holds &= bool(abs(found / theory - 1) < tolerance)
    return holds


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        return 0 if all([compare(name, Path(folder) / name) for name in sys.argv[1:] or COOKBOOKS]) else 1


if __name__ == "__main__":
    sys.exit(main())
