#!/usr/bin/python3
"""Compares the tutorial's plugin with an unrelated method, and fails unless it converges at rate 4.

usage: contrib/studies/duffing_slab.py LIBDUFFING.so [DUFFING.prm]

The reference solves the first-order Maxwell equations within the slab of doc/tutorials/duffing.prm, on Lobatto points
with upwind faces, and follows the characteristics outside.
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import special
from scipy.integrate import solve_ivp
from scipy.interpolate import barycentric_interpolate

from hime_tools.runs import ROOT, Array, read_columns, run_program

HALF, EPSILON, STRENGTH, RESONANCE, DAMPING = 0.3, 2.0, 60.0, 9.0, 2.0
POLARIZATION = {"Ey": 0.8, "Ez": 0.6}
PROBES = [-0.8, -0.1, 0.3, 0.7]


def waveform(t: float) -> float:
    return float(np.exp(-6 * (t - 3) ** 2) * np.cos(2 * np.pi * (t - 3)))


def reference(anharmonicity: float, degree: int = 44) -> Array:
    """E along the polarization, in the order of the monitor's rows."""
    nodes = np.concatenate([[-1], special.roots_jacobi(degree - 1, 1, 1)[0], [1]])
    last = special.eval_legendre(degree, nodes)
    derivative = np.outer(last, 1 / last) / (nodes[:, None] - nodes + np.eye(degree + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    lift, index = degree * (degree + 1) / 2 / HALF, np.sqrt(EPSILON)

    def rates(t: float, state: Array) -> Array:
        e, h, p, current = state.reshape(4, -1)
        d_t, h_t = -derivative @ h / HALF, -derivative @ e / HALF
        for face, normal, incoming in ((0, -1, waveform(t + HALF)), (-1, 1, 0.0)):
            e_face = (index * e[face] + normal * h[face] + 2 * incoming) / (1 + index)
            h_face = normal * (e_face - 2 * incoming)
            d_t[face] += lift * normal * (h[face] - h_face)
            h_t[face] += lift * normal * (e[face] - e_face)
        force = STRENGTH * e - DAMPING * current - (RESONANCE**2 + anharmonicity * p * p) * p
        return np.concatenate([(d_t - current) / EPSILON, h_t, current, force])

    solution = solve_ivp(rates, (0, 6), np.zeros(4 * (degree + 1)), "DOP853", dense_output=True, rtol=1e-10, atol=1e-12)

    def field(x: float, t: float) -> float:
        nearest = min(max(x, -HALF), HALF)
        earlier = max(0.0, t - abs(x - nearest))
        value = float(barycentric_interpolate(HALF * nodes, solution.sol(earlier)[:degree + 1], nearest))
        return value + (waveform(t - x) - waveform(earlier + HALF) if x < -HALF else 0)

    return np.array([field(x, 0.1 * step) for step in range(61) for x in PROBES])


def error(file: Path, library: Path, exact: Array, settings: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        run_program(file, [f'Plugins="{library}"', *settings], folder)
        table = read_columns(Path(folder) / "result.csv")
    return float(max(np.abs(table[name] - part * exact).max() for name, part in POLARIZATION.items()))


def main() -> int:
    file = Path(sys.argv[2]) if sys.argv[2:] else ROOT / "doc" / "tutorials" / "duffing.prm"
    library, exact = Path(sys.argv[1]).resolve(), reference(100)
    nonlinearity = np.abs(exact - reference(0, 20)).max()
    print(f"The cubic term changes E by {nonlinearity:.2f}")
    holds = nonlinearity > 0.1
    for order, limit in ((2, 1e-3), (4, 1e-6)):
        errors = [error(file, library, exact,
                        [f"Discretization/Order={order}", f"Discretization/Refinement={refinement}"])
                  for refinement in (1, 2, 4)]
        rate = np.log2(errors[1] / errors[2])
        print(f"Order {order}: errors {errors[0]:.1e}, {errors[1]:.1e}, {errors[2]:.1e}; rate {rate:.2f}")
        holds &= rate > order - 0.2 and errors[2] < limit
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
