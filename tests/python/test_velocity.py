"""A given velocity, against exact solutions in a slab."""

import math

import numpy as np
import pytest
from test_nonlinear import assert_rate, slab

import anisotet


@pytest.mark.parametrize("peclet", [3, 1e4])
def test_a_layer_at_the_outlet_is_resolved_within_the_bounds(peclet):
    ends = [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 2}]
    probe = [{"name": "p", "at": [1 - 1 / peclet, 0.5, 0.5]}]
    material = {"diffusion": 1 / peclet, "velocity": [1, 0, 0]}
    solution = anisotet.solve(slab(material, ends, 0.01, probe=probe))
    tail = math.exp(-peclet)
    error = abs(solution.probes["p"].u[0] - 1 - (math.exp(-1) - tail) / (1 - tail))
    assert error <= solution.summary["accuracy"]["probes"]["p"]
    assert_rate(solution.summary, "xmax", 1 - tail / (1 - tail))
    assert (solution.summary["bounds"]["lower"], solution.summary["bounds"]["upper"]) == (1, 2)


def test_a_face_with_no_condition_lets_out_what_is_carried():
    material = {"diffusion": 0.1, "velocity": [1, 0, 0], "reaction": 2}
    summary = anisotet.solve(slab(material, [{"on": "xmin", "value": 1}])).summary
    slow, fast = (5 + sign * math.sqrt(45) for sign in (-1, 1))
    exact = (fast - slow) / (fast * math.exp(-slow) - slow * math.exp(-fast))
    assert_rate(summary, "xmax", exact)


def test_a_velocity_may_be_a_field_on_a_mesh_without_tags():
    box = anisotet.solve(slab({"diffusion": 1}, tolerance=None)).mesh
    x, y, z = box.points.T
    case = {
        "mesh": anisotet.Mesh(box.points, box.tets),
        "material": [{"diffusion": 0.1, "velocity": np.c_[1 + y, 0 * x, 0 * z]}],
        "boundary": [{"where": "x <= 0", "value": 2, "name": "in"}],
    }
    summary = anisotet.solve(case).summary
    assert summary["patches"]["in"] == pytest.approx(-3)
    assert (summary["u_min"], summary["u_max"]) == pytest.approx((2, 2))
    assert abs(summary["mass_balance"]) < 1e-12


@pytest.mark.parametrize(("speed", "lower", "upper"), [("1 + x", 0, 1), ("2 - x", 1, None)])
def test_a_velocity_with_a_divergence_moves_the_bounds(speed, lower, upper):
    material = {"diffusion": 1e-4, "velocity": [speed, 0, 0]}
    solution = anisotet.solve(slab(material, [{"on": "xmin", "value": 1}], 0.01))
    bounds = solution.summary["bounds"]
    assert (bounds["lower"], bounds["upper"]) == (lower, upper)
    assert solution.at([0.5, 0.5, 0.5]) == pytest.approx((1 if upper else 2) / 1.5, rel=0.01)


def test_a_front_of_solute_follows_ogata_and_banks():
    time = {"end": 0.4, "initial": 0, "outputs": 1}
    material = {"diffusion": 0.01, "velocity": [1, 0, 0]}
    probe = [{"name": "p", "at": [0.45, 0.5, 0.5]}]
    case = slab(material, [{"on": "xmin", "value": 1}], 0.03, time=time, probe=probe)
    solution = anisotet.solve(case)
    width = 2 * math.sqrt(0.004)
    exact = (math.erfc(0.05 / width) + math.exp(45) * math.erfc(0.85 / width)) / 2
    assert abs(solution.probes["p"].u[0] - exact) <= solution.summary["accuracy"]["probes"]["p"]
    assert solution.summary["accuracy"]["met"]
    assert solution.summary["bounds"]["violation"] == 0
    assert np.abs(solution.history["mass_balance"]).max() < 1e-9
