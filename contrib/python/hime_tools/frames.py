"""Reads the frames of a fields monitor, for the scripts that draw them."""
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util.numpy_support import vtk_to_numpy


@dataclass
class Frame:
    points: NDArray[np.float32]
    triangles: NDArray[np.int64]
    arrays: dict[str, NDArray[np.float32]]


def read_grid(file: Path) -> vtk.vtkUnstructuredGrid:
    """A .vtu or a .pvtu file."""
    reader = vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def read_frame(index: Path, time: float) -> Frame:
    """The frame of a .pvd file that is nearest to a time."""
    entry = min(ElementTree.parse(index).iter("DataSet"), key=lambda each: abs(float(each.attrib["timestep"]) - time))
    splitter = vtk.vtkDataSetTriangleFilter()
    splitter.SetInputData(read_grid(index.with_name(entry.attrib["file"])))
    splitter.Update()
    grid = splitter.GetOutput()
    data = grid.GetPointData()
    return Frame(vtk_to_numpy(grid.GetPoints().GetData()),
                 vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 3),
                 {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())})


def read_cells(file: Path, name: str) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The corners of each cell of 2D grids, and an array at its first corner."""
    grid = read_grid(file)
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
    values = vtk_to_numpy(grid.GetPointData().GetArray(name))
    return vtk_to_numpy(grid.GetPoints().GetData())[cells, :2], values[cells[:, 0]]
