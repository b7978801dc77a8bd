#!/usr/bin/python3
"""Times the set-up of 3D scenes with ten times the points, and ten times the bodies. It needs 8 GB."""
import itertools
import tempfile

from hime_tools.runs import run_case


def spheres(layers: int) -> list[str]:
    """A lattice of 6 x 6 x `layers`, on the coarsest grids that they can have."""
    settings = ["Domain/Lower corner=-1.5, -1, -1", f"Domain/Upper corner={2 * layers - 0.5}, 11, 11",
                "Discretization/Order=2", "Discretization/Grid spacing=0.1"]
    for x, y, z in itertools.islice(itertools.product(range(layers), range(6), range(6)), 1, None):
        body = f"Bodies/{x} {y} {z}/"
        settings += [body + "Shape=sphere", body + "Radius=0.4", body + "Material=glass",
                     body + f"Center={2 * x}, {2 * y}, {2 * z}"]
    return settings


def main() -> None:
    scenes = {"one sphere": ["Discretization/Grid spacing=0.028"],
              "one sphere, finer": ["Discretization/Grid spacing=0.0125"],
              "36 spheres": spheres(1),
              "360 spheres": spheres(10)}
    for name, settings in scenes.items():
        with tempfile.TemporaryDirectory() as folder:
            summary = run_case("dielectric-sphere", [*settings, "End time=1e-6", "Domain/Symmetry=none"], folder)
        points, seconds = summary["points"], summary["setup_seconds"]
        print(f"{name:20} {points:10.0f} points {seconds:7.1f} s {1e6 * seconds / points:6.2f} µs a point", flush=True)


if __name__ == "__main__":
    main()
