"""Elements on the true surface of a model, a mesh of order 2, a smooth fit and a formula."""

import json
import math

import numpy as np
import pytest
from test_ranks import on  # noqa: F401
from test_ranks import pytestmark as needs_ranks
from test_resume import Cut, stop_after

import anisotet
from solids import least_jacobian

SHELL = """SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2}; Sphere(2) = {0, 0, 0, 1};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Physical Volume("wall") = {1};
Physical Surface("inner") = Surface In BoundingBox{-1.1, -1.1, -1.1, 1.1, 1.1, 1.1};
outer() = Surface{:}; outer() -= Surface In BoundingBox{-1.1, -1.1, -1.1, 1.1, 1.1, 1.1};
Physical Surface("outer") = outer();
"""
CASE = """mesh.file = "shell.geo"
material = [{ diffusion = 1 }]
boundary = [{ on = "outer", value = 0 }, { on = "inner", value = 1 }]
probe = [{ name = "skin", at = [1.2, 0, 1.5999] }, { name = "midway", at = [0, 1.5, 0] }]
"""
FLOW = 8 * math.pi


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "shell.geo").write_text(SHELL)
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def assert_is_the_shells(summary, flow=FLOW):
    assert summary["accuracy"]["met"]
    assert abs(summary["outflow"]["outer"] - flow) < summary["accuracy"]["outflow"]["outer"]


def radii_of_mid_nodes(mesh):
    """Of the edges on the two spheres."""
    edges = np.sort(mesh.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    centres = {tuple(p) for p in mesh.points[edges].mean(axis=1).round(9)}
    nodes = [row[3:] for row in mesh.curved_edges if tuple(row[:3].round(9)) in centres]
    assert len(nodes) == len(centres)
    return np.linalg.norm(nodes, axis=1)


def test_a_small_tolerance_takes_few_elements(shell, tmp_path):
    solution = anisotet.solve(shell, overrides="adapt.tolerance=1e-4", out=tmp_path / "out")
    assert_is_the_shells(solution.summary)
    assert solution.summary["elements"] < 10_000
    assert solution.summary["accuracy"]["bracket"] is None
    # Beyond every flat facet.
    assert solution.at([[1.2, 0, 1.5999]]) == pytest.approx(
        2 / math.hypot(1.2, 1.5999) - 1, abs=1e-4
    )
    assert least_jacobian(tmp_path / "out/high-order.vtu") > 0


def test_scale_multiplies_the_lengths_and_size_is_in_the_files_unit(shell):
    shell.write_text(CASE.split("probe")[0])
    settings = ["mesh.scale=0.001", "adapt.tolerance=0.01"]
    usual = anisotet.solve(shell, overrides=settings).summary
    fine = anisotet.solve(shell, overrides=[*settings, "mesh.size=0.3"]).summary
    assert_is_the_shells(usual, FLOW / 1000)
    assert fine["iterations"][0]["elements"] > 2 * usual["iterations"][0]["elements"]


@pytest.mark.parametrize("ending", ["msh", "vtu"])
def test_remesh_writes_order_two_on_the_model_and_solve_follows_it(shell, run, tmp_path, ending):
    file = tmp_path / f"curved.{ending}"
    run("remesh", "shell.geo", "--size", 0.6, "--order", 2, "-o", file)
    with pytest.warns(anisotet.AnisotetWarning, match="corners"):
        mesh = anisotet.read(file)
    radii = radii_of_mid_nodes(mesh)
    assert abs(radii - radii.round()).max() < 1e-9
    run("solve", shell, "--set", f"mesh.file={file.name}", "--tolerance", 1e-3, "--out", "out")
    assert_is_the_shells(json.loads((tmp_path / "out/summary.json").read_text()))


def test_remesh_keeps_to_the_model_with_a_metric_file(shell, run, tmp_path):
    run("convert", "shell.geo", "start.mesh")
    count = len(anisotet.read(tmp_path / "start.mesh").points)
    header = f"MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{count}\n1 1\n"
    (tmp_path / "sizes.sol").write_text(header + "0.3\n" * count + "End\n")
    run("remesh", "shell.geo", "--metric-file", "sizes.sol", "-o", "fine.mesh")
    mesh = anisotet.read(tmp_path / "fine.mesh")
    radii = np.linalg.norm(mesh.points[mesh.triangles], axis=2)
    assert len(mesh.points) > 2 * count
    assert abs(radii - radii.round()).max() < 1e-9


def test_a_format_without_order_two_is_refused(shell, run):
    assert ".msh" in run("remesh", "shell.geo", "--order", 2, "-o", "a.mesh", status=2).stderr


def test_a_ball_that_is_a_formula_has_its_volume():
    ball = {"where": "(x - 0.5)^2 + (y - 0.45)^2 + (z - 0.5)^2 < 0.09", "source": 1}
    summary = anisotet.solve(
        {
            "mesh": {"box": {"cells": 5}},
            "material": [{"diffusion": 1}, ball],
            "boundary": [{"on": ["xmin", "xmax"], "value": 0}],
            "adapt": {"tolerance": 1e-3},
        }
    ).summary
    assert summary["accuracy"]["met"]
    half = 2 / 3 * math.pi * 0.3**3
    assert abs(summary["outflow"]["xmin"] - half) < summary["accuracy"]["outflow"]["xmin"]


def test_smooth_horizons_are_curved():
    """All three are streamlines of the pressure x z, between which half the step in z² flows."""
    summary = anisotet.solve(
        {
            "reservoir": {
                "units": "SI",
                "viscosity": 1,
                "box": {"min": [-1, 0, 1], "max": [1, 1, 2]},
                "base": "sqrt(x^2 + 1)",
                "top": "sqrt(x^2 + 3)",
                "permeability": 1,
            },
            "layer": [{"z": ["sqrt(x^2 + 1)", "sqrt(x^2 + 2)"], "permeability": 5}],
            "boundary": [{"on": ["xmin", "xmax"], "pressure": "2 + x*z"}],
            "adapt": {"tolerance": 1e-5},
        }
    ).summary
    assert summary["accuracy"]["met"]
    assert abs(summary["outflow"]["xmin"] - 3) < summary["accuracy"]["outflow"]["xmin"]


def test_a_ball_cools_as_it_should_when_its_run_is_resumed(tmp_path):
    (tmp_path / "ball.geo").write_text('SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};\n')
    case = {
        "mesh": {"file": str(tmp_path / "ball.geo")},
        "material": [{"diffusion": 1}],
        "boundary": [{"on": "all", "value": 0}],
        "constants": {"r": "sqrt(x^2 + y^2 + z^2 + 1e-20)"},
        "time": {"end": 0.1, "outputs": 2, "initial": "sin(pi*r)/(pi*r)"},
        "probe": [{"name": "centre", "at": [0, 0, 0]}],
    }
    out = tmp_path / "out"
    with pytest.raises(Cut):
        anisotet.solve(case, out=out, progress=stop_after(out / "solution-0001.vtu"))
    solution = anisotet.solve(case, out=out, resume=out)
    accuracy = solution.summary["accuracy"]
    assert accuracy["met"]
    assert accuracy["geometry"] > 0
    exact = math.exp(-0.1 * math.pi**2)
    assert abs(solution.probes["centre"].u[0] - exact) < accuracy["probes"]["centre"]
    assert abs(solution.summary["mass_balance"]) < 1e-10


@needs_ranks
def test_ranks_curve_their_parts(shell, on, tmp_path):  # noqa: F811
    on(3, "solve", shell, "--tolerance", 1e-3, "--out", "out")
    assert_is_the_shells(json.loads((tmp_path / "out/summary.json").read_text()))
    on(2, "remesh", "shell.geo", "--size", 0.5, "--order", 2, "-o", "curved.msh")
    with pytest.warns(anisotet.AnisotetWarning, match="corners"):
        radii = radii_of_mid_nodes(anisotet.read(tmp_path / "curved.msh"))
    assert abs(radii - radii.round()).max() < 1e-9
