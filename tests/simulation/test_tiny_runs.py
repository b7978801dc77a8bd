"""A few steps of a scene with a little of everything, cheap enough for the debug build."""

import unittest

from hime_tools.outputs import table_difference
from hime_tools.runs import read_columns, read_summary
from program import ProgramTest

TINY = ["Discretization/Grid spacing=0.03", "Checkpoints/Interval=9",
        "Sources/pulse/Waveform=exp(-20*(t-0.2)^2) * cos(6*t)"]


class TinyRuns(ProgramTest):
    def test_a_run_that_resumes_on_two_processes_agrees_with_an_unbroken_one(self):
        unbroken = self.succeed("everything", [*TINY, "End time=0.7"], "unbroken")
        self.assertGreater(read_columns(unbroken / "health.csv")["max_E"][-1], 0.1)
        self.succeed("everything", [*TINY, "End time=0.5"], "resumed")
        resumed = self.succeed("everything", [*TINY, "End time=0.7"], "resumed", "--resume", processes=2)
        self.assertIn("resumed_at", read_summary(resumed))
        self.assertLess(table_difference(unbroken, resumed), 1e-11)

    def test_the_same_with_patches(self):
        settings = [*TINY, "Discretization/Grid spacing=0.04", "Sources/pulse/Waveform=exp(-40*(t-1)^2)"]
        unbroken = self.succeed("patched", [*settings, "End time=0.4"], "unbroken")
        self.assertGreater(read_columns(unbroken / "health.csv")["max_E"][-1], 0.1)
        self.succeed("patched", [*settings, "End time=0.3"], "resumed")
        resumed = self.succeed("patched", [*settings, "End time=0.4"], "resumed", "--resume", processes=2)
        self.assertLess(table_difference(unbroken, resumed), 1e-8)


if __name__ == "__main__":
    unittest.main()
