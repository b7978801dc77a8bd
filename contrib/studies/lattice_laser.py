"""The runs of the lattice laser in doc/cookbooks.md, and the theory of its threshold."""
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hime_tools.runs import LIGHT, Array, output_of, read_columns

DIAGRAM = "Materials/dye/Level diagram/"
INDEX = 1.5

# Of the intensity for each nm, with all molecules in the upper level.
FULL_GAIN = 4e-16 * 2e19 * 1e-7

# One lies below the threshold, and one above.
INVERSIONS = 0.25, 0.4

# In mJ/cm².
FLUENCES = 0.02, 0.1, 0.2, 0.35, 0.6, 1.0

# The dye gets its inversion at the start, so the pump and its line are left out.
PROBE = ["Sources/pump/Fluence=", "Sources/pump/Amplitude=0", DIAGRAM + "Cross section=4e-16 cm^2, 1e-22 cm^2",
         "Sources/seed/Waveform=exp(-((t-45)/10)^2) * sin(2.06*(t-45))", "End time=250", "Monitors/light/From=0",
         "Monitors/modes/Type=resonances", "Monitors/modes/Points=-100, 0, 270; -100, 0, 30",
         "Monitors/modes/Wavelength range=902, 1000"]


def probed(inversion: float, folder: Path) -> Path:
    settings = [*PROBE, f"{DIAGRAM}Initial populations={1 - inversion}; 0; {inversion}; 0"]
    if inversion == 0:
        settings += ["Monitors/modes/Fields=yes", "Monitors/spectrum/Type=reflection and transmission",
                     "Monitors/spectrum/Wavelengths=880 to 950 by 0.5", "End time=700", "Monitors/modes/To=250"]
    return output_of("lattice-laser", settings, folder / f"inversion {inversion}")


def pumped(fluence: float, folder: Path) -> Path:
    return output_of("lattice-laser", [f"Sources/pump/Fluence={fluence} mJ/cm^2"], folder / f"pump {fluence}")


def strongest_mode(run: Path) -> tuple[float, float]:
    """Its wavelength, and the rate at which its energy grows, for each fs."""
    modes = read_columns(run / "modes.csv")
    row = np.argmax(modes["amplitude"])
    return modes["wavelength"][row], -2 * np.pi * LIGHT / modes["wavelength"][row] / modes["Q"][row]


def overlap_with_dye(folder: Path) -> float:
    """The share of the mode's energy that lies in the dye. Its wavelength follows the dye's index by that share."""
    step = 0.004
    denser = output_of("lattice-laser", [*PROBE, f"Materials/dye/Refractive index={INDEX + step}"], folder / "denser")
    return (strongest_mode(denser)[0] / strongest_mode(probed(0, folder))[0] - 1) / (step / INDEX)


def threshold(folder: Path) -> Iterator[tuple[str, float, float]]:
    """The inversion at which the mode starts to grow, and that at which its overlap with the gain equals its loss."""
    (wavelength, loss), overlap = strongest_mode(probed(0, folder)), overlap_with_dye(folder)
    rates = [strongest_mode(probed(each, folder))[1] for each in INVERSIONS]
    print(f"At {wavelength:.1f} nm, Q = {-2 * np.pi * LIGHT / wavelength / loss:.1f} and the overlap is {overlap:.3f}.",
          *(f"At {each}, the energy grows at {1e3 * rate:.2f} /ps." for each, rate in zip(INVERSIONS, rates)))
    yield ("Inversion at the threshold", float(np.interp(0, rates, INVERSIONS, np.nan, np.nan)),
           -loss / (overlap * FULL_GAIN * LIGHT / INDEX))


def emission(run: Path) -> tuple[Array, Array]:
    """The wavelengths, and the energy of one period for each nm."""
    table = read_columns(run / "light.csv")
    return table["wavelength"], table["lower_x"] + table["upper_x"]


def linewidth(run: Path) -> float:
    """The full width at half the peak."""
    wavelengths, density = emission(run)
    fine = np.linspace(wavelengths[0], wavelengths[-1], 10001)
    return float(np.sum(np.interp(fine, wavelengths, density) > density.max() / 2) * (fine[1] - fine[0]))


def inversion_at_antinode(run: Path) -> tuple[Array, Array]:
    table = read_columns(run / "dye.csv")
    rows = table["point"] == 0
    return table["t"][rows], (table["N2"] - table["N1"])[rows]
