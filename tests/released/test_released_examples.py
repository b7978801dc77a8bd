"""The example files of version 0.1.0 run unchanged, and write what their monitors ask for."""

import unittest
from pathlib import Path

import numpy as np

from hime_tools.runs import read_columns, read_summary
from program import ProgramTest

EXAMPLES = Path(__file__).with_name("parameter_files")


class ReleasedExamples(ProgramTest):
    def start(self, name, end, *outputs):
        """Runs the first steps."""
        folder = self.succeed(EXAMPLES / f"{name}.prm", [f"End time={end}"], name)
        self.assertTrue(read_summary(folder)["finished"])
        self.assertGreater(read_summary(folder)["steps"], 1)
        for output in outputs:
            self.assertTrue((folder / output).is_file(), output)
            if output.endswith(".csv"):
                self.assertTrue(np.isfinite(list(read_columns(folder / output).values())).all(), output)

    def test_in_2d(self):
        for example in [("cavity", 0.1, "center.csv"),
                        ("layered-disk", 0.05, "fields-0000.vtu", "statistics.csv", "probes.csv"),
                        ("letters", 0.05, "fields-0000.vtu", "statistics.csv"),
                        ("metal-film", 0.1, "behind.csv"),
                        ("nanolaser", 0.2, "shell.csv", "fields.pvd"),
                        ("saturable-absorber", 0.1, "behind.csv"),
                        ("slab-laser", 1, "output.csv")]:
            with self.subTest(example[0]):
                self.start(*example)
                self.assertNotIn("Warning", self.printed)

    def test_the_gold_sphere(self):
        self.start("gold-sphere", 0.02, "spectrum.csv", "near field-0000.vtu", "materials/gold-fit.csv")

    def test_the_array_of_ellipsoids(self):
        """It needs 4 GB."""
        self.start("ellipsoid-array", 0.02, "planes-0000.vtu", "probes.csv")


if __name__ == "__main__":
    unittest.main()
