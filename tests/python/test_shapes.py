"""What a run may claim on curved bodies, and on faces that are selected with slack."""

import json
import math

import pytest

import anisotet

# Gmsh's own choice is seven edges around the bore.
PIPE = """
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.5, 2};
Cylinder(2) = {0, 0, 0, 0, 0, 0.5, 1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
bore() = Surface In BoundingBox {-1.1, -1.1, -1, 1.1, 1.1, 1};
ends() = Surface In BoundingBox {-3, -3, -0.1, 3, 3, 0.1};
ends() += Surface In BoundingBox {-3, -3, 0.4, 3, 3, 0.6};
wall() = Surface{:};
wall() -= {bore(), ends()};
Physical Surface("bore") = bore();
Physical Surface("wall") = wall();
Physical Volume(1) = {3};
Mesh.MeshSizeMin = 0.8;
"""
PIPE_FLOW = math.pi / (math.log(2) + 1 / 2)
BOX = {
    "mesh": {"box": {"min": [0, 0, 0], "max": [2, 1, 1], "cells": 2}},
    "material": [{"diffusion": 1}],
    "adapt": {"tolerance": 0.01},
}


@pytest.fixture
def pipe(tmp_path):
    (tmp_path / "pipe.geo").write_text(PIPE)
    return {
        "mesh": {"file": str(tmp_path / "pipe.geo")},
        "material": [{"diffusion": 1}],
        "boundary": [
            {"on": "bore", "value": 1},
            {"on": "wall", "robin": {"coefficient": 1, "value": 0}},
        ],
        "adapt": {"tolerance": 0.01},
    }


def test_a_tolerance_is_met_on_the_true_surface(pipe):
    skin = [[2 * math.cos(k), 2 * math.sin(k), 0.25] for k in range(6)]
    solution = anisotet.solve(pipe | {"probe": [{"name": "skin", "at": skin}]})
    accuracy = solution.summary["accuracy"]
    assert accuracy["met"]
    assert 0 < accuracy["geometry"] < 0.01
    assert abs(solution.summary["outflow"]["wall"] - PIPE_FLOW) < accuracy["outflow"]["wall"]
    assert (
        abs(solution.probes["skin"].u - PIPE_FLOW / (2 * math.pi)).max()
        < accuracy["probes"]["skin"]
    )


def test_facets_get_no_claim_and_no_bracket(pipe):
    pipe["boundary"][1] = {"on": "wall", "value": 0}
    with pytest.warns(anisotet.AnisotetWarning, match="flat facets.*leave out `surfaces`"):
        summary = anisotet.solve(pipe, overrides=["adapt.surfaces=facets"]).summary
    accuracy = summary["accuracy"]
    assert (accuracy["met"], accuracy["bracket"]) == (False, None)
    assert abs(summary["outflow"]["wall"] - math.pi / math.log(2)) < accuracy["outflow"]["wall"]


@pytest.mark.filterwarnings("ignore:.*flat facets")
def test_a_rate_that_is_a_small_difference_has_the_error_of_its_flows(pipe):
    """On the true pipe u = 1 - log2(r), and this end takes in what it gives out."""
    mean = (0.75 / math.log(2) - 0.5) / 1.5
    pipe["boundary"][1] = {"on": "wall", "value": 0}
    end = {"where": "z < 1e-6", "name": "end", "robin": {"coefficient": 1e-3, "value": mean}}
    summary = anisotet.solve(pipe | {"boundary": [end, *pipe["boundary"]]}).summary
    error, flow = summary["accuracy"]["patches"]["end"], summary["outflow"]["wall"]
    assert abs(summary["patches"]["end"]) < error
    assert error > 0.9 * summary["accuracy"]["geometry"] * flow


def test_a_model_with_flat_faces_keeps_its_bracket(tmp_path):
    (tmp_path / "a.geo").write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1};\n')
    ends = [{"on": 1, "value": 1}, {"on": 2, "value": 0}]
    summary = anisotet.solve(
        BOX | {"mesh": {"file": str(tmp_path / "a.geo")}, "boundary": ends}
    ).summary
    assert (summary["warnings"], summary["accuracy"]["geometry"]) == ([], None)
    assert summary["accuracy"]["bracket"]["lower"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    "selection",
    [
        {"where": "x < 0.001"},
        {"where": "x <= 0.02"},
        {"box": {"min": [-1] * 3, "max": [0.01, 2, 2]}},
    ],
)
def test_slack_around_a_whole_face_is_not_misplaced(selection):
    ends = [selection | {"name": "left", "value": 1}, {"on": "xmax", "value": 0}]
    summary = anisotet.solve(BOX | {"boundary": ends}).summary
    assert (summary["warnings"], summary["accuracy"]["met"]) == ([], True)
    assert summary["patches"]["left"] == pytest.approx(-0.5)


@pytest.mark.filterwarnings("ignore:.*may be off")
@pytest.mark.parametrize("where", ["x < 0.2", "x < 0.001 and y < 0.6"])
def test_a_strip_that_is_meant_still_is(where):
    ends = [{"where": where, "value": 1}, {"on": "xmax", "value": 0}]
    with pytest.warns(anisotet.AnisotetWarning, match="misplaced"):
        anisotet.solve(BOX | {"boundary": ends, "adapt": {}})


def test_upscale_finds_no_fault_with_its_own_sides(run, tmp_path):
    (tmp_path / "case.toml").write_text(
        "mesh.box = { min = [0, 0, 0], max = [5000, 3000, 2], cells = 2 }\n"
        "material = [{ diffusion = 3 }]\n"
    )
    run("upscale", "case.toml", "--sides", "sealed", "--tolerance", 0.01, "--out", "out")
    result = json.loads((tmp_path / "out/upscale.json").read_text())
    assert (result["warnings"], result["sealed"]["met"]) == ([], True)


@pytest.mark.parametrize(("given", "other"), [({"max": [2, 3, 4]}, 0), ({"min": [-1, 0, 0.5]}, 1)])
def test_either_corner_of_a_box_has_a_default(given, other):
    case = {"mesh": {"box": given | {"cells": 1}}, "boundary": [{"on": "xmin", "value": 0}]}
    corners = anisotet.solve(case | {"material": BOX["material"]}).mesh.points.tolist()
    assert [other] * 3 in corners
    assert next(iter(given.values())) in corners
