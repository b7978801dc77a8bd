"""The tutorial that couples light and heat. usage: heat_tutorial.py PROGRAM [TEST]"""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from hime_tools.runs import ROOT, command

PROGRAM = sys.argv.pop(1)
TEXT = (ROOT / "doc" / "tutorials" / "heat.prm").read_text()


class Heat(unittest.TestCase):
    def rises(self, text, processes=1):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "heat.prm").write_text(text)
            words = command(Path("heat.prm"), [], folder, processes=processes)
            launcher = words[:words.index("heat.prm") - 1]
            run = subprocess.run([*launcher, PROGRAM, "heat.prm"], cwd=folder, capture_output=True, text=True,
                                 check=False, timeout=600)
            self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
            self.assertNotIn("Warning", run.stderr)
            self.assertTrue((Path(folder) / "output" / "heat" / "heat_0.pvtu").exists())
        return [float(each) for each in re.findall(r"^rise (\S+)", run.stdout, re.MULTILINE)]

    def test_converges(self):
        # The tutorial holds its own error and rate against the theory.
        self.assertEqual(len(self.rises(TEXT)), 2)

    def test_three_processes_agree_with_one(self):
        text = re.sub(r"(set End time *=).*", r"\1 55", re.sub(r"(set Refinements *=).*", r"\1 1", TEXT))
        (one,), (three,) = self.rises(text), self.rises(text, 3)
        self.assertGreater(one, 10)
        self.assertAlmostEqual(three / one, 1, delta=1e-6)


if __name__ == "__main__":
    unittest.main()
