"""Runs on several processes, against the same runs on one."""

import re
import unittest

import numpy as np

from hime_tools.frames import read_cells
from hime_tools.outputs import frame_difference, table_difference
from program import ProgramTest

PLAIN = ["Sources/pulse/Waveform=0", "Initial values/E=1 + sin(3*x) * cos(5*y); cos(4*x); sin(2*x + y)"]


class Processes(ProgramTest):
    def compare(self, case, settings, counts, has_frames=False):
        one = self.succeed(case, settings, "1")
        printed = re.findall(r"^\d+ points, \d+ steps of [\d.e-]+", self.printed, re.MULTILINE)
        for count in counts:
            with self.subTest(processes=count):
                many = self.succeed(case, settings, str(count), processes=count)
                self.assertEqual(self.printed.count(printed[0]), 1)
                self.assertLess(table_difference(one, many), 1e-11)
                if has_frames:
                    self.assertIn(".pvtu", (many / "frames.pvd").read_text())
                    self.assertLess(frame_difference(one / "frames.pvd", many / "frames.pvd"), 1e-6)

    def test_agree_in_2d(self):
        self.compare("everything", ["End time=2.3", "Monitors/frames/Interval=1.1"], [2, 3, 7], True)

    def test_agree_in_3d(self):
        self.compare("everything-3d", [], [2, 3, 7], True)

    def test_agree_between_mirrors_at_order_2(self):
        self.compare("metal-disk", [*PLAIN, "Domain/Boundary x=conductor", "Domain/Boundary y=conductor", "End time=1",
                                    "Discretization/Order=2", "Discretization/Grid spacing=0.012"], [3])

    def test_agree_once_the_cures_for_slow_growth_have_started(self):
        for sides in "open", "periodic":
            self.compare("metal-disk", [*PLAIN, f"Domain/Boundary x={sides}", "Domain/Lower corner=-0.9, -0.35",
                                        "Domain/Upper corner=0.9, 0.35", "Bodies/body 1/Radius=0.2", "End time=19",
                                        "Monitors/result/Points=0.5, 0.1; 0, 0", "Monitors/result/Interval=1"], [3])

    def test_there_may_be_more_processes_than_tiles(self):
        self.compare("dielectric-disk", ["Discretization/Grid spacing=0.05", "Monitors/frames/Type=fields",
                                         "Monitors/frames/Times=3", "Monitors/e/Type=energy", "Monitors/e/Interval=1"],
                     [7], True)

    def test_check_and_convergence_give_the_same(self):
        cells = [read_cells(self.succeed("everything", [], str(count), "--check", processes=count) / name, "role")
                 for count, name in [(1, "grids.vtu"), (3, "grids.pvtu")]]
        one, three = (np.unique(np.column_stack([corners[:, 0], roles]), axis=0) for corners, roles in cells)
        np.testing.assert_array_equal(one, three)

        tables = []
        for count in 1, 2:
            self.succeed("metal-disk", ["End time=2.5", "Monitors/frames/Type=fields", "Monitors/frames/Times=2.5"],
                         str(count), "--convergence", processes=count)
            tables.append(self.printed[self.printed.index("Estimated errors"):])
        self.assertIn("frames: E", tables[0])
        self.assertEqual(*tables)

    def test_an_error_on_any_process_ends_all_with_one_message(self):
        # Folders stand where all but the first process would write a frame, which has parts for them on a fine grid.
        for rank in 1, 2:
            (self.folder / "blocked" / f"frames-0000.{rank}.vtu").mkdir(parents=True)
        for message, settings, name, flags in [
                ("--nonsense. is unknown", [], "out", ["--nonsense"]),
                ("unknown entry", ["Domain/Colour=red"], "out", []),
                ("lies outside the domain", ["Monitors/result/Points=9, 9"], "out", []),
                ("Initial values/E", ["Initial values/E=0; 0; sqrt(0.8 - y)"], "out", []),
                ("Waveform", ["Sources/pulse/Waveform=0 * sqrt(1.2 - t)"], "out", []),
                ("blew up", ["Materials/metal/Poles/b1=-100, 0"], "out", []),
                ("Cannot write .*frames-0000.[12].vtu", ["Discretization/Refinement=3"], "blocked", []),
                ("cannot create", [], "blocked/parameters.prm/out", [])]:
            with self.subTest(message):
                self.refuse(message, "everything", settings, name, *flags, processes=3)


if __name__ == "__main__":
    unittest.main()
