#!/usr/bin/python3
"""Plots tables that hime has written: those of monitors, and the fits of materials. Each gets a picture beside it.
The axes carry the units of the run, which come from the parameters.prm in its output directory."""

import argparse
import csv
import re
import sys
from pathlib import Path

try:
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray
except ImportError:
    sys.exit("hime-plot: needs matplotlib, which Debian has as python3-matplotlib.")

Table = dict[str, NDArray[np.float64]]


def read_table(file: Path) -> Table:
    """Empty cells become gaps. A row that a running program has not finished is left out."""
    with open(file, newline="", encoding="utf-8-sig") as stream:
        titles, *rows = [row for row in csv.reader(stream) if row] or [[]]
    rows = rows[:-1] if rows and len(rows[-1]) < len(titles) else rows
    if len(titles) < 2 or not rows or any(len(row) != len(titles) for row in rows):
        raise ValueError("needs a line of titles, and rows with a number for each")
    return dict(zip(titles, np.array([[float(cell or "nan") for cell in row] for row in rows]).T))


def read_units(table: Path) -> dict[str, str]:
    """The unit of each column that has one. Without the parameters.prm of the run, none is known."""
    folder = table.absolute().parent
    if folder.name == "materials" and table.stem.endswith("-fit"):
        folder = folder.parent
    try:
        text = (folder / "parameters.prm").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return {}

    # hime indents all but the top level, where nothing that the user has named can stand.
    section = "".join(re.findall(r"(?ims)^subsection Units$(.*?)^end$", text))
    given = {key.lower(): re.sub(r"\bu(?=[ms]\b)", "µ", value.strip())
             for key, value in re.findall(r"(?m)^ *set (\w+) *=(.*)", section)}
    length, time, field = given.get("length"), given.get("time", "fs"), given.get("field", "V/m")
    is_3d = re.search(r"(?im)^set Dimension *= *3", text)
    columns = {"t": time, "wavelength": f"{length}", "frequency": f"1/{time}", "Ex Ey Ez max_E": field,
               "max_div_D": f"{field} per {length}", "scattering absorption": f"{length}²" if is_3d else f"{length}",
               "field_energy work outflow theorem_energy theorem_change": "J" if is_3d else f"J/{length}"}
    units = {name: unit if length else "natural units" for names, unit in columns.items() for name in names.split()}
    return {**units, "angle": "degrees"}


def draw_column(axes: Axes, table: Table, name: str) -> None:
    x, y = next(iter(table.values())), table[name]
    if "point" in table:
        for point in np.unique(table["point"]):
            axes.plot(x[table["point"] == point], y[table["point"] == point], label=f"point {point:.0f}")
    elif "order_y" in table:
        orders = np.column_stack([table[title] for title in table if title.startswith("order_")])
        for order in np.unique(orders, axis=0):
            rows = np.flatnonzero((orders == order).all(axis=1))
            rows = rows[np.argsort(x[rows])]
            axes.plot(x[rows], y[rows], marker=".", label="order " + ", ".join(f"{each:.0f}" for each in order))
    elif f"{name}_fit" in table:
        axes.plot(x, y, "o", markersize=4, label="data")
        axes.plot(x, table[f"{name}_fit"], label="fit")
    else:
        axes.plot(np.sort(x), y[np.argsort(x)], marker="." if len(x) < 60 else "")
        # Growth and decay show only on a logarithmic scale.
        if name.startswith("max_") and 0 < 1e3 * abs(y[-1]) < np.nanmax(y):
            axes.set_yscale("log")
    axes.grid(alpha=0.3)


def draw(table: Table, title: str, units: dict[str, str]) -> Figure:
    """A panel for each column, but for those that are zero throughout."""
    across, *others = table
    labels = {name: f"{name} ({units[name]})" if name in units else name for name in table}
    names = [name for name in others if name not in ("point", "order_y", "order_z") and not name.endswith("_fit")]
    names = [name for name in names if np.any(np.nan_to_num(table[name]))] or names[:1]
    figure = Figure(figsize=(7, 1 + 2 * len(names)), layout="constrained")
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names):
        draw_column(axes, table, name)
        axes.set_ylabel(labels[name], parse_math=False)
    if 0 < len(panels[0].get_legend_handles_labels()[1]) <= 10:
        panels[0].legend(fontsize="small")
    panels[0].set_title(title, parse_math=False)
    panels[-1].set_xlabel(labels[across], parse_math=False)
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(prog="hime-plot", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a CSV file, or an output directory")
    parser.add_argument("--format", choices=["png", "pdf", "svg"], default="png")
    arguments = parser.parse_args()

    status = 0
    for path in arguments.paths:
        for file in sorted([*path.glob("*.csv"), *path.glob("materials/*.csv")]) or [path]:
            try:
                if file.is_dir():
                    raise ValueError("holds no CSV file")
                picture = file.with_suffix(f".{arguments.format}")
                draw(read_table(file), file.stem, read_units(file)).savefig(picture, dpi=130)
                print(picture)
            except (OSError, ValueError, csv.Error) as error:
                print(f"hime-plot: {file}: {getattr(error, 'strerror', None) or error}.", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
