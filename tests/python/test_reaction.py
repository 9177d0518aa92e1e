"""s du/dt - div(D grad u) + c u = f, against its exact solutions in a slab."""

import math

import pytest

import anisotet

SLAB = {"mesh": {"box": {"cells": [2, 1, 1]}}, "boundary": [{"on": "xmin", "value": 1}]}


@pytest.mark.parametrize("reaction", [4, 1e6])
def test_a_layer_takes_up_its_exact_flow_within_the_bounds(reaction):
    case = SLAB | {"material": [{"diffusion": 1, "reaction": reaction}]}
    summary = anisotet.solve(case, overrides="adapt.tolerance=0.002").summary
    exact = math.sqrt(reaction) * math.tanh(math.sqrt(reaction))
    error = abs(summary["outflow"]["xmin"] + exact)
    assert error <= summary["accuracy"]["outflow"]["xmin"] <= 0.002 * exact
    assert (summary["bounds"]["lower"], summary["bounds"]["upper"]) == (0, 1)
    assert summary["bounds"]["violation"] == 0


def test_a_source_and_a_reaction_fix_the_level_and_bound_it():
    material = {"diffusion": 1, "reaction": "2 + x", "source": "6 + 3*x"}
    summary = anisotet.solve({"mesh": SLAB["mesh"], "material": [material]}).summary
    assert (summary["u_min"], summary["u_max"]) == pytest.approx((3, 3))
    assert summary["bounds"]["upper"] == pytest.approx(3)
    assert summary["warnings"] == []


def test_a_sealed_body_decays_and_balances():
    case = {"mesh": SLAB["mesh"], "material": [{"diffusion": 1, "reaction": 6, "storage": 2}]}
    summary = anisotet.solve(case | {"time": {"end": 1, "initial": 1}}).summary
    assert summary["content"] == pytest.approx(2 * math.exp(-3), rel=0.01)
    assert abs(summary["mass_balance"]) < 1e-12


def test_a_negative_reaction_is_refused():
    with pytest.raises(anisotet.InputError, match=r"material\[0\].reaction.*give zero or more"):
        anisotet.solve(SLAB | {"material": [{"diffusion": 1, "reaction": "x - 0.5"}]})
