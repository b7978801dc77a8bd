"""A test case that runs the program in a folder of its own."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from hime_tools.outputs import files_that_differ, table_difference
from hime_tools.runs import CASES, command


def entries(section, **values):
    """Settings for one subsection. An underscore in a key stands for a space."""
    return [f"{section}/{key.replace('_', ' ')}={value}" for key, value in values.items()]


def body(name, **values):
    return entries(f"Bodies/{name}", **values)


def spacing(value):
    return f"Discretization/Grid spacing={value}"


def refined(factor):
    return f"Discretization/Refinement={factor}"


class ProgramTest(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)

    def attempt(self, case, settings, name, *flags, processes=1, **options):
        file = case if isinstance(case, Path) else CASES / f"{case}.prm"
        return subprocess.run(command(file, settings, self.folder / name, *flags, processes=processes),
                              capture_output=True, text=True, check=False, timeout=300, **options)

    def succeed(self, case, settings, name, *flags, **options):
        """Returns the output directory, and keeps what the run printed."""
        run = self.attempt(case, settings, name, *flags, **options)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.printed = run.stdout + run.stderr
        return self.folder / name

    def refuse(self, message, *arguments, **options):
        run = self.attempt(*arguments, **options)
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertRegex(run.stderr, f"^hime: .*{message}")
        self.assertEqual(run.stderr.count("hime: "), 1, run.stderr)
        self.assertLessEqual(len(run.stderr.splitlines()), 2, run.stderr)

    def blank(self, end):
        """A file that holds nothing but the end time."""
        file = self.folder / "scene.prm"
        file.write_text(f"set End time = {end}\n")
        return file

    def assert_converges(self, errors, rate, largest):
        """The errors belong to a spacing, and to half of it."""
        print(self.id(), *errors)
        self.assertGreater(np.log2(errors[0] / errors[1]), rate, errors)
        self.assertLess(errors[1], largest, errors)

    def assert_processes_and_resumed_runs_agree(self, case, settings, stop, end):
        """Returns the unbroken run."""
        unbroken = self.succeed(case, [*settings, f"End time={end}"], "unbroken")
        for name, counts in ("resumed", (1, 1)), ("shared", (2, 3)):
            for time, processes in zip((stop, end), counts):
                self.succeed(case, [*settings, "Checkpoints/Interval=99", f"End time={time}"], name, "--resume",
                             processes=processes)
        self.assertEqual([name for name in files_that_differ(unbroken, self.folder / "resumed")
                          if "checkpoint" not in name], [])
        self.assertLess(table_difference(unbroken, self.folder / "shared"), 1e-7)
        return unbroken
