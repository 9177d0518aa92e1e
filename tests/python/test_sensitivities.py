"""Derivatives by constants and by the values in cells, against exact ones."""

import json
import math

import numpy as np
import pytest
import tomli_w
from reservoirs import DARCY

import anisotet
import derivatives
from derivative_answers import ANSWERS, ENDS, rod
from exact_flows import reservoir, vertical_well

quietly = pytest.mark.filterwarnings("ignore:.*may be off by")
ROD = {"mesh": rod(), "material": [{"diffusion": "k"}], "boundary": ENDS, "constants": {"k": 2}}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ANSWERS)
def test_derivatives_are_within_a_percent_of_the_exact_ones(name, tmp_path):
    for constant, value, exact, _ in derivatives.compare(ANSWERS[name](tmp_path)):
        assert value == pytest.approx(exact, rel=0.01), constant


def test_the_program_gives_derivatives_in_the_shapes_of_the_results(run, tmp_path):
    case = ROD | {
        "constants": {"k": 2, "hot": "k + 1"},
        "boundary": [{"on": "xmin", "value": "hot", "name": "stove"}, ENDS[1]],
        "probe": [{"name": "line", "at": [[0.25, 0.05, 0.05], [0.5, 0.05, 0.05], [9, 0, 0]]}],
        "time": {"end": 10, "outputs": [0, 5], "initial": "steady"},
    }
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    assert "derivative by k" in run("solve", "case.toml", "--sensitivities", "k,hot").stdout
    summary = json.loads((tmp_path / "case-out/summary.json").read_text())
    assert summary["sensitivities"] == summary["history"][2]["sensitivities"]
    by_k, by_hot = (summary["history"][1]["sensitivities"][name] for name in ("k", "hot"))
    assert by_k["outflow"]["xmax"] == pytest.approx(0.01 * (2 * 2 + 1), rel=2e-3)
    assert by_hot["patches"]["stove"] == pytest.approx(-0.01 * 2, rel=2e-3)
    *inside, outside = by_hot["probes"]["line"]
    assert (inside, outside) == (pytest.approx([0.75, 0.5], rel=2e-3), None)


def test_a_term_that_is_zero_has_a_derivative():
    """The skin grows by `rough` times the rate, and so adds this to the drawdown."""
    case = {
        "constants": {"k": 20, "rough": 0},
        "reservoir": reservoir(500),
        "well": [vertical_well(rate=100, non_darcy="rough")],
        "time": {"end": 1, "outputs": 1},
        "adapt": {"tolerance": 0.03},
    }
    found = anisotet.solve(case, sensitivities="rough").summary["sensitivities"]["rough"]
    exact = -(100**2) / (2 * math.pi * DARCY * 20 * 20)
    assert found["wells"]["W"]["pressure"] == pytest.approx(exact, rel=0.01)


def test_a_place_far_from_the_origin_gets_a_step_of_its_own():
    box = {"min": [6e6, 0, 0], "max": ["east", 1, 1], "cells": 2}
    case = ROD | {"mesh": {"box": box}, "constants": {"k": 1, "east": 6e6 + 2}}
    found = anisotet.solve(case, sensitivities="east").summary["sensitivities"]["east"]
    assert found["outflow"]["xmax"] == pytest.approx(-1 / 4, rel=0.01)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({}, 'the constant "a" changes no rate'),
        (
            {"material": [{"diffusion": "x < a ? 1 : k"}]},
            "wrong for any constant that moves a jump",
        ),
    ],
)
def test_a_derivative_that_cannot_be_trusted_gets_a_warning(more, words):
    with pytest.warns(anisotet.AnisotetWarning) as told:
        anisotet.solve(ROD | {"constants": {"k": 2, "a": 0.4}} | more, sensitivities="a")
    assert any(words in str(warning.message) for warning in told)


@pytest.mark.parametrize(
    ("name", "words"), [("kk", 'no constant "kk"'), ("wave", "constants.wave")]
)
def test_only_a_constant_that_is_a_number_is_varied(name, words):
    with pytest.raises(anisotet.InputError, match=words):
        anisotet.solve(ROD | {"constants": {"k": 2, "wave": "sin(x)"}}, sensitivities=name)


@quietly
@pytest.mark.parametrize(
    ("result", "coefficient", "shape", "more"),
    [
        ("outflow.xmax", "diffusion", (), {}),
        ("probes.P", "diffusion", (3,), {}),
        ("probes.P", "reaction", (), {}),
        ("outflow.xmin", "diffusion", (), {"source": "-3*u^3"}),
    ],
)
def test_a_gradient_passes_a_taylor_test(result, coefficient, shape, more):
    case = derivatives.cube_of_cells(4) | {"solver": {"order": 2}}
    values = np.random.default_rng(3).lognormal(sigma=0.5, size=(6 * 4**3, *shape))
    case["material"] = [{"diffusion": 1, coefficient: values} | more]
    first, second, third = derivatives.taylor_remainders(case, result, coefficient)
    assert (first / second, second / third) == pytest.approx((4, 4), abs=0.3)


@quietly
def test_a_gradient_with_a_velocity_is_that_of_the_exact_solution():
    """With u' = u'' + f and both ends fixed, a unit of f adds x - (e^x - 1) / (e - 1)."""
    case = derivatives.cube_of_cells(4) | {"solver": {"order": 2}}
    case["material"] = [{"diffusion": 1, "velocity": [1, 0, 0]}]
    exact = 0.3 - math.expm1(0.3) / math.expm1(1)
    assert anisotet.solve(case).gradient("probes.P", "source").sum() == pytest.approx(exact, 0.01)


@quietly
def test_a_gradient_is_for_the_given_cells_however_the_mesh_is_adapted():
    """In uniform rock, each cell adds its volume times the square of the slope."""
    case = derivatives.cube_of_cells(6)
    case |= {"material": [{"diffusion": np.ones(6**4)}], "adapt": {"elements": 200}}
    case["probe"] = [{"name": "two", "at": [[0.2, 0.5, 0.5], [0.7, 0.5, 0.5]]}]
    solution = anisotet.solve(case)
    assert len(solution.mesh.tets) < 600
    assert solution.gradient("outflow.xmax", "diffusion") == pytest.approx(6.0**-4, rel=1e-6)
    by_source = solution.gradient("probes.two", "source", [1, -2]).sum()
    assert by_source == pytest.approx(0.2 * 0.8 / 2 - 0.7 * 0.3, rel=0.15)
    with pytest.raises(anisotet.InputError, match="give as many weights"):
        solution.gradient("probes.two", "source")
    with pytest.raises(anisotet.InputError, match='did you mean "outflow.xmax"'):
        solution.gradient("outflow.xmaxx", "source")
