#!/usr/bin/python3
"""Repeats the results of arXiv:2108.09519, prints their figures, and draws them in output/paper.

usage: contrib/studies/reproduce_paper.py [convergence] [letters] [ellipsoids]   all three, if left out

Run contrib/test first, which builds what this needs. It fails if a rate is more than 0.3 from its order.
"""

import sys

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import paper_studies
import plot_ellipsoid_array
from hime_tools.frames import read_cells, read_frame
from hime_tools.runs import PAPER, ROOT, read_summary, run_program

FOLDER = ROOT / "output" / "paper"


def convergence() -> bool:
    studies = [paper_studies.manufactured(problem, order)
               for problem in ("planar", "planar-3d", "curved") for order in (2, 4)]
    studies += [study(order) for study in (paper_studies.soliton, paper_studies.layered_disk) for order in (2, 4)]

    figure = Figure(figsize=(13, 7.5), layout="constrained")
    panels = figure.subplots(2, 3).ravel()
    for number, study in enumerate(studies):
        panel = panels[number // 2]
        print(f"{study.name}, order {study.order}, h =", *(f"{spacing:.4g}" for spacing in study.spacings))
        for (name, errors), marker in zip(study.errors.items(), "os^"):
            print(f"  {name}", *(f"{error:.1e}" for error in errors), f" rate {study.rates()[name]:.2f}")
            panel.loglog(study.spacings, errors, marker=marker, color=f"C{number % 2}",
                         label=f"{name}, order {study.order}: rate {study.rates()[name]:.2f}")
        panel.set(title=study.name, xlabel="h", ylabel="largest error")
        panel.legend(fontsize="small")

    # As in the paper, order 2 is carried on to the errors of order 4, with an error of h² at a cost of 1/h³.
    second, fourth = studies[-2:]
    projected = second.seconds[-1] * (second.errors["E"][-1] / fourth.errors["E"]) ** 1.5
    panels[-1].loglog(second.errors["E"], second.seconds, "o-", color="C0", label="order 2")
    panels[-1].loglog(fourth.errors["E"], projected, "o:", color="C0", fillstyle="none", label="order 2, projected")
    panels[-1].loglog(fourth.errors["E"], fourth.seconds, "o-", color="C1", label="order 4")
    panels[-1].set(title="layered disk", xlabel="largest error of E", ylabel="seconds")
    panels[-1].legend(fontsize="small")
    for error, seconds, slower in zip(fourth.errors["E"], fourth.seconds, projected):
        print(f"layered disk, error {error:.1e}: {seconds:.1f} s, and {slower / seconds:.0f} times that at order 2")

    figure.savefig(FOLDER / "convergence.png", dpi=90)
    return all(abs(rate - study.order) <= 0.3 for study in studies for rate in study.rates().values())


def letters() -> bool:
    folder, file = FOLDER / "letters", ROOT / "parameter_files" / "letters.prm"
    run_program(file, [], folder, "--check")
    run_program(file, PAPER, folder)
    print("letters:", read_summary(folder))

    figure = Figure(figsize=(14, 4.3), layout="constrained")
    panels = figure.subplots(1, 4, width_ratios=[9, 6, 6, 6])
    corners, grids = read_cells(folder / "grids.vtu", "grid")
    shown = (np.abs(corners[:, 0] - [-0.55, -3.2]) < 0.65).all(axis=1)
    panels[0].add_collection(PolyCollection(corners[shown], facecolors="none", linewidths=0.3,
                                            edgecolors=[f"C{grid % 10:.0f}" for grid in grids[shown]]))
    panels[0].set(title="grids in the A", xlim=(-1.15, 0.05), ylim=(-3.8, -2.6), aspect=1)
    for panel, (name, time) in zip(panels[1:], [("E", 2), ("E", 4), ("N3", 4)]):
        frame = read_frame(folder / "fields.pvd", time)
        values = np.sqrt((frame.arrays[name] ** 2).sum(axis=1)) if name == "E" else frame.arrays[name]
        figure.colorbar(panel.tripcolor(frame.points[:, 0], frame.points[:, 1], frame.triangles, values,
                                        shading="gouraud", cmap="magma" if name == "E" else "viridis"), shrink=0.6)
        panel.set(title=f"{'|E|' if name == 'E' else name} at t = {time}", aspect=1)
        panel.margins(0)
    figure.savefig(FOLDER / "letters.png", dpi=100)
    return True


def ellipsoids() -> bool:
    """At order 2, as the authors ran it."""
    folder = FOLDER / "ellipsoids"
    run_program(ROOT / "parameter_files" / "ellipsoid-array.prm", [*PAPER, "Discretization/Order=2"], folder)
    print("ellipsoids:", read_summary(folder))
    plot_ellipsoid_array.draw(folder, FOLDER / "ellipsoids.png")
    return True


def main() -> int:
    parts = {part.__name__: part for part in (convergence, letters, ellipsoids)}
    if not set(sys.argv[1:]) <= set(parts):
        print(__doc__, file=sys.stderr)
        return 2
    FOLDER.mkdir(parents=True, exist_ok=True)
    return 0 if all([parts[name]() for name in sys.argv[1:] or parts]) else 1


if __name__ == "__main__":
    sys.exit(main())
