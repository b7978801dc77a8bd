"""Exact solutions at one frequency, for fields that go as exp(-iωt). k is the wavenumber in vacuum, and μ is 1."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import h1vp, hankel1, jv, jvp, spherical_jn, spherical_yn

from hime_tools.runs import Array

ComplexArray = NDArray[np.complex128]


def sphere_cross_sections(k: float, radius: float, index: complex, host: float) -> tuple[float, float]:
    """Scattering and absorption, by Mie's series."""
    orders = np.arange(1, 20)
    x, m = k * host * radius, index / host

    def riccati(bessel: Callable[..., ComplexArray], z: complex) -> tuple[ComplexArray, ComplexArray]:
        return z * bessel(orders, z), bessel(orders, z) + z * bessel(orders, z, True)

    (psi, psi_slope), (chi, chi_slope) = riccati(spherical_jn, x), riccati(spherical_yn, x)
    inner, inner_slope = riccati(spherical_jn, m * x)
    a = np.array([(ratio * psi - psi_slope) / (ratio * (psi + 1j * chi) - psi_slope - 1j * chi_slope)
                  for ratio in (inner_slope / inner / m, inner_slope / inner * m)])
    weights = 2 * np.pi * (2 * orders + 1) / (k * host) ** 2
    return float(np.sum(weights * abs(a) ** 2)), float(np.sum(weights * (a.real - abs(a) ** 2)))


def cylinder_coefficient(order: int, k: complex, radii: Sequence[float], indices: Sequence[complex],
                         in_plane: bool) -> complex:
    """The a of the field J - a H outside. The indices run from the core to the host. Its poles are the modes."""
    a = 0j
    for radius, inner, outer in zip(radii, indices, indices[1:]):
        x, y = k * inner * radius, k * outer * radius
        ratio = (jvp(order, x) - a * h1vp(order, x)) / (jv(order, x) - a * hankel1(order, x))
        ratio *= outer / inner if in_plane else inner / outer
        a = (jvp(order, y) - ratio * jv(order, y)) / (h1vp(order, y) - ratio * hankel1(order, y))
    return a


def cylinder_cross_sections(k: float, radius: float, index: complex, host: float,
                            in_plane: bool) -> tuple[float, float]:
    a = np.array([cylinder_coefficient(order, k, [radius], [index, host], in_plane) for order in range(-15, 16)])
    return float(4 / (k * host) * np.sum(abs(a) ** 2)), float(4 / (k * host) * np.sum(a.real - abs(a) ** 2))


def dipole_field(offset: Array, moment: Array, k: complex, permittivity: complex) -> ComplexArray:
    """(q² + ∇∇) G moment / ε, with the Green's function G of the plane or of space, and the wavenumber q."""
    dim, r, q = len(offset), float(np.linalg.norm(offset)), k * np.sqrt(permittivity + 0j)
    green = 0.25j * hankel1(0, q * r) if dim == 2 else np.exp(1j * q * r) / (4 * np.pi * r)
    slope = -0.25j * q * hankel1(1, q * r) if dim == 2 else (1j * q - 1 / r) * green
    curvature = -q**2 * green - (dim - 1) * slope / r
    radial = np.pad(offset, (0, 3 - dim)) * (offset @ moment[:dim]) / r**2
    across = np.pad(moment[:dim], (0, 3 - dim)) - radial
    return np.array((q**2 * green * moment + curvature * radial + slope / r * across) / permittivity)
