#!/usr/bin/python3
"""Prints how a dipole's field converges to the exact one, and how much of it the absorbing layers return."""

from hime_tools.dipole import dipole_error, reflection


def main() -> None:
    for dim, spacings in (2, (0.04, 0.02, 0.01)), (3, (0.04, 0.02)):
        for spacing in spacings:
            print(f"{dim}D, h = {spacing}: error {dipole_error(dim, spacing):.1e},"
                  f" reflection {reflection(dim, spacing):.1e}", flush=True)


if __name__ == "__main__":
    main()
