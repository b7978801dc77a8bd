"""Reads volumes and cutting planes with VTK's own reader."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

CASE = Path(__file__).parents[1] / "cases" / "dielectric-sphere.prm"


class Frames(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        settings = ["End time=0.001", "Materials/glass/Permittivity=1", "Sources/pulse/Waveform=sin(2*t)",
                    "Discretization/Grid spacing=0.05", "Monitors/planes/Planes=z = 0, x = 0.3",
                    "Monitors/thinned/Stride=3"]
        for name in "planes", "volume", "thinned":
            settings += [f"Monitors/{name}/Type=fields", f"Monitors/{name}/Times=0"]
        cls.frames = {}
        with tempfile.TemporaryDirectory() as folder:
            words = [word for setting in [*settings, f"Output directory={folder}"] for word in ("--set", setting)]
            subprocess.run([os.environ["HIME"], CASE, *words], check=True)
            for name in "planes", "volume", "thinned":
                reader = vtk.vtkXMLUnstructuredGridReader()
                reader.SetFileName(f"{folder}/{name}-0000.vtu")
                reader.Update()
                cls.frames[name] = reader.GetOutput()

    def sizes(self, name, measure):
        """Of the whole frame, and of the sphere in it."""
        to_cells, sizes = vtk.vtkPointDataToCellData(), vtk.vtkCellSizeFilter()
        to_cells.SetInputData(self.frames[name])
        sizes.SetInputConnection(to_cells.GetOutputPort())
        sizes.Update()
        cells = sizes.GetOutput().GetCellData()
        size, material = (vtk_to_numpy(cells.GetArray(array)) for array in (measure, "material"))
        return size.sum(), size[material > 0.5].sum()

    def test_a_volume_is_covered_exactly_once(self):
        for name, tolerance in ("volume", 0.01), ("thinned", 0.06):
            whole, sphere = self.sizes(name, "Volume")
            self.assertAlmostEqual(whole, 2 * 3 * 3, places=4)
            self.assertAlmostEqual(sphere / (4 / 3 * np.pi * 0.4**3), 1, delta=tolerance)
        self.assertLess(5 * self.frames["thinned"].GetNumberOfCells(), self.frames["volume"].GetNumberOfCells())

    def test_planes_are_covered_exactly_once(self):
        whole, sphere = self.sizes("planes", "Area")
        self.assertAlmostEqual(whole, 2 * 3 + 3 * 3, places=4)
        self.assertAlmostEqual(sphere / (np.pi * (2 * 0.4**2 - 0.3**2)), 1, delta=0.01)

    def test_each_point_has_its_own_value(self):
        for frame in self.frames.values():
            x = vtk_to_numpy(frame.GetPoints().GetData())[:, 0]
            field = vtk_to_numpy(frame.GetPointData().GetArray("E"))
            np.testing.assert_allclose(field[:, 1], np.sin(-2 * x), atol=1e-5)


if __name__ == "__main__":
    unittest.main()
