"""A test case that runs the program in a folder of its own."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from hime_tools.runs import CASES, command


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
