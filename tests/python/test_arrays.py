"""Cases in memory: a mesh, arrays and functions as coefficients, and solutions at any points."""

import copy
import math
import pickle

import numpy as np
import pytest

import anisotet

ENDS = [{"on": "xmin", "value": 0}, {"on": "xmax", "value": 1}]
QUADRATIC = {"solver": {"order": 2}}
POINTS = np.random.default_rng(1).uniform(0, 1, (20, 3))


@pytest.fixture(scope="module")
def box():
    """The unit cube in 384 tetrahedra, with named sides and no fields."""
    mesh = anisotet.solve(
        {"mesh": {"box": {"cells": 4}}, "material": [{"diffusion": 1}], "boundary": ENDS}
    ).mesh
    mesh.point_fields.clear()
    mesh.cell_fields.clear()
    return mesh


def between_ends(mesh, more=None, **material):
    return anisotet.solve({"mesh": mesh, "material": [material], "boundary": ENDS} | (more or {}))


def test_cells_in_series_conduct_as_their_harmonic_mean(box):
    layer = (4 * box.points[box.tets].mean(axis=1)[:, 0]).astype(int)
    values = np.array([1.0, 10, 100, 5])
    solution = between_ends(box, diffusion=values[layer])
    assert solution.summary["outflow"]["xmin"] == pytest.approx(4 / (1 / values).sum(), rel=1e-10)


def test_an_array_on_the_vertices_stays_put_while_the_mesh_is_adapted(box):
    solution = between_ends(box, {"adapt": {"tolerance": 1e-3}}, diffusion=1 + box.points[:, 0])
    assert solution.summary["accuracy"]["met"]
    assert solution.summary["outflow"]["xmin"] == pytest.approx(1 / math.log(2), rel=1e-3)
    assert solution.at(POINTS) == pytest.approx(np.log2(1 + POINTS[:, 0]), abs=1e-3)


def test_a_quadratic_and_its_flux_are_exact_between_the_vertices(box):
    tensor = np.array([[3.0, 1, 0], [1, 2, 0], [0, 0, 1]])
    solution = anisotet.solve(
        {
            "mesh": box,
            "material": [{"diffusion": np.tile(tensor, (len(box.tets), 1, 1)), "source": -8}],
            "boundary": [{"on": "all", "value": lambda x, y: x * x + x * y}],
        }
        | QUADRATIC
    )
    x, y, _ = POINTS.T
    assert solution.at(POINTS) == pytest.approx(x * x + x * y, abs=1e-10)
    gradient = np.column_stack([2 * x + y, x, 0 * x])
    assert solution.flux_at(POINTS) == pytest.approx(-gradient @ tensor, abs=1e-9)
    assert solution.at(POINTS.reshape(4, 5, 3)).shape == (4, 5)
    assert np.isnan(solution.at([2, 0.5, 0.5]))
    with pytest.raises(anisotet.InputError, match=r"shape \(2,\)"):
        solution.at([1, 2])


def test_a_function_gives_what_its_formula_does_in_few_calls(box):
    sizes = []

    def diffusion(x, z):
        sizes.append(len(x))
        return [1 + x * x, 1, np.exp(z)]

    adapt = {"adapt": {"tolerance": 1e-3}}
    by_function = between_ends(box, adapt, diffusion=diffusion)
    by_formula = between_ends(box, adapt, diffusion=["1 + x*x", 1, "exp(z)"])
    for solution in (by_function, by_formula):
        assert solution.summary["outflow"]["xmin"] == pytest.approx(4 / math.pi, rel=1e-3)
    assert np.mean(sizes) > 500


@pytest.mark.filterwarnings("ignore:.*cannot be found beforehand")
def test_functions_of_time_and_an_initial_function(box):
    """u = (1 + t) x solves du/dt - u'' = x."""
    solution = anisotet.solve(
        {
            "mesh": box,
            "material": [{"diffusion": 1, "source": lambda x: x}],
            "boundary": [ENDS[0], {"on": "xmax", "value": lambda t: 1 + t}],
            "time": {"end": 1, "outputs": 1, "initial": lambda x: x},
        }
    )
    assert solution.at(POINTS) == pytest.approx(2 * POINTS[:, 0], abs=1e-3)


def test_an_exception_comes_back_whole(box):
    class OwnError(Exception):
        pass

    raised = OwnError("of the caller", 7)

    def source(x):
        raise raised

    with pytest.raises(OwnError) as caught:
        between_ends(box, diffusion=1, source=source)
    assert caught.value is raised
    assert caught.traceback[-1].name == "source"


@pytest.mark.parametrize(
    ("material", "message"),
    [
        ({"diffusion": np.ones(7)}, r"material\[0\].diffusion.*7 rows.*384 tetrahedra"),
        ({"diffusion": np.ones((384, 2))}, r"material\[0\].diffusion.*2 components"),
        ({"diffusion": np.full(384, np.nan)}, r"material\[0\].diffusion.*NaN.*cell 0"),
        ({"diffusion": -np.ones(125)}, r"material\[0\].diffusion.*positive"),
        ({"diffusion": lambda x: x[:1]}, r"material\[0\].diffusion.*shape \(1,\)"),
        ({"diffusion": lambda x: x - 0.5}, r"material\[0\].diffusion.*positive"),
        ({"diffusion": 1, "source": lambda x: np.nan * x}, r"material\[0\].source.*NaN"),
        ({"diffusion": 1, "source": lambda x: [x, x]}, r"material\[0\].source.*2 components"),
        ({"diffusion": 1, "source": lambda r: r}, r"material\[0\].source.*parameter r"),
        ({"diffusion": 1, "source": lambda t: t}, r"material\[0\].source.*\[time\]"),
    ],
)
def test_a_fault_names_its_coefficient(box, material, message):
    with pytest.raises(anisotet.InputError, match=message):
        between_ends(box, **material)


def test_a_solution_can_be_copied_and_pickled(box):
    solution = between_ends(box, diffusion=lambda x: 1 + 0 * x)
    assert copy.deepcopy(solution).at([0.3, 0.5, 0.5]) == pytest.approx(0.3)
    loaded = pickle.loads(pickle.dumps(solution))
    assert np.array_equal(loaded.u, solution.u)
    with pytest.raises(anisotet.InputError, match="pickled"):
        loaded.at(POINTS)


def test_a_field_of_the_mesh_file_is_a_source(box, tmp_path):
    """-u'' = 6 x has u = 2 x - x^3 between these ends."""
    mesh = copy.deepcopy(box)
    mesh.point_fields["q"] = 6 * mesh.points[:, 0]
    anisotet.write(tmp_path / "box.msh", mesh)
    solution = between_ends(
        {"file": tmp_path / "box.msh"},
        {"adapt": {"tolerance": 1e-3}},
        diffusion=1,
        source={"field": "q"},
    )
    assert solution.at(POINTS) == pytest.approx(2 * POINTS[:, 0] - POINTS[:, 0] ** 3, abs=1e-3)


def test_a_run_starts_from_an_earlier_result(box, tmp_path):
    """Sealed, u = x evens out by its cosine series."""
    anisotet.solve({"mesh": box, "material": [{"diffusion": 1}], "boundary": ENDS}, out=tmp_path)
    initial = {"file": tmp_path / "solution.vtu", "field": "u"}
    solution = anisotet.solve(
        {
            "mesh": {"box": {"cells": 3}},
            "material": [{"diffusion": 1}],
            "time": {"end": 0.1, "outputs": 1, "initial": initial},
        }
    )
    exact = 0.5 - 4 / math.pi**2 * math.exp(-0.1 * math.pi**2) * np.cos(math.pi * POINTS[:, 0])
    assert solution.at(POINTS) == pytest.approx(exact, abs=2e-3)


def test_a_run_starts_from_the_steady_state(box):
    """The source holds u = sin(pi x), which then dies away."""
    solution = anisotet.solve(
        {
            "mesh": box,
            "material": [{"diffusion": 1, "source": "t > 0 ? 0 : pi^2 * sin(pi*x)"}],
            "boundary": [{"on": ["xmin", "xmax"], "value": 0}],
            "time": {"end": 0.1, "outputs": 2, "initial": "steady"},
        }
    )
    summary = solution.summary
    assert summary["initial_content"] == pytest.approx(2 / math.pi, rel=3e-3)
    rate = math.pi * math.exp(-0.1 * math.pi**2)
    assert abs(summary["outflow"]["xmin"] - rate) < summary["accuracy"]["outflow"]["xmin"]
    assert summary["accuracy"]["met"]


def test_a_sealed_body_has_no_steady_state_to_start_from(box):
    case = {"mesh": box, "material": [{"diffusion": 1}], "time": {"end": 1, "initial": "steady"}}
    with pytest.raises(anisotet.InputError, match="in the steady state"):
        anisotet.solve(case)
