#!/usr/bin/python3
"""Draws doc/pictures/layered-disk.png from the output of contrib/quickstart."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from hime_tools.frames import read_frame
from hime_tools.runs import ROOT


def main() -> None:
    figure = Figure(figsize=(13, 3.2), layout="constrained")
    panels = figure.subplots(1, 4)
    for panel, (name, time) in zip(panels, [("E", 2.6), ("E", 3.4), ("E", 4.2), ("N3", 4.2)]):
        frame = read_frame(ROOT / "output" / "layered-disk" / "fields.pvd", time)
        is_field = name == "E"
        values = np.sqrt((frame.arrays[name] ** 2).sum(axis=1)) if is_field else frame.arrays[name]
        colors = panel.tripcolor(frame.points[:, 0], frame.points[:, 1], frame.triangles, values, shading="gouraud",
                                 cmap="magma" if is_field else "viridis", vmin=0, vmax=1.3 if is_field else None)
        for radius in 0.4, 0.5, 0.6:
            panel.add_patch(Circle((0, 0), radius, fill=False, color="white", linewidth=0.3))
        zoom = 1 if is_field else 0.45
        panel.set(title=f"{'|E|' if is_field else name} at t = {time}", aspect=1,
                  xlim=(-1.75 * zoom, 1.75 * zoom), ylim=(-1.5 * zoom, 1.5 * zoom))
        if time == 4.2:
            figure.colorbar(colors, ax=panel, shrink=0.8)
    figure.savefig(ROOT / "doc" / "pictures" / "layered-disk.png", dpi=110)


if __name__ == "__main__":
    main()
