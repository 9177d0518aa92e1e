"""Gas, rock that responds to the pressure, gravity and symmetry, against exact solutions."""

import math

import numpy as np
import pytest
from reservoirs import (
    DARCY,
    GAS,
    WEIGHT,
    bessel_k,
    block,
    box_resistance,
    expansion,
    ideal_gas,
    solved,
    sound,
    stehfest,
    vertical,
)

import anisotet

ENDS = [{"on": "xmin", "pressure": 200}, {"on": "xmax", "pressure": 50}]
ROD = (100, 10, 10)
STEPS_ON_MESH = {"time": {"longest_step": 1e9}}


def test_the_correlations_give_the_published_z_and_viscosity():
    # Over so small a drop, the flow is that of Z = 0.92115 and 0.022002 cP.
    rock = block(ROD, units="field", permeability=1, initial_pressure=3800)
    ends = [{"on": "xmin", "pressure": 3800.5}, {"on": "xmax", "pressure": 3799.5}]
    summary = sound(rock, fluid=GAS | {"temperature": 180}, boundary=ends).summary
    standard = 3800 / 14.696 * 519.67 / 639.67 / 0.92115
    assert summary["outflow"]["xmax"] == pytest.approx(6.32827e-6 * standard / 0.022002, rel=1e-4)
    assert summary["units"]["rate"] == "Mscf/day"


def test_an_ideal_gas_has_a_straight_square_of_the_pressure(tmp_path):
    probe = [{"name": "p", "at": [50, 5, 5]}]
    solution = sound(block(ROD), fluid=ideal_gas(tmp_path), boundary=ENDS, probe=probe)
    summary, middle = solution.summary, math.sqrt((200**2 + 50**2) / 2)
    rate = DARCY * 20 / 0.02 * expansion(1) * (200**2 - 50**2) / 2
    assert summary["outflow"]["xmax"] == pytest.approx(rate, rel=1e-6)
    assert solution.probes["p"].u[0] == pytest.approx(middle, rel=1e-6)
    assert solution.at([50, 5, 5]) == pytest.approx(middle, rel=1e-6)
    assert (solution.u.min(), solution.u.max()) == pytest.approx((50, 200))
    assert (summary["bounds"]["lower"], summary["u_max"]) == pytest.approx((50, 200))


def test_a_table_of_the_volume_factor_gives_the_same_gas(tmp_path):
    rows = "".join(f"{p * 100};{1 / expansion(p):.9f};0,02\n".replace(".", ",") for p in (10, 300))
    (tmp_path / "b.csv").write_text("p [kPa];Bg [m3/m3];mu [cP]\n" + rows)
    fluid = {"kind": "gas", "table": str(tmp_path / "b.csv")}
    rate = DARCY * 20 / 0.02 * expansion(1) * (200**2 - 50**2) / 2
    summary = sound(block(ROD), fluid=fluid, boundary=ENDS).summary
    assert summary["outflow"]["xmax"] == pytest.approx(rate, rel=1e-5)


def test_a_gas_beyond_its_correlations_gets_a_warning():
    ends = [{"on": "xmin", "pressure": 700}, ENDS[1]]
    with pytest.warns(anisotet.AnisotetWarning, match="reaches 700 bar, but the correlations"):
        solved(block(ROD), fluid=GAS, boundary=ends)
    with pytest.warns(anisotet.AnisotetWarning, match="temperature in °F of 68"):
        solved(block(ROD), fluid=GAS | {"temperature": 20}, boundary=ENDS)


@pytest.mark.parametrize("more", [{}, STEPS_ON_MESH])
def test_a_tank_of_gas_with_sorption_follows_its_material_balance(more, tmp_path):
    langmuir = {"volume": 3, "pressure": 40, "rock_density": 2.5}
    rock = block(permeability=5e3, compressibility=2e-4, langmuir=langmuir)
    well = vertical(rate=2e5, wellbore_storage=0.5)
    summary = sound(rock, [well], 50, fluid=ideal_gas(tmp_path), tolerance=0.02, **more).summary

    def held(p):
        in_rock = 0.2 * (1 + 2e-4 * (p - 200)) * expansion(p) + 7.5 * p / (p + 40)
        return 4e5 * in_rock + 0.5 * 200 * expansion(p)

    assert summary["in_place"] == pytest.approx(held(200), rel=1e-7)
    assert held(summary["average_pressure"]) == pytest.approx(held(200) - 1e7, rel=2e-4)
    assert summary["recovery_factor"] == pytest.approx(1e7 / held(200))


def potential(modulus, pressure):
    return math.exp(modulus * (pressure - 200)) / modulus


def test_rock_that_compacts_passes_the_integral_of_its_permeability():
    summary = sound(block(ROD, permeability_modulus=0.01), boundary=ENDS).summary
    rate = DARCY * 20 * (potential(0.01, 200) - potential(0.01, 50))
    assert summary["outflow"]["xmax"] == pytest.approx(rate, rel=1e-6)


@pytest.mark.parametrize("in_time", [{}, {"end": 30}, {"end": 30} | STEPS_ON_MESH])
def test_layers_and_a_fracture_each_have_their_own_modulus(in_time):
    # Sealed from each other by rock that passes nothing upwards, they flow side by side.
    rock = block(ROD, permeability=[20, 20, 0])
    layer = [{"z": [0, 4], "permeability": [50, 50, 0], "permeability_modulus": 0.01}]
    top = [[0, 0, 7], [100, 0, 7], [100, 10, 7], [0, 10, 7]]
    fracture = [{"polygon": top, "conductivity": 300, "permeability_modulus": 0.005}]
    summary = sound(rock, layer=layer, fracture=fracture, boundary=ENDS, **in_time).summary
    rate = 20 * 6 * 150 + sum(
        flow * (potential(modulus, 200) - potential(modulus, 50))
        for flow, modulus in ((200, 0.01), (300, 0.005))
    )
    assert summary["outflow"]["xmax"] == pytest.approx(DARCY * rate / 10, rel=3e-3)


@pytest.mark.parametrize("in_time", [{}, {"end": 100}])
def test_a_well_draws_through_the_modulus_of_its_own_rock(in_time):
    # A far corner without the modulus keeps the transform from taking it in.
    corner = [{"box": {"min": [0, 0, 0], "max": [3, 3, 10]}, "permeability": 20}]
    corner[0]["permeability_modulus"] = 0
    sides = [{"on": ["xmin", "xmax", "ymin", "ymax"], "pressure": 200}]
    rock = block(permeability_modulus=0.01)
    summary = sound(rock, [vertical(pressure=50)], zone=corner, boundary=sides, **in_time).summary
    # The conformal radius of a square is 0.53935 of its side.
    index = 2 * math.pi * DARCY * 200 / math.log(0.53935 * 200 / 0.1)
    exact = index * (potential(0.01, 200) - potential(0.01, 50))
    assert abs(summary["wells"]["W"]["rate"] - exact) <= summary["accuracy"]["wells"]["W"]


@pytest.mark.parametrize("shape", [{"shape_factor": 0.5}, {"spacing": 3}])
def test_dual_porosity_follows_its_solution_in_laplace_space(shape):
    blocks = {"porosity": 0.15, "permeability": 1e-3} | shape
    rock = block((4000, 4000, 10), porosity=0.01, dual_porosity=blocks)
    summary = sound(rock, [vertical(2000, 2000, rate=20)], 3, [0.01, 0.3]).summary

    def drawdown(s):
        slowness = s * 1.5e-5 / (DARCY * 1e-3)
        depth = 1.5 * math.sqrt(slowness)
        felt = math.tanh(depth) / depth if "spacing" in shape else 1 / (1 + slowness / 0.5)
        x = 0.1 * math.sqrt(s * (1e-6 + 1.5e-5 * felt) / (DARCY * 20))
        return 20 / (2 * math.pi * DARCY * 200) * bessel_k(0, x) / (s * x * bessel_k(1, x))

    for moment in summary["history"]:
        error = 200 - stehfest(drawdown, moment["time"], 10) - moment["wells"]["W"]["pressure"]
        assert abs(error) <= moment["accuracy"]["wells"]["W"]
    assert summary["in_place"] == pytest.approx(0.16 * 1.6e8)


def test_blocks_give_up_their_gas(tmp_path):
    blocks = {"porosity": 0.1, "permeability": 1e-3, "spacing": 2}
    langmuir = {"volume": 3, "pressure": 40, "rock_density": 2.5}
    rock = block(ROD, porosity=0.01, compressibility=0, dual_porosity=blocks, langmuir=langmuir)
    summary = sound(rock, end=100, fluid=ideal_gas(tmp_path), boundary=ENDS[1:]).summary
    released = 0.11 * expansion(150) + 7.5 * (200 / 240 - 50 / 90)
    assert summary["history"][0]["cumulative_outflow"]["xmax"] == pytest.approx(
        1e4 * released, 1e-3
    )


def test_water_is_driven_up_against_its_weight():
    ends = [{"on": "zmin", "pressure": 110}, {"on": "zmax", "pressure": 100}]
    fluid = {"density": 1000, "volume_factor": 1.25}
    solution = sound(block((10, 10, 50), gravity=True), fluid=fluid, boundary=ends)
    rate = DARCY * 20 * 2 * (10 - 50 * WEIGHT) / 1.25
    assert solution.summary["outflow"]["zmax"] == pytest.approx(rate, rel=1e-9)
    assert solution.at([5, 5, 25]) == pytest.approx(105)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("is_gas", [False, True])
def test_a_reservoir_at_rest_stays_at_rest(is_gas, tmp_path):
    rock = block((200, 200, 300), gravity=True, datum=100, top="300 - 30*sin(x/70)")
    fluid = ideal_gas(tmp_path) if is_gas else {"density": 1000}
    well = {"name": "W", "path": [[50, 50, 250], [150, 120, 20]], "radius": 0.1, "pressure": 200}
    sides = [{"on": "xmax", "pressure": 200}]
    solution = solved(rock, [well], 100, fluid=fluid, boundary=sides, adapt={"metric": "none"})
    rise = solution.mesh.points[:, 2] - 100
    scale_height = 8.314462618 * 353.15 / (0.0289647 * 0.65 * 9.80665)
    exact = 200 * np.exp(-rise / scale_height) if is_gas else 200 - WEIGHT * rise
    assert solution.u == pytest.approx(exact, rel=1e-9)
    assert abs(solution.summary["wells"]["W"]["rate"]) < 1e-7


def test_a_quarter_with_symmetry_gives_the_whole():
    quarter = block((100, 100, 10), symmetry=4)
    summary = sound(quarter, [vertical(0, 0, rate=10)], 20).summary
    exact = 200 - 10 * (20 / 8 + box_resistance())
    assert abs(summary["wells"]["W"]["pressure"] - exact) <= summary["accuracy"]["wells"]["W"]
    assert summary["in_place"] == pytest.approx(8e4)
    assert summary["history"][0]["average_pressure"] == pytest.approx(175)


def test_a_fracture_in_a_side_is_half_of_one():
    side = [[0, 0, 0], [100, 0, 0], [100, 0, 10], [0, 0, 10]]
    summary = sound(block(ROD), fracture=[{"polygon": side, "conductivity": 600}], boundary=ENDS)
    assert summary.summary["outflow"]["xmax"] == pytest.approx(DARCY * (2000 + 3000) * 1.5)


@pytest.mark.parametrize(
    ("rock", "more", "cause"),
    [
        ({"gravity": True}, {}, "needs its density"),
        ({"langmuir": {"volume": 1, "pressure": 1, "rock_density": 2}}, {}, "only a gas"),
        ({"dual_porosity": {"porosity": 0.1, "permeability": 1}}, {}, "the blocks have no size"),
        ({"viscosity": 1}, {"fluid": GAS}, "from its correlations"),
        ({"initial_pressure": 0}, {"fluid": GAS}, "absolute pressures"),
        ({}, {"fluid": GAS | {"temperature": -100}}, "correlations have no gas"),
        ({"symmetry": 0.25}, {}, "4 for a quarter"),
        (
            {
                "initial_pressure": "200 + x",
                "dual_porosity": {"porosity": 0.1, "permeability": 1, "spacing": 1},
            },
            {},
            "dual_porosity cannot be solved in time together with a start",
        ),
    ],
)
def test_what_makes_no_sense_is_refused(rock, more, cause):
    with pytest.raises(anisotet.InputError, match=cause):
        solved(block(**rock), [vertical(rate=1)], 1, **more)
