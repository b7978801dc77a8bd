"""A dipole in open space: its settings, its exact field, and the errors of a run."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from hime_tools.runs import Array, electric_fields, read_columns, relative_error, run_case
from hime_tools.theory import dipole_field

POSITION = np.array([0.013, -0.021, 0.007])
MOMENT = np.array([0.6, 0.8, 0.5])

# None lies midway between two lines, where round-off would choose its stencil.
POINTS = np.array([[0.703, 0.103, 0.203], [-0.503, 0.553, -0.303], [0.053, -0.753, 0], [0.793, 0.793, 0.793]])


def listed(numbers: Array) -> str:
    return ", ".join(map(str, numbers))


def scene(dim: int, spacing: float, half_width: float = 0.8, boundary: str = "open") -> list[str]:
    """Settings for tests/cases/dipole.prm."""
    corner = np.full(dim, half_width)
    return [f"Dimension={dim}", f"Discretization/Grid spacing={spacing}", f"Domain/Lower corner={listed(-corner)}",
            f"Domain/Upper corner={listed(corner)}", *(f"Domain/Boundary {axis}={boundary}" for axis in "xyz"[:dim]),
            f"Sources/dipole/Position={listed(POSITION[:dim])}",
            f"Monitors/result/Points={'; '.join(map(listed, POINTS[:, :dim]))}"]


def fields(settings: list[str]) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        run_case("dipole", settings, folder)
        return electric_fields(read_columns(Path(folder) / "result.csv"))


def exact_fields(dim: int, rows: int, permittivity: Callable[[complex], complex] = lambda omega: 1,
                 position: Array = POSITION, moment: Array = MOMENT) -> Array:
    """By a Laplace transform, whose damping keeps the tail of a field in 2D from wrapping around."""
    times = 0.05 * np.arange(512)
    damping = np.exp(-times)
    spectrum = np.conj(np.fft.rfft(np.exp(-16 * (times - 1.3) ** 2) * np.sin(5 * (times - 1.3)) * damping))
    omegas = 2 * np.pi * np.fft.rfftfreq(len(times), 0.05) + 1j
    spectra = [[size * dipole_field((point - position)[:dim], moment, omega, permittivity(omega)) for point in POINTS]
               for omega, size in zip(omegas, spectrum)]
    return np.array(np.fft.irfft(np.conj(spectra), axis=0) / damping[:, None, None]).reshape(-1, 3)[:rows]


def dipole_error(dim: int, spacing: float, *settings: str) -> float:
    found = fields([*scene(dim, spacing), *settings])
    return relative_error(found, exact_fields(dim, len(found)))


def reflection(dim: int, spacing: float, *settings: str) -> float:
    """The difference from a run on the same lines, in a box so large that nothing returns."""
    own = ["End time=4.4", *settings]
    return relative_error(fields([*scene(dim, spacing), *own]), fields([*scene(dim, spacing, 2.4, "periodic"), *own]))
