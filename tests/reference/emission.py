"""Far fields, the power of dipoles, and resonances, for round bodies and flat mirrors.

Layers are [(outer radius, material)].
"""
import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp

from model import Material
from series import _cylinder_amplitudes, _riccati, _sphere_amplitudes

Layers = list[tuple[float, Material]]


def cylinder_far_field(layers: Layers, w: float, in_plane: bool, angles: ArrayLike) -> np.ndarray:
    """The scattering width per radian, at angles from +x."""
    top = int(w * layers[-1][0]) + 16
    n = np.arange(-top, top + 1)
    b = _cylinder_amplitudes(layers, w, n, in_plane)[-1][1]
    return 2 / (np.pi * w) * abs(np.exp(1j * np.outer(angles, n)) @ b) ** 2


def sphere_far_field(layers: Layers, w: float, direction: ArrayLike) -> float:
    """The cross section per steradian, for light along x that is polarized along y."""
    x, y, z = np.divide(direction, np.linalg.norm(direction))
    n, phi = np.arange(1, int(w * layers[-1][0]) + 18), np.arctan2(z, y)
    te, tm = (a[-1][1] * (2 * n + 1) / (n * (n + 1)) for a in _sphere_amplitudes(layers, w, n))
    pi = np.zeros(len(n) + 1)
    pi[1] = 1
    for m in n[1:]:
        pi[m] = ((2 * m - 1) * x * pi[m - 1] - m * pi[m - 2]) / (m - 1)
    tau, pi = n * x * pi[1:] - (n + 1) * pi[:-1], pi[1:]
    return (abs((tm @ tau + te @ pi) * np.cos(phi)) ** 2 + abs((tm @ pi + te @ tau) * np.sin(phi)) ** 2) / w ** 2


def dipole_by_cylinder(layers: Layers, w: float, distance: float, top: int = 40) -> tuple[float, float]:
    """(total, radiated) power of a line of radial dipoles at a distance from the axis, over that in vacuum."""
    n, x = np.arange(-top, top + 1), w * distance
    b, weight = _cylinder_amplitudes(layers, w, n, True)[-1][1], 2 * (n / x) ** 2
    return 1 + weight @ (b * hankel1(n, x) ** 2).real, weight @ abs(jv(n, x) + b * hankel1(n, x)) ** 2


def dipole_by_sphere(layers: Layers, w: float, distance: float, top: int = 45) -> tuple[float, float]:
    """The same for a radial dipole at a distance from the centre."""
    n = np.arange(1, top + 1)
    b, weight = _sphere_amplitudes(layers, w, n)[1][-1][1], 1.5 * n * (n + 1) * (2 * n + 1) / (w * distance ** 2) ** 2
    j, h = (_riccati(n, w, distance, outgoing)[0] for outgoing in (False, True))
    return 1 + weight @ (b * h * h).real, weight @ abs(j + b * h) ** 2


def dipole_by_mirror(mirror: Material, w: float, height: float) -> float:
    """The total power of a dipole normal to a half space, over that in vacuum."""
    eps = mirror.permittivity(w)

    def integrand(u: float) -> float:
        s, slope = u - 0.2j * np.tanh(u), 1 - 0.2j / np.cosh(u) ** 2  # below the branch point and the plasmon's pole
        near, far = 1j * np.sqrt(s * s - 1), 1j * np.sqrt(s * s - eps)
        return (s ** 3 / near * (eps * near - far) / (eps * near + far) * np.exp(2j * w * height * near) * slope).real

    return 1 + 1.5 * quad(integrand, 0, 25 / (w * height) + 3, limit=400, epsabs=1e-10)[0]


def disk_resonances(radius: float, index: float, in_plane: bool, band: tuple[float, float],
                    least_q: float) -> list[complex]:
    """The complex frequencies, in cycles, of a dielectric disk in vacuum."""
    found = {}
    for n in range(int(2 * np.pi * band[1] * radius * index) + 1):
        def mismatch(f: complex) -> complex:
            x = 2 * np.pi * f * radius
            return index ** (-1 if in_plane else 1) * jvp(n, index * x) - jv(n, index * x) * h1vp(n, x) / hankel1(n, x)

        for start in np.linspace(*band, 30):
            f = newton(mismatch, start - 1e-3j, tol=1e-13, disp=False)
            if abs(mismatch(f)) < 1e-11 and band[0] < f.real < band[1] and f.real > -2 * f.imag * least_q > 0:
                found[n, round(f.real, 7)] = f
    return sorted(found.values(), key=lambda f: f.real)
