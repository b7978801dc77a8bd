"""Kills runs with SIGKILL, resumes them, and compares their outputs with an unbroken run's."""

import contextlib
import os
import random
import shutil
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from hime_tools.outputs import files_that_differ, frame_difference, table_difference
from hime_tools.runs import CASES, command, read_summary, run_program

FILE = CASES / "everything.prm"
SETTINGS = ["Checkpoints/Interval=0.2"]


@dataclass
class Trial:
    was_writing: bool
    resumed_at: float | None
    different_files: list[str]
    table_difference: float
    frame_difference: float

    def holds(self) -> bool:
        # Frames are in single precision.
        return not self.different_files and self.table_difference < 1e-11 and self.frame_difference < 1e-6


def signal_all(run: subprocess.Popen[bytes], number: int) -> None:
    """mpirun gives its children process groups of their own, but they keep its getsid()."""
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(ProcessLookupError):
            if os.getsid(int(name)) == run.pid:
                os.kill(int(name), number)


def wait_for(run: subprocess.Popen[bytes], path: Path) -> None:
    while run.poll() is None and not path.exists():
        time.sleep(2e-4)


def kill(folder: Path, settings: list[str], processes: int, delay: float, while_writing: bool) -> bool:
    """Returns whether it cut a checkpoint short."""
    # What Open MPI leaves behind goes with the folder.
    scratch = {name: str(folder.parent) for name in ("TMPDIR", "OMPI_MCA_btl_vader_backing_directory")}
    with subprocess.Popen(command(FILE, settings, folder, processes=processes), stdout=subprocess.DEVNULL,
                          start_new_session=True, env=os.environ | scratch) as run:
        wait_for(run, folder / "summary.json")
        time.sleep(delay)
        if while_writing:
            wait_for(run, folder / "checkpoint.partial")
        signal_all(run, signal.SIGKILL)
    return (folder / "checkpoint.partial").exists()


def trials(count: int, processes: int, more_settings: list[str]) -> list[Trial]:
    dice, settings, results = random.Random(processes), SETTINGS + more_settings, []
    with tempfile.TemporaryDirectory() as scratch:
        unbroken, same, other = (Path(scratch) / name for name in ("unbroken", "same", "other"))
        run_program(FILE, settings, unbroken, processes=processes)
        for number in range(count):
            delay = dice.uniform(0, 0.9) * read_summary(unbroken)["stepping_seconds"]
            was_writing = kill(same, settings, processes, delay, number % 2 == 0)
            shutil.copytree(same, other)
            run_program(FILE, settings, same, "--resume", processes=processes)
            run_program(FILE, settings, other, "--resume", processes=processes + 1)
            results.append(Trial(was_writing, read_summary(same).get("resumed_at"), files_that_differ(unbroken, same),
                                 table_difference(unbroken, other),
                                 frame_difference(unbroken / "frames.pvd", other / "frames.pvd")))
            print(results[-1], flush=True)
            shutil.rmtree(same)
            shutil.rmtree(other)
    return results
