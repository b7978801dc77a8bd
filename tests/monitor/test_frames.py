"""Reads the program's output with VTK's own reader, as ParaView would."""
import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

CASE = Path(__file__).parents[1] / "cases" / "active-disk.prm"
NAME = 'R&D "frames"'


def hime(*arguments):
    return subprocess.run([os.environ["HIME"], *map(str, arguments)], capture_output=True, text=True, check=False)


class Frames(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.temporary = tempfile.TemporaryDirectory()
        cls.folder = Path(cls.temporary.name) / "first run"
        settings = [f"Output directory={cls.folder}", f"Monitors/{NAME}/Type=fields", f"Monitors/{NAME}/Times=2.5, 0",
                    "End time=2.5", "Sources/pulse/Polarization=0, 0.6, 0.8", "Discretization/Grid spacing=0.0125"]
        run = hime(CASE, *(word for setting in settings for word in ("--set", setting)))
        assert run.returncode == 0, run.stderr
        cls.index = ElementTree.parse(cls.folder / f"{NAME}.pvd").findall(".//DataSet")
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(cls.folder / cls.index[-1].get("file")))
        reader.Update()
        cls.frame = reader.GetOutput()

    @classmethod
    def tearDownClass(cls):
        cls.temporary.cleanup()

    def test_index_and_arrays(self):
        self.assertEqual([float(entry.get("timestep")) for entry in self.index], [0, 2.5])
        data = self.frame.GetPointData()
        arrays = {data.GetArrayName(i): data.GetArray(i).GetNumberOfComponents()
                  for i in range(data.GetNumberOfArrays())}
        self.assertEqual(arrays, {"E": 3, "P": 3, "N0": 1, "N1": 1, "N2": 1, "N3": 1, "material": 1})

    def test_each_material_is_covered_exactly_once(self):
        sizes = vtk.vtkCellSizeFilter()
        to_cells = vtk.vtkPointDataToCellData()
        to_cells.SetInputData(self.frame)
        sizes.SetInputConnection(to_cells.GetOutputPort())
        sizes.Update()
        cells = sizes.GetOutput().GetCellData()
        area, material = (vtk_to_numpy(cells.GetArray(name)) for name in ("Area", "material"))
        self.assertAlmostEqual(area.sum(), 2.5 * 4, places=5)
        names = json.loads((self.folder / "summary.json").read_text())["materials"]
        for name, inner, outer in ("four level", 0, 0.4), ("lorentz", 0.4, 0.5), ("glass", 0.5, 0.6):
            covered = area[np.isclose(material, names.index(name))].sum()
            self.assertAlmostEqual(covered / (np.pi * (outer**2 - inner**2)), 1, places=3)

    def test_values_are_those_of_the_points_monitor(self):
        with open(self.folder / "result.csv", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["t"] == "2.5"]
        points = vtk.vtkPoints()
        for x, y in (0.03, 0.02), (-0.2, 0.23), (0.39, 0.05), (0.1, -0.44), (-0.55, 0.04), (0.43, 0.43):
            points.InsertNextPoint(x, y, 0)
        places = vtk.vtkPolyData()
        places.SetPoints(points)
        probe = vtk.vtkProbeFilter()
        probe.SetInputData(places)
        probe.SetSourceData(self.frame)
        probe.Update()
        found = vtk_to_numpy(probe.GetOutput().GetPointData().GetArray("E"))
        expected = np.array([[float(row[column]) for column in ("Ex", "Ey", "Ez")] for row in rows[:len(found)]])
        self.assertGreater(np.abs(expected).max(), 0.2)
        np.testing.assert_allclose(found, expected, atol=0.01)

    def test_the_written_parameters_repeat_the_run(self):
        again = self.folder.with_name("second run")
        run = hime(self.folder / "parameters.prm", "--set", f"Output directory={again}")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual((again / "result.csv").read_text(), (self.folder / "result.csv").read_text())

    def test_summary(self):
        summary = json.loads((self.folder / "summary.json").read_text())
        self.assertTrue(summary["finished"])
        self.assertAlmostEqual(summary["steps"] * summary["time_step"], 2.5, delta=summary["time_step"])
        self.assertTrue(1 < summary["points"] / (2.5 * 4 / 0.0125**2) < 1.3)
        self.assertGreater(min(summary["setup_seconds"], summary["stepping_seconds"]), 0)

    def test_errors_go_to_standard_error(self):
        for arguments in [], ["missing.prm"], [CASE, "--set"], [CASE, "--frobnicate"], [CASE, "--set", "Order"]:
            run = hime(*arguments)
            self.assertEqual((run.returncode, run.stdout), (1, ""))
            self.assertIn(len(run.stderr.splitlines()), (1, 2))


if __name__ == "__main__":
    unittest.main()
