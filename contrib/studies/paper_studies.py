"""The convergence studies of arXiv:2108.09519."""

import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hime_tools.runs import CASES, PAPER, PROGRAM, ROOT, Array, read_columns, read_summary, run_program


@dataclass
class Study:
    """Errors in the maximum norm, by quantity, at each spacing."""
    name: str
    order: int
    spacings: Array
    errors: dict[str, Array]
    seconds: list[float] = field(default_factory=list)

    def rates(self) -> dict[str, float]:
        """Between the last two spacings."""
        return {name: float(np.log(error[-2] / error[-1]) / np.log(self.spacings[-2] / self.spacings[-1]))
                for name, error in self.errors.items()}


def manufactured(problem: str, order: int) -> Study:
    cells = {"planar": [20, 40, 80], "curved": [25, 50, 100], "planar-3d": [16, 24, 36]}[problem]
    rows = [subprocess.run([str(PROGRAM.with_name("hime_manufactured")), problem, str(order), repr(1 / count)],
                           capture_output=True, text=True, check=True).stdout.split() for count in cells]
    return Study(problem, order, 1 / np.array(cells), dict(zip("EPN", np.array(rows, dtype=float).T)))


def self_convergence(name: str, file: Path, order: int, spacings: Array, end: float, points: str) -> Study:
    """Richardson's estimates from three runs, with the rate that they show."""
    runs, seconds = [], []
    for spacing in spacings:
        with tempfile.TemporaryDirectory() as folder:
            settings = [*PAPER, f"End time={end}", f"Discretization/Order={order}",
                        f"Discretization/Grid spacing={spacings[0]}",
                        f"Discretization/Refinement={spacings[0] / spacing}", "Monitors/result/Type=points",
                        f"Monitors/result/Points={points}", f"Monitors/result/Interval={end}"]
            run_program(without_monitors(file, Path(folder)), settings, folder)
            runs.append(read_columns(Path(folder) / "result.csv"))
            summary = read_summary(folder)
            seconds.append(summary["setup_seconds"] + summary["stepping_seconds"])

    errors = {}
    for letter in "EN":
        first, second = (max(np.abs(a[column] - b[column]).max() for column in a if column[0] == letter)
                         for a, b in zip(runs, runs[1:]))
        finest = second / (first / second - 1)
        errors[letter] = np.array([first + second + finest, second + finest, finest])
    return Study(name, order, spacings, errors, seconds)


def without_monitors(file: Path, folder: Path) -> Path:
    """A copy of a parameter file, so that its frames do not count in the run time."""
    text = file.read_text()
    start = text.index("subsection Monitors")
    copy = folder / "scene.prm"
    copy.write_text(text[:start] + text[text.index("\nend", start) + 4:])
    return copy


def soliton(order: int) -> Study:
    points = "; ".join(f"{x:g}, 0.5" for x in np.arange(-30, 70, 0.25))
    return self_convergence("soliton", CASES / "soliton.prm", order,
                            np.array([0.125, 0.0625, 0.03125]), 40, points)


def layered_disk(order: int) -> Study:
    points = "; ".join(f"{x:.3f}, {y:.3f}" for x in np.arange(-1.213, 1.25, 0.023) for y in np.arange(0.007, 1, 0.023))
    return self_convergence("layered disk", ROOT / "parameter_files" / "layered-disk.prm", order,
                            (0.0125 if order == 4 else 0.0125 / 1.5) / 1.5 ** np.arange(3), 3.8, points)
