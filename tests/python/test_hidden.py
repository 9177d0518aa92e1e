"""What lies between the points of quadrature is found, or the tolerance is not met."""

import math

import pytest

import anisotet

# By reciprocity, a share 1 - x of what enters at x leaves through xmin.
ENDS = {"on": ["xmin", "xmax"], "value": 0}
SPOT = "exp(-((x - 0.3)^2 + (y - 0.43)^2 + (z - 0.57)^2)/1e-6)/(pi^1.5*1e-9)"


def steady(source=0, heater=None, **adapt):
    return anisotet.solve(
        {
            "mesh": {"box": {"cells": 5}},
            "material": [{"diffusion": 1, "source": source}],
            "boundary": [ENDS, *([{"on": "zmax"} | heater] if heater else [])],
            "adapt": {"tolerance": 0.01} | adapt,
        }
    ).summary


def sealed_bar(source):
    solution = anisotet.solve(
        {
            "mesh": {"box": {"max": [1, 0.3, 0.3], "cells": [4, 1, 1]}},
            "material": [{"diffusion": 1, "source": source}],
            "time": {"end": 4, "outputs": 1, "initial": 0},
            "probe": [{"name": "p", "at": [0.5, 0.1, 0.1]}],
        }
    )
    return solution.probes["p"].u[0], solution.summary["accuracy"]


@pytest.mark.parametrize(
    ("given", "rate"),
    [
        ({"source": f"1 + {SPOT}"}, 1.2),
        ({"source": "1 + exp(-((x - 0.3)/1e-3)^2)/(1e-3*sqrt(pi))"}, 1.2),
        ({"source": "1 + exp(-z/1e-4)/1e-4"}, 1),
        ({"heater": {"inflow": "1 + exp(-y/1e-4)/1e-4"}}, 1),
        ({"heater": {"where": "hypot(x - 0.3, y - 0.43) < 0.02", "inflow": "2500/pi"}}, 0.7),
        ({"heater": {"inflow": "1 + exp(-((x - 0.3)^2 + (y - 0.4)^2)/4e-6)/(4e-6*pi)"}}, 1.2),
    ],
    ids=["spot", "sheet", "skin", "rim", "disc", "beam"],
)
def test_what_is_far_narrower_than_the_elements_is_found(given, rate):
    summary = steady(**given)
    assert summary["accuracy"]["met"]
    assert abs(summary["outflow"]["xmin"] - rate) < summary["accuracy"]["outflow"]["xmin"]


@pytest.mark.filterwarnings("ignore:the tolerance", "ignore:.*may be off")
def test_a_peak_that_cannot_be_resolved_is_named_with_its_place():
    with pytest.warns(anisotet.AnisotetWarning, match=r"source.*peak.*\(0\.(3|29)\d*, 0\.4[23]"):
        accuracy = steady(f"1 + {SPOT}", metric="none")["accuracy"]
    assert accuracy["met"] is False
    assert accuracy["outflow"]["xmin"] > 0.7


@pytest.mark.parametrize(
    ("source", "integral"),
    [
        ("1 + exp(-((t - 1.437)/0.002)^2)/(0.002*sqrt(pi))", 5),
        ("1/sqrt(t)", 4),
        ("t > 1.3 + 0*x and t < 1.31 + 0.01*x ? 1 : 0", 0.015),
    ],
    ids=["pulse", "pole", "window"],
)
def test_what_is_far_briefer_than_the_steps_is_found(source, integral):
    value, accuracy = sealed_bar(source)
    assert accuracy["met"]
    assert abs(value - integral) < accuracy["probes"]["p"]


@pytest.mark.filterwarnings("ignore:the tolerance")
def test_a_pole_with_no_integral_is_not_met():
    with pytest.warns(anisotet.AnisotetWarning, match="grows so fast towards t = 0"):
        assert sealed_bar("1/t")[1]["met"] is False


@pytest.mark.filterwarnings("ignore:.*may be off")
def test_conductors_that_touch_along_an_edge_state_their_error():
    """A checkerboard conducts as the geometric mean (Keller, 1964)."""
    with pytest.warns(anisotet.AnisotetWarning, match="touch along a line"):
        summary = anisotet.solve(
            {
                "mesh": {"box": {"max": [2, 2, 1], "cells": [4, 4, 1]}},
                "material": [{"diffusion": 1}, {"where": "(x < 1) == (y < 1)", "diffusion": 1e4}],
                "boundary": [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}],
                "adapt": {"tolerance": 0.01, "most_elements": 5000},
            }
        ).summary
    accuracy = summary["accuracy"]
    assert abs(summary["outflow"]["xmax"] - math.sqrt(1e4)) < accuracy["outflow"]["xmax"]
    assert accuracy["bracket"]["lower"] < 100 < accuracy["bracket"]["upper"]
