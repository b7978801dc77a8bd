"""Runs build/hime on the scenes in tests/cases, for the studies in this folder."""
import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run_case(case: str, settings: list[str], folder: str) -> dict[str, float]:
    """Returns the run's summary."""
    words = [word for setting in [*settings, f"Output directory={folder}"] for word in ("--set", setting)]
    command = [str(ROOT / "build" / "hime"), str(ROOT / "tests" / "cases" / f"{case}.prm"), *words]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    summary: dict[str, float] = json.loads((Path(folder) / "summary.json").read_text())
    return summary
