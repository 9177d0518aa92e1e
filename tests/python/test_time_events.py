"""Pulses, windows and storage in time, each against what the data add up to."""

import math

import numpy as np
import pytest

import anisotet

# A sealed bar of volume 1 on a mesh that is kept, so that u is the integral of the source.
BAR = {
    "mesh": {"box": {"min": [0, 0, 0], "max": [4, 0.5, 0.5], "cells": [4, 1, 1]}},
    "material": [{"diffusion": 1}],
    "adapt": {"metric": "none", "tolerance": 0.01},
    "time": {"end": 60, "outputs": 1, "initial": 0},
    "probe": [{"name": "p", "at": [1, 0.2, 0.2]}],
}
ROOT_PI = math.sqrt(math.pi)


def solve(*overrides):
    return anisotet.solve(BAR, overrides=overrides)


@pytest.mark.parametrize(
    ("source", "more", "total"),
    [
        ("exp(-(t - 30)^2)", "time.outputs=10", ROOT_PI),
        ("exp(-((t - 31.7)/0.001)^2)", "time.initial=0", ROOT_PI / 1000),
        ("-exp(-((t - 2)/0.2)^2)", "time.end=1000", -ROOT_PI / 5),
        ("exp(-t)", "time.end=1e4", 1),
        ("exp(-t)", "time.end=100", 1),
        ("t > 7 ? exp(1e3*(7 - t)) : 0", "time.outputs=3", 1e-3),
        ("abs(t - 3.3) < 1e-6 ? 5e5 : 0", "time.end=10", 1),
        ("(t - 3.3)^2 < 1e-12 ? 5e5 : 0", "time.end=10", 1),
    ],
)
def test_a_pulse_is_found_and_its_tail_costs_few_steps(source, more, total):
    summary = solve(f'material.source="{source}"', more).summary
    assert summary["accuracy"]["met"]
    assert summary["content"] == pytest.approx(total, rel=0.002)
    assert summary["steps"]["taken"] < 100


def test_a_beam_that_starts_far_off_the_part():
    beam = 'boundary=[{on = "zmax", inflow = "exp(-(x + 28 - t)^2)"}]'
    summary = solve(beam, "mesh.box.cells=[16, 1, 1]").summary
    assert summary["content"] == pytest.approx(2 * ROOT_PI, rel=0.002)
    assert summary["steps"]["taken"] < 100


def test_a_power_of_t_is_no_tail():
    history = solve('material.source="t^3"', "time.outputs=[0.006]").summary["history"]
    assert history[0]["content"] == pytest.approx(0.006**4 / 4, rel=0.01, abs=0)


@pytest.mark.parametrize("size", [1e-155, 1e-161, 1e-290])
def test_a_tiny_steady_load_is_solved_and_not_vouched_for(size):
    case = {key: BAR[key] for key in ("mesh", "probe")} | {
        "material": [{"diffusion": 1, "source": f"{size}*x"}],
        "boundary": [{"on": ["xmin", "xmax"], "value": 0}],
        "adapt": {"tolerance": 0.01},
    }
    with pytest.warns(anisotet.AnisotetWarning, match="too small"):
        solution = anisotet.solve(case)
    assert solution.probes["p"].u[0] / size == pytest.approx(15 / 6, rel=0.01)
    assert not solution.summary["accuracy"]["met"]


def test_endless_changes_are_refused():
    with pytest.raises(anisotet.InputError, match=r"material\[0\].source.*switches more than"):
        solve('material.source="mod(t, 1e-9) < 5e-10"')


def test_the_first_content_has_the_first_storage():
    summary = solve('material.storage="1 + t"', "time.initial=2").summary
    assert summary["initial_content"] == pytest.approx(2, rel=1e-9)
    assert summary["content"] == pytest.approx(2 * 61, rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*(may be off|asked for)")
def test_a_storage_that_the_meshes_disagree_on_is_told_and_counted():
    with pytest.warns(anisotet.AnisotetWarning, match="their whole storage"):
        solution = solve(
            'material.storage="hypot(x - 3, y) < 0.3 ? 100 : 1"',
            'boundary=[{on = "xmin", inflow = 1}]',
            "adapt={elements = 400, metric = 'adap'}",
            "time.outputs=[0.01]",
        )
    summary = solution.summary
    assert summary["accuracy"]["worst"] > summary["storage_drift"] > 0.001
    assert np.abs(solution.history["mass_balance"]).max() < 1e-12


def test_the_remesher_is_heard_in_time():
    with pytest.warns(anisotet.AnisotetWarning, match="not the 50 asked for: hmax"):
        solve("material.source=1", "adapt={elements = 50, hmax = 0.3}")
