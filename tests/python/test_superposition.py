"""Wells whose schedules are solved as sums of step responses."""

import json
import math

import numpy as np
import pytest
import tomllib
from test_resume import Cut, stop_after
from test_time import assert_sound

import anisotet
from time_answers import DARCY, exponential_integral, layer

DAYS = 60
RATES = np.random.default_rng(5).uniform([20, -30], [60, 30], (DAYS, 2)).round(1)


def two_wells():
    """A second well, 30 m from the first, injects on some days."""
    case = tomllib.loads(layer(6000, "10", "rate = 1", [0.5, 20, 20.25, DAYS]))
    (first,) = case["well"]
    del first["rate"]
    case["well"].append(first | {"name": "V", "from": [30, 0, 0], "to": [30, 0, 10]})
    for well, rates in zip(case["well"], RATES.T, strict=True):
        well["schedule"] = [{"from": day, "rate": float(rate)} for day, rate in enumerate(rates)]
    case["time"]["earliest"] = 0.05
    return case


def by_theis(well, time):
    mobility, drop = 10 * DARCY, 0
    for day, jumps in enumerate(np.diff(RATES, axis=0, prepend=0)[: math.ceil(time)]):
        own, other = (
            exponential_integral(distance**2 * 2e-5 / (4 * mobility * (time - day)))
            for distance in (0.1, 30)
        )
        drop += jumps[well] * (own + 2 * 2) + jumps[1 - well] * other
    return 300 - drop / (4 * math.pi * mobility * 10)


def assert_is_theiss(solution):
    summary = solution.summary
    assert [item["time"] for item in summary["history"]] == [0.5, 20, 20.25, DAYS]
    for item in summary["history"]:
        for well, name in enumerate("WV"):
            error = item["wells"][name]["pressure"] - by_theis(well, item["time"])
            assert abs(error) < item["accuracy"]["wells"][name]
    assert summary["accuracy"]["met"]
    assert summary["wells"]["V"]["cumulative"] == pytest.approx(RATES[:, 1].sum(), rel=1e-11)
    assert (np.diff(solution.history["time"]) > 0).all()
    assert_sound(solution, summary["bounds"]["lower"], summary["bounds"]["upper"])


def test_two_wells_with_daily_rates_on_one_mesh():
    solution = anisotet.solve(two_wells())
    assert_is_theiss(solution)
    assert len(set(solution.history["elements"])) == 1
    assert set(range(1, DAYS + 1)) <= set(solution.history["time"])
    assert len(solution.history["time"]) < 3 * DAYS


def test_such_a_run_goes_on_after_a_stop(tmp_path):
    with pytest.raises(Cut):
        anisotet.solve(
            two_wells(), out=tmp_path, progress=stop_after(tmp_path / "solution-0002.vtu")
        )
    first = (tmp_path / "solution-0001.vtu").read_bytes()
    assert_is_theiss(anisotet.solve(two_wells(), out=tmp_path, resume=tmp_path))
    assert (tmp_path / "solution-0001.vtu").read_bytes() == first


def test_it_goes_on_after_it_has_raised_its_order(tmp_path):
    case = tomllib.loads(layer(6000, "10", "rate = 1", [0.5, 2, 9]))
    options = {"out": tmp_path, "overrides": "adapt.tolerance=0.0015"}
    with pytest.raises(Cut):
        anisotet.solve(case, progress=stop_after(tmp_path / "solution-0002.vtu"), **options)
    assert json.loads((tmp_path / "summary.json").read_text())["order"] > 2
    assert anisotet.solve(case, resume=tmp_path, **options).summary["accuracy"]["met"]


@pytest.mark.parametrize("later_rate", [0, -5])
def test_each_side_of_a_sealing_fault_keeps_its_own_content_and_bounds(later_rate):
    case = tomllib.loads(layer(200, "2000", "rate = 20", [0.5, 2, 9]))
    fault = [[50, -200, 0], [50, 200, 0], [50, 200, 10], [50, -200, 10]]
    case["fracture"] = [{"polygon": fault, "barrier": True}]
    beyond = {"name": "V", "from": [120, 0, 0], "to": [120, 0, 10], "model": "line", "radius": 0.1}
    schedule = [{"from": 1, "rate": later_rate}, {"from": 2, "rate": 0}]
    case["well"].append(beyond | {"schedule": schedule})
    solution = anisotet.solve(case, overrides="adapt.tolerance=0.05")
    # That side holds 12 m3 a bar, and has long come to rest.
    pressure = solution.summary["wells"]["V"]["pressure"]
    assert pressure == pytest.approx(300 - later_rate / 12, abs=1e-5)
    assert solution.summary["bounds"]["violation"] == 0


@pytest.mark.parametrize("order", [1, 2, 3])
def test_pressures_on_a_fracture_that_cuts_the_box_give_linear_flow(order):
    """An aquifer at one end has a pressure of its own, so that not all data change together."""
    case = tomllib.loads("""
        [reservoir]
        units = "SI"
        box = { min = [0, 0, 0], max = [40, 2, 2] }
        permeability = 1
        viscosity = 1
        porosity = 1
        compressibility = 1
        initial_pressure = 10
        [[boundary]]
        on = "xmax"
        pressure = 12
        [[well]]
        name = "W"
        from = [15, 1, 0]
        to = [15, 1, 2]
        model = "line"
        radius = 0.01
        schedule = [{ from = 0, pressure = 4 }, { from = 1, pressure = 6 }]
        [[fracture]]
        polygon = [[15, 0, 0], [15, 2, 0], [15, 2, 2], [15, 0, 2]]
        conductivity = 1e7
        [time]
        end = 4
        outputs = [0.2, 1, 1.5, 4]
        earliest = 0.2
    """)
    solution = anisotet.solve(case, overrides=[f"solver.order={order}", "adapt.tolerance=0.05"])

    def total(t):
        return 8 * math.sqrt(max(t, 0) / math.pi)

    def rate(t):
        return total(t) / (2 * t) if t > 0 else 0

    for item in solution.summary["history"]:
        t, well, stated = item["time"], item["wells"]["W"], item["accuracy"]
        assert abs(well["rate"] - 2 * (6 * rate(t) - 2 * rate(t - 1))) < stated["wells"]["W"]
        assert abs(item["outflow"]["xmax"] + 2 * rate(t)) < stated["outflow"]["xmax"]
        assert well["cumulative"] == pytest.approx(2 * (6 * total(t) - 2 * total(t - 1)), rel=0.05)
    assert solution.summary["accuracy"]["met"]
    assert_sound(solution, 4, 12)
