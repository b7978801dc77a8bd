"""Exact fields among flat layers, for c = 1 and μ = 1. Fields go as exp(-iωt)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import roots_legendre

from hime_tools.runs import Array

Complex = NDArray[np.complex128]
X = np.array([1., 0, 0])


def outgoing_root(square: Complex) -> Complex:
    root: Complex = np.sqrt(square + 0j)
    return np.where(root.imag < -1e-12 * np.abs(root), -root, root)


def stack_amplitudes(permittivities: Sequence[complex], faces: Sequence[float], omega: float, lateral: complex,
                     polarization: str) -> tuple[Complex, Complex]:
    """The wavenumbers along x, and a row for each layer with the amplitudes of exp(iqx) and exp(-iqx).

    They are those of E for s, and of H for p. The first is 1.
    """
    epsilon = np.array(permittivities, complex)
    across = outgoing_root(omega**2 * epsilon - lateral**2)
    slopes = across / (1 if polarization == "s" else epsilon)
    size = 2 * len(epsilon)
    matrix, known = np.zeros((size, size), complex), np.zeros(size, complex)
    for i, face in enumerate(faces):
        for layer, sign in (i, 1), (i + 1, -1):
            waves = sign * np.exp(1j * across[layer] * face * np.array([1, -1]))
            matrix[2 * i:2 * i + 2, 2 * layer:2 * layer + 2] = [waves, slopes[layer] * waves * [1, -1]]
    matrix[-2, 0] = matrix[-1, -1] = known[-2] = 1
    return across, np.linalg.solve(matrix, known).reshape(-1, 2)


def stack_field(permittivities: Sequence[complex], faces: Sequence[float], omega: float, direction: Array,
                polarization: str, points: Array) -> Complex:
    """E at points in 3D, for a wave from the first layer whose E is 1 at the origin, along x × direction for s."""
    wavenumber = omega * np.sqrt(permittivities[0] + 0j)
    sine = float(np.hypot(*direction[1:]))
    along = direction * [0, 1, 1] / sine if sine > 0 else np.array([0., 1, 0])
    s = np.cross(X, along)
    across, amplitudes = stack_amplitudes(permittivities, faces, omega, wavenumber * sine, polarization)

    fields = np.zeros(points.shape, complex)
    for field, point in zip(fields, points):
        layer = int(np.searchsorted(faces, point[0]))
        for amplitude, sign in zip(amplitudes[layer], (1, -1)):
            wave = sign * across[layer] * X + wavenumber * sine * along
            vector = s if polarization == "s" else np.cross(s, wave) * wavenumber / omega**2 / permittivities[layer]
            field += amplitude * vector * np.exp(1j * wave @ point)
    return fields


def reflected_dipole_field(offset: Array, way: float, moment: Array, omega: complex, below: complex) -> Complex:
    """Sommerfeld's integral for what a half space at larger x returns to a dipole in vacuum.

    `offset` leads from the dipole to the point along the face, and has one component less than there are dimensions.
    `way` is the sum of their distances from the face. The frequency needs an imaginary part, which smooths the poles.
    """
    reach = abs(omega) + 22 / way
    if len(offset) == 1:
        sizes = np.arange(0.05, reach, 0.1)
        angles, weights = np.array([0, np.pi]), np.full(len(sizes), 0.1 / (2 * np.pi))
    else:
        nodes, widths = roots_legendre(8)
        sizes = (np.arange(np.ceil(reach))[:, None] + (nodes + 1) / 2).ravel()
        angles = np.arange(96) * 2 * np.pi / 96
        weights = sizes * np.resize(widths / 2, len(sizes)) / (2 * np.pi * len(angles))

    own, other = outgoing_root(omega**2 - sizes**2), outgoing_root(omega**2 * below - sizes**2)
    along = np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
    s = np.cross(X, along)
    phases = np.exp(1j * np.outer(sizes, along[:, 1:1 + len(offset)] @ offset))
    phases *= (weights * 0.5j / own * np.exp(1j * own * way))[:, None]

    # These are ω times the directions of E in the waves of polarization p that go to the face and come back.
    towards, back = (sign * own[:, None, None] * along - sizes[:, None, None] * X for sign in (1, -1))
    of_s, of_p = omega**2 * (own - other) / (own + other), (below * own - other) / (below * own + other)
    field: Complex = (of_s @ phases * (s @ moment)) @ s
    field += np.einsum("k,ka,kai->i", of_p, phases * (towards @ moment), back)
    return field


def to_times(response: Callable[[complex], Complex], waveform: Callable[[Array], Array], interval: float, count: int,
             damping: float = 0, start: float = 0) -> Array:
    """The answer to a waveform at `count` times from 0 on. The waveform is negligible before `start`.

    A damping lets a response have a long tail, but needs one that is causal.
    """
    skipped = round(-start / interval)
    times = interval * (np.arange(512 if damping else 4096) - skipped)
    spectrum = np.conj(np.fft.rfft(waveform(times) * np.exp(-damping * times)))
    omegas = 2 * np.pi * np.fft.rfftfreq(len(times), interval)
    omegas[0] = 0 if damping else 1e-6 * omegas[1]
    answers = {i: size * response(omegas[i] + 1j * damping if damping else omegas[i])
               for i, size in enumerate(spectrum) if abs(size) > 1e-10 * np.abs(spectrum).max()}
    zero = 0 * next(iter(answers.values()))
    signals = np.fft.irfft(np.conj([answers.get(i, zero) for i in range(len(omegas))]), axis=0)
    return np.array((signals.T * np.exp(damping * times)).T[skipped:skipped + count])
