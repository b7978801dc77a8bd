#!/usr/bin/python3
"""Draws doc/pictures/ellipsoid-array.png from a run of ellipsoid-array.prm, whose folder may be given."""
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from hime_tools.frames import read_frame
from hime_tools.runs import ROOT


def draw(folder: Path, picture: Path) -> None:
    frame = read_frame(folder / "planes.pvd", 3)
    quantities = [("|E|", np.sqrt((frame.arrays["E"] ** 2).sum(axis=1)), "magma"),
                  ("Py", frame.arrays["P"][:, 1], "RdBu"),
                  ("N3", frame.arrays["N3"], "viridis")]
    figure = Figure(figsize=(12, 8), layout="constrained")
    rows = figure.subplots(2, 3, height_ratios=[5.45, 4.15])
    for row, (normal, place, up) in zip(rows, [(1, 0.0, 2), (2, 0.65, 1)]):
        triangles = frame.triangles[np.isclose(frame.points[frame.triangles, normal], place, atol=1e-6).all(axis=1)]
        for panel, (name, values, colors) in zip(row, quantities):
            top = float(np.abs(values[triangles]).max())
            drawn = panel.tripcolor(frame.points[:, 0], frame.points[:, up], triangles, values, shading="gouraud",
                                    cmap=colors, vmin=-top if name == "Py" else 0, vmax=top)
            panel.set(title=f"{name} on {'xyz'[normal]} = {place:g}, t = 3", xlabel="x", ylabel="xyz"[up], aspect=1)
            panel.margins(0)
            figure.colorbar(drawn, ax=panel, shrink=0.7)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    draw(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "output" / "ellipsoid-array",
         ROOT / "doc" / "pictures" / "ellipsoid-array.png")
