"""Reads what --check writes, and the frames of a scene with a conductor, with VTK's own reader."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

CASES = Path(__file__).parents[1] / "cases"


class Grids(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)

    def hime(self, case, settings, *flags):
        words = [word for setting in [*settings, f"Output directory={self.folder}"] for word in ("--set", setting)]
        return subprocess.run([os.environ["HIME"], str(CASES / f"{case}.prm"), *words, *flags], capture_output=True,
                              text=True, check=True).stdout

    def read(self, name):
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.folder / name))
        reader.Update()
        data = reader.GetOutput().GetPointData()
        arrays = {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}
        return vtk_to_numpy(reader.GetOutput().GetPoints().GetData()), arrays

    def test_check_shows_each_point_with_its_role_and_takes_no_step(self):
        for case, surface in ("dielectric-disk", 0.5), ("dielectric-sphere", 0.4):
            settings = ["End time=1e5", "Discretization/Grid spacing=0.05", "Domain/Symmetry=none"]
            printed = self.hime(case, settings, "--check")
            self.assertEqual(os.listdir(self.folder), ["grids.vtu"])
            self.assertRegex(printed, r"\d+ steps and \d+ MB")

            points, arrays = self.read("grids.vtu")
            radius = np.sqrt((points ** 2).sum(axis=1))
            on_face = np.isclose(radius, surface) | (np.abs(points[:, 0]) > np.abs(points[:, 0]).max() - 1e-5)
            self.assertEqual(set(arrays["role"]), {0, 1, 2})
            self.assertTrue(on_face[arrays["role"] == 2].all())
            self.assertTrue((radius[arrays["material"] == 1] < surface + 1e-4).all())

            # Periodic edges are drawn twice.
            own = np.column_stack([points.round(5), arrays["grid"]])[arrays["role"] != 1]
            count = int(re.findall(r"^(\d+) points", printed, re.MULTILINE)[0])
            self.assertTrue(1 <= len(np.unique(own, axis=0)) / count < 1.06)

    def test_a_conductor_is_drawn_without_a_field(self):
        self.hime("dielectric-disk", ["Bodies/body 1/Material=conductor", "Bodies/body 1/Holes/a/Shape=disk",
                                      "Bodies/body 1/Holes/a/Radius=0.3", "End time=3", "Monitors/f/Type=fields",
                                      "Monitors/f/Times=3"])
        points, arrays = self.read("f-0000.vtu")
        radius, size = np.sqrt((points ** 2).sum(axis=1)), np.abs(arrays["E"]).max(axis=1)
        self.assertEqual(set(arrays["material"][(radius > 0.31) & (radius < 0.49)]), {-1})
        self.assertEqual(set(arrays["material"][(radius < 0.29) | (radius > 0.51)]), {0})
        self.assertEqual(size[arrays["material"] == -1].max(), 0)
        # The cavity holds only the far tail of the pulse at t = 0.
        self.assertLess(size[radius < 0.29].max(), 1e-20)
        self.assertGreater(size.max(), 0.5)


if __name__ == "__main__":
    unittest.main()
