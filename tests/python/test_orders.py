"""Elements above order 2, and the choice of the order."""

import math

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import anisotet


def read_with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("order", [3, 4, 5])
def test_vtk_reads_a_polynomial_of_the_order_whole(order, tmp_path):
    def exact(x, y, z):
        return (1 + x + 2 * y - z) ** order

    source = f"-6 * {order * (order - 1)} * (1 + x + 2*y - z)^{order - 2}"
    case = {
        "mesh": {"box": {"cells": 2}},
        "material": [{"diffusion": 1, "source": source}],
        "boundary": [{"on": "all", "value": exact}],
        "solver": {"order": order, "estimate": False},
    }
    anisotet.solve(case, out=tmp_path)
    for name, kind in (("quadratic.vtu", 24), ("high-order.vtu", 71)):
        grid = read_with_vtk(tmp_path / name)
        u = vtk_to_numpy(grid.GetPointData().GetArray("u"))
        assert grid.GetCellType(0) == kind
        assert u == pytest.approx(exact(*vtk_to_numpy(grid.GetPoints().GetData()).T), abs=1e-8)

    # VTK maps a cell's own coordinates linearly only if its nodes are in the order that it expects.
    cell, place = grid.GetCell(7), [0.0] * 3
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), [0.13, 0.29, 0.41], place, weights)
    corners = np.array([cell.GetPoints().GetPoint(k) for k in range(4)])
    assert place == pytest.approx(np.array([0.17, 0.13, 0.29, 0.41]) @ corners)

    anisotet.solve(case, overrides="solver.order=2", out=tmp_path)
    assert not (tmp_path / "high-order.vtu").exists()


@pytest.mark.filterwarnings("ignore:rounding has stopped")
def test_closed_field_lines_get_a_high_order_unasked():
    """Sovinec et al., J. Comput. Phys. 195 (2004): the centre has 1 at any ratio."""
    along = ["cos(pi*x)*sin(pi*y)", "-sin(pi*x)*cos(pi*y)", 0]
    solution = anisotet.solve(
        {
            "mesh": {"box": {"min": [-0.5, -0.5, 0], "max": [0.5, 0.5, 0.2], "cells": [7, 7, 1]}},
            "material": [
                {
                    "diffusion": {"along": along, "parallel": 1e6, "perpendicular": 1},
                    "source": "2*pi^2*cos(pi*x)*cos(pi*y)",
                }
            ],
            "boundary": [{"on": ["xmin", "xmax", "ymin", "ymax"], "value": 0}],
            "probe": [{"name": "centre", "at": [0, 0, 0.1]}],
            "adapt": {"tolerance": 0.01},
        }
    )
    summary = solution.summary
    assert summary["accuracy"]["met"]
    assert summary["iterations"][0]["order"] == 2 < summary["order"]
    assert abs(solution.probes["centre"].u[0] - 1) <= summary["accuracy"]["probes"]["centre"]
    assert summary["bounds"]["violation"] == 0


@pytest.mark.parametrize("order", [3, 5])
def test_a_given_order_stays_and_keeps_the_bounds_in_time(order):
    summary = anisotet.solve(
        {
            "mesh": {"box": {"max": [1, 0.3, 0.3], "cells": [4, 1, 1]}},
            "material": [{"diffusion": 1}],
            "boundary": [{"on": "xmin", "value": 1}],
            "time": {"end": 0.02, "outputs": 1, "initial": 0},
            "solver": {"order": order},
        }
    ).summary
    inflow = 0.09 / math.sqrt(0.02 * math.pi)
    assert summary["order"] == order
    assert abs(summary["outflow"]["xmin"] + inflow) <= summary["accuracy"]["outflow"]["xmin"]
    assert summary["accuracy"]["met"]
    assert summary["bounds"]["violation"] == 0
    assert abs(summary["mass_balance"]) < 1e-12
