"""Plugins from shared libraries."""

import os
import shutil
import subprocess
import unittest

import numpy as np

from hime_tools.outputs import table_difference
from hime_tools.runs import PROGRAM, read_columns
from program import ProgramTest

OUTSIDE, DUFFING = os.environ["OUTSIDE_PLUGINS"], os.environ["DUFFING_PLUGIN"]

SCENE = """set End time = 5
subsection Domain
  set Lower corner = -1, -1
  set Upper corner = 1, 1
end
subsection Discretization
  set Grid spacing = 0.04
end
"""
COMMON = ["Materials/glass/Permittivity=2", "Bodies/a/Material=glass", "Monitors/m/Type=points",
          "Monitors/m/Points=0.1, 0.2", "Monitors/m/Interval=0.005", "Domain/Symmetry=none"]
OWN = ["Bodies/a/Shape=flower", "Bodies/a/Depth=0.04", "Sources/s/Type=bump", "Monitors/top/Type=peak",
       "Monitors/top/Point=0.1, 0.2"]
BUILT_IN = ["Bodies/a/Shape=curve", "Bodies/a/Outline=(0.5+0.04*cos(3*s))*cos(s); (0.5+0.04*cos(3*s))*sin(s)",
            "Sources/s/Type=plane wave", "Sources/s/Polarization=0, 0, 1", "Sources/s/Waveform=exp(-12*(t-3)^2)"]


class Plugins(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copy(OUTSIDE, self.folder / "my plugins, née.so")
        self.scene = self.folder / "scene.prm"
        self.scene.write_text('set Plugins = "my plugins, née.so",\n' + SCENE)

    def test_a_shape_a_source_and_a_monitor_do_what_built_in_ones_do(self):
        built_in = self.succeed(self.scene, COMMON + BUILT_IN, "built in")
        peak = np.abs(read_columns(built_in / "m.csv")["Ez"]).max()
        self.assertGreater(peak, 0.5)
        for processes in (1, 2):
            own = self.succeed(self.scene, COMMON + OWN, f"own {processes}", processes=processes)
            self.assertLess(table_difference(built_in, own), 1e-8)
            self.assertAlmostEqual(float((own / "top.txt").read_text()), peak, delta=2e-3)

        again = self.succeed(own / "parameters.prm", [], "again")
        self.assertLess(table_difference(own, again), 1e-12)

    def test_a_monitor_keeps_a_name_that_hime_has_taken_since(self):
        folder = self.succeed(self.scene, [*COMMON, *OWN, "Monitors/top/Type=far field"], "run")
        self.assertGreater(float((folder / "top.txt").read_text()), 0.5)

    def test_a_monitor_keeps_its_state_in_a_checkpoint(self):
        whole = self.succeed(self.scene, COMMON + OWN, "whole")
        self.succeed(self.scene, COMMON + OWN + ["End time=4.5", "Checkpoints/Interval=9"], "parts")
        parts = self.succeed(self.scene, COMMON + OWN, "parts", "--resume")
        self.assertEqual((whole / "top.txt").read_text(), (parts / "top.txt").read_text())

    def test_mistakes_are_named(self):
        for settings, message in (
                (["Plugins=missing.so"], "Plugins: .*missing.so: cannot open"),
                (["Plugins=scene.prm"], "Plugins: .*scene.prm: "),
                (["Plugins="], '"flower" is unknown'),
                (["Bodies/a/Dept=1"], 'Did you mean "Depth"'),
                (["Bodies/a/Shape=ellipse"], 'two plugins are called "ellipse"'),
                (["Monitors/top/Point=3, 0"], r"\(3, 0\) lies outside the domain")):
            self.refuse(message, self.scene, COMMON + OWN + settings, "refused")

    def test_the_reference_covers_the_plugins_of_a_file(self):
        text = subprocess.run([PROGRAM, self.scene, "--reference"], capture_output=True, text=True, check=True).stdout
        self.assertIn("| `Depth` | required | Of the three petals. |", text)

    def test_the_example_material_keeps_the_order_across_a_curved_interface(self):
        material = [f"Materials/own/{setting}" for setting in (
            "Model=duffing", "Permittivity=2", "Strength=60", "Resonance=9", "Damping=2", "Anharmonicity=40")]
        settings = [f"Plugins={DUFFING}", *material, "Bodies/body 1/Material=own", "End time=4.5",
                    "Sources/pulse/Polarization=0, 0, 1"]
        tables = [read_columns(self.succeed("dielectric-disk", [*settings, f"Discretization/Refinement={refinement}"],
                                            "disk") / "result.csv")["Ez"] for refinement in (1, 2, 4)]
        first, second = (np.abs(a - b).max() for a, b in zip(tables, tables[1:]))
        self.assertLess(second, 2e-4)
        self.assertGreater(np.log2(first / second), 3.7)


if __name__ == "__main__":
    unittest.main()
