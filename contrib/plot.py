#!/usr/bin/python3
"""Plots tables that hime has written: those of monitors and of sweeps, and the fits of materials. Each gets a picture
beside it. The axes carry the units of the run, which come from the parameters.prm in its output directory."""

import argparse
import csv
import re
import sys
from dataclasses import dataclass
from pathlib import Path

try:
    import numpy as np
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray
except ImportError:
    sys.exit("hime-plot: needs matplotlib, which Debian has as python3-matplotlib.")

Array = NDArray[np.float64]


@dataclass
class Table:
    """The values of the entries of a sweep stay text, since they may be words or bring units."""
    swept: dict[str, list[str]]
    columns: dict[str, Array]

    def texts(self, name: str) -> list[str]:
        return self.swept[name] if name in self.swept else [f"{value:g}" for value in self.columns[name]]


def read_table(file: Path) -> Table:
    """Empty cells become gaps. A row that a running program has not finished is left out."""
    with open(file, newline="", encoding="utf-8-sig") as stream:
        titles, *rows = [row for row in csv.reader(stream) if row] or [[]]
    rows = rows[:-1] if rows and len(rows[-1]) < len(titles) else rows
    mark = file.with_name("sweep.txt")
    count = len(mark.read_bytes().splitlines()) if mark.exists() else 0
    if len(titles) < count + 2 or not rows or any(len(row) != len(titles) for row in rows):
        raise ValueError("needs a line of titles, and rows with a number for each")
    numbers = np.array([[float(cell or "nan") for cell in row[count:]] for row in rows])
    return Table({titles[i]: [row[i] for row in rows] for i in range(count)}, dict(zip(titles[count:], numbers.T)))


def read_units(table: Path, across: str) -> dict[str, str]:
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
    energy, sides = "J" if is_3d else f"J/{length}", [f"{end}_{axis}" for axis in "xyz" for end in ("lower", "upper")]
    columns = {"t": time, "wavelength": f"{length}", "frequency": f"1/{time}", "Ex Ey Ez max_E amplitude": field,
               "max_div_D": f"{field} per {length}", "scattering absorption": f"{length}²" if is_3d else f"{length}",
               "field_energy work outflow theorem_energy theorem_change": energy,
               " energy_".join(["energy", *sides]): energy,
               "differential_scattering": f"{length}²/sr" if is_3d else f"{length}/rad",
               " ".join(sides): f"{energy} per {length if across == 'wavelength' else f'1/{time}'}"}
    units = {name: unit if length else "natural units" for names, unit in columns.items() for name in names.split()}
    return {**units, "angle": "degrees", "differential_power": "1/sr" if is_3d else "1/rad"}


def choose_axis(table: Table) -> tuple[str, list[str]]:
    """The column that runs across, and those whose values tell the curves apart."""
    first, swept = next(iter(table.columns)), list(table.swept)
    keys = [name for name in table.columns if name in ("point", "order_y", "order_z", "direction")]
    if "direction" in keys and len(set(table.texts("direction"))) > len(set(table.texts(first))):
        return "angle" if "angle" in table.columns else "direction", [*swept, first]

    # Where each run has one value to show, or a few modes, the curves run along the sweep.
    curves = list(zip(*map(table.texts, swept + keys)))
    if swept and ("Q" in table.columns or len(set(curves)) == len(curves)):
        return swept[0], swept[1:] + keys
    return first, swept + keys


def abscissae(table: Table, name: str) -> tuple[Array | NDArray[np.str_], str]:
    """Swept values count as numbers if all have the same unit, which comes with them."""
    if name in table.columns:
        return table.columns[name], ""
    parts = [re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) *([^,;]*)", text) for text in table.swept[name]]
    numbers = [part.groups() for part in parts if part]
    if len(numbers) == len(parts) and len({unit for _, unit in numbers}) == 1:
        return np.array([float(number) for number, _ in numbers]), numbers[0][1]
    return np.array(table.swept[name]), ""


def draw_column(axes: Axes, table: Table, name: str) -> None:
    across, keys = choose_axis(table)
    x, y = abscissae(table, across)[0], table.columns[name]
    if f"{name}_fit" in table.columns:
        axes.plot(x, y, "o", markersize=4, label="data")
        axes.plot(x, table.columns[f"{name}_fit"], label="fit")
        return

    curves: dict[str, list[int]] = {}
    for row, values in enumerate(zip(*map(table.texts, keys)) if keys else [()] * len(y)):
        label = ", ".join(f"{key.split('/')[-1].removesuffix('_y')} {value}" for key, value in zip(keys, values))
        curves.setdefault(label.replace("order_z ", "").replace("$", r"\$"), []).append(row)
    if len(curves) > 10:
        axes.set_prop_cycle(color=colormaps["viridis"](np.linspace(0, 1, len(curves))))
    for label, rows in curves.items():
        rows = sorted(rows, key=x.__getitem__) if x.dtype == float else rows
        style = "o" if "Q" in table.columns else ".-" if len(rows) < 60 else "-"
        axes.plot(np.radians(x[rows]) if axes.name == "polar" else x[rows], y[rows], style, label=label)

    # Growth and decay show only on a logarithmic scale, and so do modes of all kinds.
    if name == "Q":
        axes.set_yscale("symlog" if np.any(y < 0) else "log")
    elif name == "error" or name.startswith("max_") and 0 < 1e3 * abs(y[-1]) < np.nanmax(y):
        axes.set_yscale("log")


def draw(table: Table, title: str, units: dict[str, str]) -> Figure:
    """A panel for each column, but for those that are zero throughout."""
    across, keys = choose_axis(table)
    if unit := abscissae(table, across)[1]:
        units = {**units, across: unit}
    labels = {name: f"{name} ({units[name]})" if name in units else name for name in [*table.swept, *table.columns]}
    hidden = [across, *keys, *(["direction", "angle"] if "direction" in table.columns else [])]
    names = [name for name in list(table.columns)[0 if "Q" in table.columns or "energy" in table.columns else 1:]
             if name not in hidden and not name.endswith("_fit")]
    names = [name for name in names if np.any(np.nan_to_num(table.columns[name]))] or names[:1]

    is_polar = across == "angle" and "direction" in table.columns
    figure = Figure(figsize=(7, 6 if is_polar else 1 + 2 * len(names)), layout="constrained")
    panels = figure.subplots(len(names), sharex=True, squeeze=False, subplot_kw={"polar": is_polar})[:, 0]
    for axes, name in zip(panels, names):
        draw_column(axes, table, name)
        axes.grid(alpha=0.3)
        axes.set_ylabel(labels[name], parse_math=False, labelpad=30 if is_polar else None)

    # Of many curves, whose colours run in order, the legend names a few.
    handles = panels[0].get_legend_handles_labels()[0]
    if handles:
        panels[0].legend(handles=handles[::-(-len(handles) // 10)], fontsize="small")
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
        for file in sorted([*path.glob("*.csv"), *path.glob("materials/*.csv"), *path.glob("sweep/*.csv")]) or [path]:
            try:
                if file.is_dir():
                    raise ValueError("holds no CSV file")
                picture = file.with_suffix(f".{arguments.format}")
                table = read_table(file)
                draw(table, file.stem, read_units(file, next(iter(table.columns)))).savefig(picture, dpi=130)
                print(picture)
            except (OSError, ValueError, csv.Error) as error:
                print(f"hime-plot: {file}: {getattr(error, 'strerror', None) or error}.", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
