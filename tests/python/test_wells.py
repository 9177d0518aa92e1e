"""Lines, paths and skins, and reservoirs that are no plain box, in steady flow."""

import copy
import csv
import math

import numpy as np
import pytest

import anisotet

DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5
SIDES = ["xmin", "xmax", "ymin", "ymax"]
HORIZONTAL = {
    "reservoir": {
        "units": "metric",
        "box": {"min": [0, 0, 0], "max": [1000, 1000, 20]},
        "permeability": [10, 10, 1],
    },
    "well": [
        {"name": "W", "path": [[300, 500, 10], [700, 500, 10]], "radius": 0.1, "pressure": 100}
    ],
    "boundary": [{"on": SIDES, "pressure": 200}],
}
HORIZONTAL_RATE = 453.6  # By a Fourier series.
UPRIGHT = {"path": [[500, 500, 20], [500, 500, 0]]}
RADIAL_RATE = 124.70  # In the centre of the square, by images.


def case_with(well=(), reservoir=(), **tables):
    case = copy.deepcopy(HORIZONTAL) | tables
    case["well"][0].update(well)
    case["reservoir"].update(reservoir)
    return case


def rate(*arguments, **tables):
    return anisotet.solve(case_with(*arguments, **tables)).summary["wells"]["W"]["rate"]


def test_a_line_needs_a_fifth_of_the_elements(tmp_path):
    line = anisotet.solve(HORIZONTAL, overrides="solver.order=2", out=tmp_path).summary
    hole = anisotet.solve(case_with({"model": "borehole"}), overrides="solver.order=2").summary
    assert abs(line["wells"]["W"]["rate"] - HORIZONTAL_RATE) < line["accuracy"]["wells"]["W"] < 4.5
    assert line["elements"] < hole["elements"] / 5

    with (tmp_path / "well-inflow.csv").open() as file:
        inflow = np.array([float(row["rate"]) for row in csv.DictReader(file)])
    assert inflow.sum() == pytest.approx(line["wells"]["W"]["rate"])
    assert inflow == pytest.approx(inflow[::-1], rel=0.01)
    assert inflow == pytest.approx(hole["wells"]["W"]["inflow"]["rate"], rel=0.2)


@pytest.mark.parametrize("model", ["line", "borehole"])
@pytest.mark.parametrize("skin", [4, -2])
def test_skin_adds_to_the_logarithm(model, skin):
    conductance = 2 * math.pi * 10 * 20 * DARCY * 100
    expected = conductance / (conductance / RADIAL_RATE + skin)
    assert rate(UPRIGHT | {"model": model, "skin": skin}) == pytest.approx(expected, rel=0.01)


def test_layers_add_up_and_tight_rock_is_left_out():
    layers = [{"z": [0, 4], "permeability": 0}, {"z": [4, 10], "permeability": [50, 50, 0]}]
    assert rate(UPRIGHT, layer=layers) == pytest.approx(RADIAL_RATE * 400 / 200, rel=0.01)
    vanishing = {"permeability": "z < 4 ? 0 : 10"}
    assert rate(UPRIGHT, vanishing) == pytest.approx(RADIAL_RATE * 0.8, rel=0.01)


STAGES = {"well": "W", "stages": 2, "half_length": 80, "height": 20, "conductivity": 300}


@pytest.mark.parametrize(
    ("well", "fractures"),
    [
        ({"path": [[300, 500, 19], [350, 500, 10], [500, 540, 8], [650, 700, 3]]}, []),
        ({"completion": "cased"}, [STAGES | {"strike": 30}]),
        ({"completion": "cased"}, [STAGES | {"width": 4}]),
    ],
)
def test_a_line_draws_as_the_borehole(well, fractures):
    hole = rate(well | {"model": "borehole"}, fracture=fractures)
    assert rate(well, fracture=fractures) == pytest.approx(hole, rel=0.01)


def test_a_line_knows_a_fracture_that_is_too_weak_for_it():
    case = case_with({"completion": "cased"}, fracture=[STAGES | {"conductivity": 1}])
    with pytest.warns(anisotet.AnisotetWarning) as caught:
        assert not anisotet.solve(case).summary["accuracy"]["met"]
    assert 'model = "borehole"' in str(caught[0].message)


def test_a_survey_gives_its_open_interval(tmp_path):
    rows = ["MD,Inc,Azi", "0,0,0", "1000,0,0", f"{1000 + 100 * math.pi},90,90", "2000,90,90"]
    (tmp_path / "survey.csv").write_text("\n".join(rows))
    heel = 1050 + 100 * math.pi
    well = {"path": tmp_path / "survey.csv", "from": [50, 500, 1210]}
    assert rate(well | {"interval": [heel, heel + 400]}) == pytest.approx(HORIZONTAL_RATE, rel=0.01)
    with pytest.raises(anisotet.InputError, match=r"well\[0\].*leaves the domain.*`interval`"):
        rate(well)


def test_turning_all_of_a_reservoir_changes_nothing():
    def solved(degrees):
        cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        origin = np.array([4e5, 6e6, 0])
        turn = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        path = [origin + turn @ point for point in HORIZONTAL["well"][0]["path"]]

        def box(low, high):
            return {"min": origin + low, "max": origin + high}

        return rate(
            {"path": path},
            {
                "rotation": degrees,
                "permeability": [10, 3, 1],
                "box": box([0, 0, 0], [1000, 1000, 20]),
            },
            zone=[{"box": box([0, 0, 0], [200, 1000, 20]), "permeability": 100}],
            boundary=[{"box": box([0, 0, 0], [0, 400, 20]), "pressure": 200}],
            fracture=[STAGES],
        )

    assert solved(35) == pytest.approx(solved(0), rel=0.005)


def test_horizons_shape_the_flow(tmp_path):
    """In a thin body, the flow along x is that of its cross-sections in a row."""
    grid = [f"{x} {y} {20 + x / 50}" for x in (0, 400, 1000) for y in (-5, 100)]
    (tmp_path / "top.xyz").write_text("\n".join(grid))
    base = "4*sin(x/150)"
    case = {
        "reservoir": {
            "units": "metric",
            "box": {"min": [0, 0, 0], "max": [1000, 100, 1]},
            "permeability": 10,
            "top": tmp_path / "top.xyz",
            "base": base,
        },
        "layer": [{"z": [base, f"{base} + 5"], "permeability": 40}],
        "boundary": [{"on": "xmin", "pressure": 200}, {"on": "xmax", "pressure": 100}],
    }
    summary = anisotet.solve(case).summary
    x = np.arange(0.5, 1000)
    conductances = 100 * DARCY * (10 * (20 + x / 50 - 4 * np.sin(x / 150)) + 30 * 5)
    assert summary["outflow"]["xmax"] == pytest.approx(100 / (1 / conductances).sum(), rel=0.005)
    assert summary["outflow"]["zmax"] == summary["outflow"]["zmin"] == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"well": {"path": [[300, 500, 10], [1200, 500, 10]]}},
            r"well\[0\].*leaves the domain.*xmax",
        ),
        ({"reservoir": {"top": "20 - x/40"}}, r"reservoir.top.*horizons cross"),
        ({"reservoir": {"top": "20 - x/55"}}, r"well\[0\].*leaves the domain.*top"),
        ({"layer": [{"z": ["x/100", 5], "permeability": 1}]}, r"layer\[0\].z.*horizons cross"),
        ({"well": {"path": [[300, 500, 10], [700, 500, 10], [400, 500, 10]]}}, "straight back"),
        ({"well": {"to": [1, 1, 1]}}, r"well\[0\].to.*only one"),
        ({"well": {"skin": 1, "completion": "cased"}}, r"well\[0\].skin"),
        ({"well": {"completion": "cased"}}, "cased and crosses no fracture"),
        ({"reservoir": {"permeability": 0}}, "nothing in it lets any flow through"),
        ({"reservoir": {"permeability": [1, 1, -1]}}, "reservoir.permeability"),
    ],
)
def test_faults_are_named(change, message):
    with pytest.raises(anisotet.InputError, match=message):
        rate(**change)


def test_crossflow_between_two_aquifers_has_its_error():
    """Each has half the drop in pressure, and rock between them passes nothing."""
    reservoir = {"box": {"min": [0, 0, 0], "max": [1000, 1000, 60]}}
    well = {"path": [[500, 500, 60], [500, 500, 0]], "rate": 0}
    case = case_with(
        well,
        reservoir,
        layer=[{"z": [20, 40], "permeability": 0}],
        boundary=[{"on": SIDES, "pressure": "clamped"}],
        constants={"clamped": "100 + 10*min(max(z - 20, 0), 20)"},
    )
    del case["well"][0]["pressure"]
    summary = anisotet.solve(case).summary
    found = summary["wells"]["W"]
    assert abs(found["crossflow"] - RADIAL_RATE) < summary["accuracy"]["crossflow"]["W"] < 1.3
    # The first 13 of the 40 intervals lie in the upper aquifer.
    misses = abs(np.array(found["inflow"]["rate"][:13]) - RADIAL_RATE * 1.5 / 20)
    assert (misses < np.array(found["inflow"]["error"][:13])).all()


def test_u_min_reaches_the_pressure_of_a_line():
    assert anisotet.solve(case_with(UPRIGHT)).summary["u_min"] == pytest.approx(100)


def test_a_short_screen_draws_through_its_ends_too():
    """A cylinder as long as it is wide has 1.1915 times a ball's capacity (Smythe, 1956)."""
    exact = 4 * math.pi * 0.1 * 1.1915
    summary = anisotet.solve(
        {
            "reservoir": {
                "units": "SI",
                "viscosity": 1,
                "box": {"min": [-10] * 3, "max": [10] * 3},
                "permeability": 1,
            },
            "well": [{"path": [[0, 0, -0.1], [0, 0, 0.1]], "radius": 0.1, "pressure": 0}],
            "boundary": [{"on": "all", "pressure": f"1 - {exact}/(4*pi*sqrt(x^2 + y^2 + z^2))"}],
        }
    ).summary
    (name, well), accuracy = *summary["wells"].items(), summary["accuracy"]
    assert abs(well["rate"] - exact) < accuracy["wells"][name] < 0.01 * exact


def test_a_round_hole_draws_as_an_ellipse_in_anisotropic_rock():
    """The box is a square where lengths are scaled to make the rock isotropic."""
    reservoir = {"box": {"min": [0, 0, 0], "max": [4000, 250, 40]}, "permeability": [160, 0.625, 1]}
    well = {"path": [[2000, 125, 40], [2000, 125, 0]], "model": "borehole"}
    summary = anisotet.solve(case_with(well, reservoir), overrides="adapt.tolerance=0.003").summary
    # A square's side is 1.8541 times its conformal diameter.
    exact = 2 * math.pi * 10 * 40 * DARCY * 100 / math.log(1000 / 1.8541 / (0.1 * (4 + 1 / 4) / 2))
    accuracy = summary["accuracy"]
    assert accuracy["met"]
    assert abs(summary["wells"]["W"]["rate"] - exact) < accuracy["wells"]["W"]
    assert accuracy["bracket"]["lower"] < exact < accuracy["bracket"]["upper"]
