#!/usr/bin/python3
"""Makes the drawings and the pictures in doc/pictures again, and prints the tables of the cookbooks.

The runs are kept, and a finished one is not repeated: remove their folder after a change to hime or to a scene.
With the name of a PNG file, it shrinks that file into doc/pictures, as the pictures of other studies need.
"""
import argparse
import io
import itertools
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import vtk
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from PIL import Image
from scipy.special import jn_zeros
from vtk.util.numpy_support import vtk_to_numpy

import cookbooks
import lattice_laser as lattice
from hime_tools.frames import Frame, read_cells, read_frame, read_grid
from hime_tools.references import AXIAL
from hime_tools.runs import CASES, PROGRAM, ROOT, Array, output_of, read_columns, run_program
from hime_tools.theory import sphere_cross_sections

PICTURES = ROOT / "doc" / "pictures"
CARTESIAN, COLLAR, FRINGE, INTERFACE = "#5b8fc4", "#2e9e5b", "#d62728", "black"


def shrink(picture: Path | io.BytesIO, name: str) -> None:
    """A palette makes the file about a third as large."""
    image = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2000)
    image.save(PICTURES / name, optimize=True)


def panels_of(*widths: float, height: float = 3.3) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(sum(widths), height), layout="constrained")
    return figure, list(figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0])


def write_template(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "wire.prm").write_bytes(subprocess.run([PROGRAM, "--template"], capture_output=True, check=True).stdout)
    return folder / "wire.prm"


def label(axes: Axes, text: str, target: tuple[float, float], place: tuple[float, float]) -> None:
    axes.annotate(text, target, place, ha="center", va="center", arrowprops={"arrowstyle": "->"},
                  bbox={"boxstyle": "round", "facecolor": "white", "edgecolor": "0.6"})


def draw_map(axes: Axes, frame: Frame, values: Array, name: str, reach: float) -> None:
    top, has_sign = np.abs(values).max(), values.min() < 0
    colors = axes.tripcolor(frame.points[:, 0], frame.points[:, 1], frame.triangles, values, shading="gouraud",
                            cmap="RdBu_r" if has_sign else "magma", vmin=-top if has_sign else 0, vmax=top)
    axes.set(xlabel="x (nm)", ylabel="y (nm)", aspect=1, xlim=(-reach, reach), ylim=(-reach, reach))
    axes.figure.colorbar(colors, ax=axes, label=name, shrink=0.8)


class Grids:
    """Those that --check writes for the scene of --template. The Cartesian grid of the host has the number 0."""

    def __init__(self, folder: Path, settings: list[str]) -> None:
        run_program(write_template(folder), settings, folder, "--check")
        self.cells, self.grid_of_cell = read_cells(folder / "grids.vtu", "grid")
        file = read_grid(folder / "grids.vtu")
        self.points = vtk_to_numpy(file.GetPoints().GetData())[:, :2]
        self.role, self.grid = (vtk_to_numpy(file.GetPointData().GetArray(name)) for name in ("role", "grid"))
        edges = self.cells[:, 1] - self.cells[:, 0]
        self.collars = set(self.grid_of_cell[np.abs(edges).min(axis=1) > 1e-3])

    def draw(self, axes: Axes, grids: set[int], width: float = 0.5, dots: float = 0) -> None:
        for grid in sorted(grids, key=lambda each: each in self.collars):
            axes.add_collection(PolyCollection(self.cells[self.grid_of_cell == grid], facecolors="none",
                                               edgecolors=COLLAR if grid in self.collars else CARTESIAN,
                                               linewidths=width))
            if dots:
                axes.plot(*self.points[(self.grid == grid) & (self.role == 1)].T, "o", color=FRINGE, markersize=dots,
                          markeredgewidth=0)
        axes.set(xlabel="x (nm)", aspect=1)


def overset_grids(folder: Path) -> Figure:
    grids = Grids(folder, ["Bodies/wire/Radius=60"])
    figure, panels = panels_of(3.8, 3.8, 3.8, height=4.1)
    titles = ["The Cartesian grid of the host", "The two collars", "All four grids"]
    for axes, title, shown, dots in zip(panels, titles, [{0}, grids.collars, set(grids.grid)], [3.5, 3.5, 0]):
        grids.draw(axes, shown, dots=dots)
        axes.add_patch(Circle((0, 0), 60, fill=False, color=INTERFACE, linewidth=1.5, zorder=3))
        axes.set(title=title, xlim=(0, 105), ylim=(0, 105))
    panels[0].set_ylabel("y (nm)")
    panels[0].text(25, 25, "hole", ha="center", va="center", fontsize="large")
    label(panels[0], "fringe", (48, 48), (80, 78))
    label(panels[1], "outer collar", (50, 50), (84, 80))
    label(panels[1], "inner collar", (36, 28), (17, 10))
    label(panels[1], "fringe", (42, 76), (62, 97))
    label(panels[2], "interface", (42.4, 42.4), (84, 80))
    label(panels[2], "overlap", (30, 70), (52, 97))
    label(panels[2], "grid of\nthe wire", (6, 25), (17, 10))
    return figure


def absorber(folder: Path) -> Figure:
    grids = Grids(folder, [])
    figure, (axes,) = panels_of(5.2, height=5)
    grids.draw(axes, set(grids.grid), width=0.3)
    edge = float(grids.points.max())
    # Of the lines beyond the domain, the first two do not absorb, and the outermost hold the incident wave.
    for half, color in (164, "#f5c58a"), (108, "white"):
        axes.add_patch(Rectangle((-half, -half), 2 * half, 2 * half, color=color, linewidth=0, zorder=0))
    axes.add_patch(Rectangle((-100, -100), 200, 200, fill=False, linestyle="--", linewidth=1.5, zorder=3))
    axes.add_patch(Circle((0, 0), 30, fill=False, color=INTERFACE, linewidth=1.5, zorder=3))
    label(axes, "absorber", (-40, 130), (-105, 140))
    label(axes, "edge of the domain", (50, 100), (30, 72))
    label(axes, "wire, with its collars", (0, -30), (0, -72))
    axes.set(ylabel="y (nm)", xlim=(-edge, edge), ylim=(-edge, edge))
    return figure


def first_spectrum(folder: Path) -> None:
    """This one is the picture of hime-plot itself."""
    run_program(write_template(folder), [], folder)
    subprocess.run([sys.executable, ROOT / "contrib" / "plot.py", folder], check=True)
    shrink(folder / "spectrum.png", "first-spectrum.png")


def metal_film(folder: Path) -> Figure:
    table = read_columns(folder / "spectrum.csv")
    figure, (axes,) = panels_of(6)
    fine = np.linspace(0.5, 2.5, 200)
    axes.plot(fine, [cookbooks.airy_transmittance(each) for each in fine], "k", linewidth=1, label="Airy's formula")
    for name in "transmittance", "reflectance":
        axes.plot(table["frequency"], table[name], "o", markersize=4, label=f"{name}, hime")
    axes.set(xlabel="frequency (c/L, which is 300 THz for L = 1 µm)", ylabel="share of the incident power")
    axes.legend()
    return figure


def cavity(folder: Path) -> Figure:
    table, (t, windowed) = read_columns(folder / "center.csv"), cookbooks.cavity_signal(folder)
    figure, (left, right) = panels_of(4.5, 4.5)
    left.plot(t, table["Ez"], linewidth=1)
    left.set(xlim=(0, 12), xlabel="t (R/c)", ylabel="Ez at the centre / its first value")
    omegas = np.linspace(0.5, 13, 800)
    spectrum = np.array([cookbooks.strength(t, windowed, omega) for omega in omegas])
    right.plot(omegas, spectrum / spectrum.max(), label="hime")
    right.vlines(jn_zeros(0, 4), 0, 1.05, "k", "dotted", label="zeros of J0")
    right.set(xlabel="angular frequency (c/R)", ylabel="amplitude / that of the highest peak", ylim=(0, 1.25))
    right.legend(ncols=2, loc="upper right")
    return figure


def saturable_absorber(folder: Path) -> Figure:
    figure, (axes,) = panels_of(6)
    fine = np.geomspace(3e-3, 100, 200)
    axes.semilogx(fine, [cookbooks.bleached_transmittance(each) for each in fine], "k", linewidth=1,
                  label="rate equations")
    axes.plot(*zip(*[(float(name), found) for name, found, _ in cookbooks.saturable_absorber(folder)]), "o",
              label="hime")
    axes.set(xlabel="incident intensity (in units of the saturation intensity)", ylabel="transmittance")
    axes.legend()
    return figure


def gold_sphere(folder: Path) -> Figure:
    table, fit = read_columns(folder / "spectrum.csv"), read_columns(folder / "materials" / "gold-fit.csv")
    figure, (left, right) = panels_of(5.5, 4.2, height=3.6)
    mie = np.array([cookbooks.gold_cross_sections(folder, wavelength) for wavelength in table["wavelength"]])
    measured = np.array([sphere_cross_sections(2 * np.pi / wavelength, 40, n + 1j * k, 1.33)
                         for wavelength, n, k in zip(fit["wavelength"], fit["n"], fit["k"])])
    for name in "scattering", "absorption":
        left.plot(table["wavelength"], table[name], "o", markersize=3.5, label=f"{name}, hime")
    left.plot(table["wavelength"], mie, "k", linewidth=1, label=["Mie, with the fit", "_"])
    left.plot(fit["wavelength"], measured, "kx", markersize=5, label=["Mie, with the table", "_"])
    left.set(xlabel="wavelength (nm)", ylabel="cross section (nm²)")
    left.legend()
    frame = read_frame(folder / "near field.pvd", 550)
    draw_map(right, frame, frame.arrays["E_squared"].astype(float), "|E|² / that of the incident wave", 100)
    right.set_title("550 nm, in the plane z = 0", fontsize="medium")
    return figure


def envelope(table: dict[str, Array], name: str, rows: int) -> tuple[Array, Array]:
    """The times, and the amplitude of a column, from its mean square over so many rows."""
    count = len(table["t"]) // rows * rows
    return (table["t"][:count].reshape(-1, rows).mean(axis=1),
            np.sqrt(2 * np.average(table[name][:count].reshape(-1, rows) ** 2, axis=1, weights=np.hanning(rows))))


def gold_grating(folder: Path) -> Figure:
    run_program(ROOT / "parameter_files" / "gold-grating.prm", [], folder / "check", "--check")
    pieces, roles = read_cells(folder / "check" / "grids.vtu", "role")
    cells = pieces[roles == 3].reshape(-1, 5, 5, 4, 2)
    outlines = np.concatenate([cells[:, 0, :, 0], cells[:, :, 4, 1], cells[:, 4, ::-1, 2], cells[:, ::-1, 0, 3]], 1)

    figure, (whole, corner, spectrum) = panels_of(4.4, 4.2, 4, height=3.6)
    whole.add_collection(PolyCollection(list(pieces[roles < 3]), facecolors="none", edgecolors=CARTESIAN,
                                        linewidths=0.3))
    whole.add_collection(PolyCollection(list(outlines), facecolors="none", edgecolors=INTERFACE, linewidths=0.5))
    whole.add_patch(Rectangle((-40, -70), 40, 140, color="gold", linewidth=0, zorder=0))
    whole.add_patch(Rectangle((0, -170), 200, 340, color="0.9", linewidth=0, zorder=0))
    whole.set(xlabel="x (nm)", ylabel="y (nm)", aspect=1, xlim=(-240, 200), ylim=(-170, 170))

    frame = read_frame(folder / "near field.pvd", 610)
    size = np.sqrt(frame.arrays["E_squared"])
    draw_map(corner, frame, np.minimum(size, 8), "|E| over the incident one", 100)
    corner.add_collection(PolyCollection(list(outlines), facecolors="none", edgecolors="white", linewidths=0.2))
    corner.set(xlim=(-55, 15), ylim=(35, 105), title="610 nm")

    table, reference = read_columns(folder / "spectrum.csv"), read_columns(CASES / "gold-grating.csv")
    for name in ("reflectance", "transmittance"):
        spectrum.plot(table["wavelength"], table[name], label=name)
        spectrum.plot(reference["wavelength"], reference[name], "k.")
    spectrum.set(xlabel="wavelength (nm)", ylabel="share of the power")
    spectrum.legend()
    return figure


def draw_cross_sections(spectrum: Axes, folder: Path, known: Path, unit: str) -> None:
    table, reference = read_columns(folder / "spectrum.csv"), read_columns(known)
    for name in ("scattering", "absorption"):
        spectrum.plot(table["wavelength"], table[name], label=name)
        spectrum.plot(reference["wavelength"], reference[name], "k.")
    spectrum.set(xlabel="wavelength (nm)", ylabel=f"cross section ({unit})")
    spectrum.legend()


def wire_on_glass(folder: Path) -> Figure:
    figure, (near, spectrum) = panels_of(4.6, 4.6, height=3.6)
    frame = read_frame(folder / "near field.pvd", 540)
    draw_map(near, frame, np.minimum(np.sqrt(frame.arrays["E_squared"]), 4), "|E| over the incident one", 200)
    near.set(title="540 nm, with the glass on the left")

    draw_cross_sections(spectrum, folder, CASES / "wire-on-glass.csv", "nm")
    return figure


def gold_rod(folder: Path) -> Figure:
    figure, (near, spectrum) = panels_of(4.6, 4.6, height=3.6)
    frame = read_frame(folder / "80" / "near field.pvd", 765)
    draw_map(near, frame, np.sqrt(frame.arrays["E_squared"]), "|E| over the incident one", 70)
    near.set(title="80 nm long, at 765 nm")

    for length in 60, 80, 100:
        table = read_columns(cookbooks.rod_of_length(length, folder) / "spectrum.csv")
        spectrum.plot(table["wavelength"], table["scattering"] + table["absorption"], label=f"{length} nm")
    reference = read_columns(AXIAL / "gold-rod.csv")
    spectrum.plot(reference["wavelength"], reference["scattering"] + reference["absorption"], "k.")
    spectrum.set(xlabel="wavelength (nm)", ylabel="extinction (nm²)")
    spectrum.legend()
    return figure


def disk_on_glass(folder: Path) -> Figure:
    figure, (near, spectrum) = panels_of(4.6, 4.6, height=3.6)
    frame = read_frame(folder / "near field.pvd", 660)
    draw_map(near, frame, np.minimum(np.sqrt(frame.arrays["E_squared"]), 25), "|E| over the incident one", 80)
    near.set(title="660 nm, with the glass on the right")

    draw_cross_sections(spectrum, folder, AXIAL / "disk-on-glass.csv", "nm²")
    return figure


def plasmon_dip(folder: Path) -> Figure:
    figure, (axes,) = panels_of(5.5)
    table = read_columns(folder / "spectrum.csv")
    axes.plot(table["angle"], table["reflectance"], label="hime")
    axes.plot(table["angle"][::4], [cookbooks.prism_reflectance(each) for each in table["wavelength"][::4]], "k.",
              label="transfer matrix")
    axes.set(xlabel="angle of incidence (degrees), from 640 to 760 nm", ylabel="reflectance")
    axes.legend()
    return figure


def slab_laser(folder: Path) -> Figure:
    figure, (left, right) = panels_of(4.8, 4.2)
    pumps = [0.85, 0.95, 1.1, 1.4]
    for pump in pumps:
        t, amplitude = envelope(read_columns(folder / f"{pump}" / "output.csv"), "Ez", 24)
        left.plot(t, 50 * amplitude**2 / cookbooks.IMPEDANCE, label=f"{pump} /ps")
    left.set(xlabel="t (fs)", ylabel="intensity behind the slab (MW/cm²)")
    left.legend(title="pump", ncols=2)
    *outputs, threshold = cookbooks.slab_laser(folder)
    right.plot([0.6, threshold[2], *pumps], [0, 0, *(row[2] for row in outputs)], "k", linewidth=1, label="theory")
    right.plot(pumps, [row[1] for row in outputs], "o", label="hime")
    right.set(xlabel="pump rate (1/ps)", ylabel="settled intensity (MW/cm²)")
    right.legend()
    return figure


def nanolaser(folder: Path) -> Figure:
    run = output_of("nanolaser", [], folder / "whole")
    figure, (left, right) = panels_of(5.2, 4.2, height=3.6)
    left.semilogy(*envelope(read_columns(run / "coating.csv"), "Ey", 50))
    left.set(xlabel="t (fs)", ylabel="amplitude of Ey at (0, 45 nm) (V/µm)", ylim=(0.3, None))
    frame = read_frame(run / "fields.pvd", 2500)
    radial = (frame.arrays["E"] * frame.points).sum(axis=1) / np.maximum(np.hypot(*frame.points.T[:2]), 1e-9)
    draw_map(right, frame, radial, "radial part of E (V/µm)", 80)
    right.add_patch(Circle((0, 0), 60, fill=False, linewidth=0.5))
    right.set_title("t = 2500 fs", fontsize="medium")
    return figure


def emitter(folder: Path) -> Figure:
    modes = read_columns(folder / "modes.csv")
    figure, (left, right) = panels_of(4.6, 4.4, height=3.6)
    left.semilogy(modes["wavelength"], modes["Q"], "o")
    left.set(xlabel="wavelength (nm)", ylabel="Q")
    wavelength = modes["wavelength"][np.argmax(modes["Q"])]
    frame = read_frame(folder / "modes.pvd", wavelength)
    draw_map(right, frame, frame.arrays["E_real"][:, 2].astype(float), "Ez", 750)
    right.add_patch(Circle((0, 0), 500, fill=False, linewidth=0.5))
    right.set_title(f"{wavelength:.0f} nm", fontsize="medium")
    return figure


def draw_lattice_mode(axes: Axes, run: Path) -> None:
    """Three periods of a cut through the disks, 25 nm above the glass."""
    plane, cutter = vtk.vtkPlane(), vtk.vtkCutter()
    plane.SetOrigin(-24, 0, 0)
    plane.SetNormal(1, 0, 0)
    cutter.SetCutFunction(plane)
    cutter.SetInputData(read_grid(run / "modes-0000.vtu"))
    cutter.Update()
    cut = cutter.GetOutput()
    points, triangles = vtk_to_numpy(cut.GetPoints().GetData()), vtk_to_numpy(cut.GetPolys().GetConnectivityArray())
    field = vtk_to_numpy(cut.GetPointData().GetArray("E_real"))[:, 1]
    for y, z in itertools.product((-600, 0, 600), repeat=2):
        axes.tripcolor(points[:, 1] + y, points[:, 2] + z, triangles.reshape(-1, 3), field, shading="gouraud",
                       cmap="RdBu_r", vmin=-0.08, vmax=0.08)
        axes.add_patch(Circle((y, z), 65, facecolor="gold", edgecolor="k", linewidth=0.5))
    axes.set(xlabel="y (nm)", ylabel="z (nm)", aspect=1, xlim=(-900, 900), ylim=(-900, 900), title="Ey of the mode")


def lattice_laser(folder: Path) -> Figure:
    figure = Figure(figsize=(11.5, 6.6), layout="constrained")
    (mode, passive, growth), (burst, output, line) = figure.subplots(2, 3)
    draw_lattice_mode(mode, lattice.probed(0, folder))
    table = read_columns(lattice.probed(0, folder) / "spectrum.csv")
    passive.plot(table["wavelength"], table["transmittance"], "k")
    passive.set(xlabel="wavelength (nm)", ylabel="transmittance", title="The passive resonance")

    inversions = [0, *lattice.INVERSIONS]
    rates = [1e3 * lattice.strongest_mode(lattice.probed(each, folder))[1] for each in inversions]
    growth.plot(inversions, rates, "ko-")
    growth.axhline(0, color="0.7", linewidth=1)
    growth.axvline(next(lattice.threshold(folder))[2], color="k", linestyle=":", label="from Q and the overlap")
    growth.set(xlabel="inversion", ylabel="growth of the energy (1/ps)", title="The threshold")
    growth.legend(fontsize="small", loc="upper left")

    energies = []
    for fluence in lattice.FLUENCES:
        run = lattice.pumped(fluence, folder)
        (times, inversion), (wavelengths, density) = lattice.inversion_at_antinode(run), lattice.emission(run)
        energies.append(1e15 * np.trapz(density, wavelengths))
        print(f"| {fluence} | {inversion.max():.2f} | {inversion[-1]:.2f} | {energies[-1]:.3g} | "
              f"{lattice.linewidth(run):.1f} |")
        burst.plot(times, inversion)
        line.plot(wavelengths, density / density.max(), label=f"{fluence}")
    burst.set(xlabel="t (fs)", ylabel="inversion at an antinode", title="The burst drains the dye")
    output.plot(lattice.FLUENCES, energies, "ko-")
    output.set(xlabel="pump (mJ/cm²)", ylabel="emitted energy for each disk (fJ)", title="The output")
    line.set(xlabel="wavelength (nm)", ylabel="emission over its peak", title="The line narrows", xlim=(900, 930))
    line.legend(title="pump (mJ/cm²)", fontsize="small", loc="upper left")
    return figure


def heat(folder: Path) -> Figure:
    file = folder / "output" / "heat" / "heat_0.pvtu"
    if not file.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([PROGRAM.with_name("heat"), ROOT / "doc" / "tutorials" / "heat.prm"], cwd=folder, check=True)

    # The power is in J / (fs nm³), and each cell of the mesh comes in nine pieces.
    figure, panels = panels_of(4.6, 4.6, height=3.6)
    for axes, name, factor, title, reach in ((panels[0], "absorbed_power", 1e24, "absorbed power (nW / nm³)", 110),
                                             (panels[1], "temperature", 1, "rise of the temperature (K)", 400)):
        corners, values = read_cells(file, name)
        colors = PolyCollection(list(corners), array=factor * values, cmap="magma", antialiased=False)
        axes.add_collection(colors)
        axes.set(xlabel="x (nm)", ylabel="y (nm)", aspect=1, xlim=(-reach, reach), ylim=(-reach, reach))
        figure.colorbar(colors, ax=axes, label=title, shrink=0.8)
    pieces = corners.reshape(-1, 3, 3, 4, 2)
    outlines = np.concatenate([pieces[:, 0, :, 0], pieces[:, :, 2, 1], pieces[:, 2, ::-1, 2], pieces[:, ::-1, 0, 3]], 1)
    panels[1].add_collection(PolyCollection(list(outlines), facecolor="none", edgecolor="white", linewidth=0.2))
    return figure


DRAWINGS: dict[str, Callable[[Path], Figure | None]] = {
    draw.__name__.replace("_", "-"): draw for draw in (overset_grids, absorber, first_spectrum, metal_film, cavity,
                                                       saturable_absorber, gold_sphere, gold_grating, wire_on_glass,
                                                       gold_rod, disk_on_glass, plasmon_dip, emitter, slab_laser,
                                                       nanolaser, lattice_laser, heat)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"a PNG file, or one of {', '.join(DRAWINGS)}")
    parser.add_argument("--runs", type=Path, default=ROOT / "output" / "manual", help="the folder of the runs")
    arguments = parser.parse_args()

    holds = True
    for name in arguments.names or DRAWINGS:
        if name.endswith(".png"):
            shrink(Path(name), Path(name).name)
            continue
        if name in cookbooks.COOKBOOKS:
            holds &= cookbooks.compare(name, arguments.runs / name)
        if figure := DRAWINGS[name](arguments.runs / name):
            picture = io.BytesIO()
            figure.savefig(picture, dpi=100, bbox_inches="tight")
            shrink(picture, f"{name}.png")
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
