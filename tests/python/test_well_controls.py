"""Limits, roles, late wells, slug tests and skins that grow with the rate."""

import math

import numpy as np
import pytest
from reservoirs import (
    DARCY,
    GAS,
    bessel_k,
    block,
    box_resistance,
    solved,
    sound,
    stehfest,
    vertical,
)

import anisotet

# Of the block, in m3 for each bar.
CAPACITY = 8
SIDES = [{"on": ["xmin", "xmax", "ymin", "ymax"], "pressure": 200}]
# From those sides, by the conformal radius of a square.
RESISTANCE = math.log(0.53935 * 200 / 0.1) / (2 * math.pi * DARCY * 200)
BOTH_WAYS = pytest.mark.parametrize("more", [{}, {"time": {"longest_step": 1e9}}])


@BOTH_WAYS
@pytest.mark.parametrize("sign", [1, -1])
def test_a_well_meets_its_limit_at_the_right_moment(sign, more):
    limit = {"lowest_pressure": 150} if sign > 0 else {"highest_pressure": 250}
    solution = sound(block(), [vertical(rate=10 * sign, **limit)], 50, tolerance=0.03, **more)
    well = solution.summary["wells"]["W"]
    moment = (50 - 10 * box_resistance()) * CAPACITY / 10
    assert well["switches"] == pytest.approx([moment], rel=0.02 if more else 0.003)
    assert well["pressure"] == 200 - 50 * sign
    assert np.abs(solution.history["wells.W.pressure"] - 200).max() <= 50
    # The flow then decays as that of a tank, to within its slight change of shape.
    left = 10 * box_resistance() * math.exp((moment - 50) / (CAPACITY * box_resistance()))
    error = solution.summary["accuracy"]["cumulative"]["W"]
    assert abs(sign * well["cumulative"] - CAPACITY * (50 - left)) <= error + 0.02 * CAPACITY * left


def test_a_well_returns_to_its_rate_when_an_injector_starts():
    wells = [vertical(rate=10, lowest_pressure=150), vertical(30, 30, "I", rate=-40, start=50)]
    well = sound(block(), wells, 60, [50]).summary["wells"]["W"]
    assert len(well["switches"]) == 2
    assert 50 < well["switches"][1] < 53
    assert well["rate"] == 10


CHOKED = [{"from": 0, "pressure": 100}, {"from": 10, "pressure": 180}]


@BOTH_WAYS
def test_a_producer_is_shut_rather_than_flow_back(more):
    well = vertical(schedule=CHOKED, role="producer")
    solution = sound(block(), [well], 20, [10], tolerance=0.03, **more)
    before, after = (moment["wells"]["W"] for moment in solution.summary["history"])
    assert solution.history["wells.W.rate"].min() == 0
    assert after["cumulative"] == pytest.approx(before["cumulative"], rel=1e-12)
    assert after["pressure"] == pytest.approx(200 - before["cumulative"] / CAPACITY, abs=0.05)


def test_a_well_without_a_role_is_warned_of():
    with pytest.warns(anisotet.AnisotetWarning, match='flows the other way.*role = "producer"'):
        solved(block(), [vertical(schedule=CHOKED)], 20, tolerance=0.05)


def test_a_well_is_shut_at_its_lowest_rate():
    summary = sound(block(), [vertical(pressure=100, lowest_rate=20)], 30).summary
    well = summary["wells"]["W"]
    assert well["rate"] == 0
    assert well["pressure"] == pytest.approx(100 + 20 * box_resistance(), abs=0.2)
    exact = CAPACITY * (100 - 20 * box_resistance())
    assert abs(well["cumulative"] - exact) <= summary["accuracy"]["cumulative"]["W"] + 1


@pytest.mark.parametrize("control", [{"rate": 500, "lowest_pressure": 150}, {"pressure": 150}])
@pytest.mark.parametrize("in_time", [{}, {"end": 20}])
def test_a_skin_grows_with_the_rate(control, in_time):
    well = vertical(non_darcy=0.1, **control)
    summary = sound(block(), [well], boundary=SIDES, **in_time).summary
    square = 0.1 / (2 * math.pi * DARCY * 200)
    exact = (math.sqrt(RESISTANCE**2 + 200 * square) - RESISTANCE) / (2 * square)
    assert abs(summary["wells"]["W"]["rate"] - exact) <= summary["accuracy"]["wells"]["W"]
    assert summary["wells"]["W"]["pressure"] == pytest.approx(150, abs=0.01)


def test_a_steady_producer_that_would_inject_is_shut():
    summary = solved(block(), [vertical(pressure=250, role="producer")], boundary=SIDES).summary
    assert summary["wells"]["W"]["rate"] == pytest.approx(0, abs=1e-9)
    assert summary["wells"]["W"]["pressure"] == pytest.approx(200)


@BOTH_WAYS
@pytest.mark.parametrize("width", [{}, {"width": 2}])
def test_a_later_well_and_its_stages_do_not_exist_before(width, more):
    child = {"name": "C", "path": [[20, 130, 5], [180, 130, 5]], "radius": 0.1, "pressure": 120}
    stages = {"well": "C", "stages": [60], "half_length": 60, "height": 10, "conductivity": 1e5}
    wells = [vertical(rate=10), child | {"start": 10, "completion": "cased"}]
    summary = sound(block(), wells, 11, [10], 0.05, fracture=[stages | width], **more).summary
    before, after = summary["history"]
    exact = 200 - 10 * (10 / CAPACITY + box_resistance())
    assert abs(before["wells"]["W"]["pressure"] - exact) <= before["accuracy"]["wells"]["W"]
    assert before["wells"]["C"]["cumulative"] == 0
    assert after["wells"]["C"]["cumulative"] > 300


@BOTH_WAYS
def test_a_slug_follows_cooper_bredehoeft_and_papadopulos(more):
    well = vertical(500, 500, rate=0, wellbore_storage=0.3, initial_pressure=201)
    summary = sound(block((1000, 1000, 10)), [well], 0.3, [0.1], 0.02, **more).summary

    def head(s):
        x = 0.1 * math.sqrt(s * 2e-5 / (DARCY * 20))
        return 1 / (s + 2 * math.pi * DARCY * 200 * x * bessel_k(1, x) / (0.3 * bessel_k(0, x)))

    for moment in summary["history"]:
        error = 200 + stehfest(head, moment["time"], 10) - moment["wells"]["W"]["pressure"]
        assert abs(error) <= moment["accuracy"]["wells"]["W"]


@pytest.mark.parametrize(
    ("well", "cause"),
    [
        ({"rate": -1, "role": "producer"}, "flows the other way"),
        ({"rate": 1, "lowest_pressure": 9, "highest_pressure": 8}, "above its highest"),
        ({"rate": 0, "initial_pressure": 9}, "wellbore_storage"),
        ({"rate": 1, "non_darcy": 1, "completion": "cased"}, "open hole"),
        ({"rate": 1, "start": "2024-01-01"}, "time.start"),
    ],
)
def test_a_control_that_makes_no_sense_is_refused(well, cause):
    with pytest.raises(anisotet.InputError, match=cause):
        solved(block(), [vertical(**well)], 1)


def test_wells_follow_one_spreadsheet_with_dates_and_units(tmp_path):
    rows = ["Date;Well;Rate (bbl/d)", "28.02.2024;W;62,8981", "01.03.2024;V;125,796"]
    (tmp_path / "rates.csv").write_text("\n".join([*rows, "02.03.2024;W;0"]))
    file = str(tmp_path / "rates.csv")
    wells = [vertical(schedule=file), vertical(40, 40, "V", schedule=file)]
    summary = sound(block(), wells, "2024-03-05", tolerance=0.05).summary
    # That February has 29 days.
    assert summary["time"] == 6
    assert summary["history"][0]["date"] == "2024-03-05"
    totals = [summary["wells"][name]["cumulative"] for name in "WV"]
    assert totals == pytest.approx([30, 80], rel=1e-5)


def test_the_report_has_what_an_engineer_looks_for(tmp_path):
    well = vertical(schedule=[{"from": 0, "rate": 5e4}, {"from": 10, "rate": 0}])
    case = {"reservoir": block(), "fluid": GAS, "well": [well], "time": {"end": 20, "outputs": 1}}
    anisotet.solve(case | {"adapt": {"tolerance": 0.05}}, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8").lower()
    for words in (
        *("in place", "recovery factor", "average pressure", "rate against cumulative"),
        *("√time", "horner plot", "pseudo-pressure change", "pressure (bar)"),
    ):
        assert words in page
