"""Gas, rock laws and well controls under mpirun, against exact solutions."""

import pytest
import tomli_w
from reservoirs import DARCY, block, box_resistance, expansion, ideal_gas, vertical
from test_production import ENDS, ROD, potential
from test_ranks import on, pytestmark, summary_in  # noqa: F401


@pytest.fixture
def solve_on(on, tmp_path):  # noqa: F811
    def solve(ranks, **case):
        (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
        on(ranks, "solve", "case.toml", "--out", "out")
        summary = summary_in(tmp_path / "out")
        assert summary["accuracy"]["met"]
        assert summary["bounds"]["violation"] == 0
        assert abs(summary["mass_balance"]) < 1e-9
        return summary

    return solve


def test_a_tank_of_gas_is_drained_to_its_limit(solve_on, tmp_path):
    summary = solve_on(
        2,
        reservoir=block(permeability=5e3, compressibility=0),
        fluid=ideal_gas(tmp_path),
        well=[vertical(rate=2e5, lowest_pressure=100, role="producer")],
        time={"end": 50, "outputs": [20]},
        adapt={"tolerance": 0.03},
    )
    assert summary["wells"]["W"]["cumulative"] == pytest.approx(8e4 * expansion(100), rel=1e-3)
    assert summary["wells"]["W"]["switches"] == pytest.approx([0.4 * expansion(100)], rel=2e-3)


def test_a_late_well_and_its_stage_leave_the_first_alone(solve_on):
    child = {"name": "C", "path": [[20, 130, 5], [180, 130, 5]], "radius": 0.1, "pressure": 120}
    stage = {"well": "C", "stages": [60], "half_length": 60, "height": 10, "conductivity": 1e5}
    blocks = {"porosity": 0.1, "permeability": 10, "spacing": 1}
    before, after = solve_on(
        3,
        reservoir=block(porosity=0.1, dual_porosity=blocks),
        well=[vertical(rate=10), child | {"start": 10, "completion": "cased"}],
        fracture=[stage],
        time={"end": 11, "outputs": [10]},
        adapt={"tolerance": 0.05},
    )["history"]
    exact = 200 - 10 * (10 / 8 + box_resistance())
    assert abs(before["wells"]["W"]["pressure"] - exact) <= before["accuracy"]["wells"]["W"]
    assert after["wells"]["C"]["cumulative"] > 300


@pytest.mark.parametrize("more", [{}, {"time": {"end": 30, "outputs": 1}}])
def test_a_fracture_closes_beside_rock_that_does_not(more, solve_on):
    top = [[0, 0, 7], [100, 0, 7], [100, 10, 7], [0, 10, 7]]
    summary = solve_on(
        2,
        reservoir=block(ROD, permeability=[20, 20, 0]),
        fracture=[{"polygon": top, "conductivity": 300, "permeability_modulus": 0.005}],
        boundary=ENDS,
        **more,
    )
    rate = 200 * 150 + 300 * (potential(0.005, 200) - potential(0.005, 50))
    assert summary["outflow"]["xmax"] == pytest.approx(DARCY * rate / 10, rel=3e-3)
