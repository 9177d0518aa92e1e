"""Laws that depend on u, tables, radiation, contacts and totals, against exact solutions."""

import math

import numpy as np
import pytest

import anisotet

SIGMA = 5.670374419e-8
ENDS = [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}]


def slab(material, boundary=ENDS, tolerance=1e-3, **more):
    case = {"mesh": {"box": {"cells": [4, 1, 1]}}, "material": [material], "boundary": boundary}
    return case | ({"adapt": {"tolerance": tolerance}} if tolerance else {}) | more


def assert_rate(summary, name, exact):
    assert summary["accuracy"]["met"]
    error = abs(summary["outflow"][name] - exact)
    assert error <= summary["accuracy"]["outflow"][name] + 1e-9 * abs(exact)
    assert summary["bounds"]["violation"] == 0
    assert abs(summary["mass_balance"]) < 1e-9


def root(function, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


@pytest.mark.parametrize(
    ("diffusion", "integral"),
    [
        ("1 + u^2", 4 / 3),
        ("exp(6*u)", math.expm1(6) / 6),
        ("u^2.5", 1 / 3.5),
        ("u < 0.4 ? 4 : 1", 2.2),
        ([["1 + u", 0, 0], [0, 2, "u"], [0, "u", 2]], 1.5),
        (lambda u: 1 + u**2, 4 / 3),
    ],
)
def test_the_flow_through_a_slab_is_the_integral_of_the_diffusion(diffusion, integral):
    summary = anisotet.solve(slab({"diffusion": diffusion}, tolerance=0.02)).summary
    assert_rate(summary, "xmax", integral)
    assert summary["solver"]["newton_steps"] > 0
    assert summary["accuracy"]["bracket"] is None


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_every_order_has_the_flux_of_its_own_u(order):
    case = slab({"diffusion": "1 + u"}, tolerance=None, solver={"order": order})
    case["mesh"] = {"box": {"cells": [12, 1, 1]}}
    solution = anisotet.solve(case)
    flux = solution.flux_at([[0.125, 0.3, 0.6], [0.875, 0.3, 0.6]])
    assert flux[:, 0] == pytest.approx(1.5, rel=0.05 / 4 ** (order - 1))
    assert solution.at([0.5, 0.5, 0.5]) == pytest.approx(math.sqrt(2.5) - 1, abs=1e-3)


def test_no_law_is_called_beyond_the_bounds():
    seen = []

    def diffusion(u):
        seen.extend([u.min(), u.max()])
        k = 1 + np.sqrt(u) + np.sqrt(1 - u)
        return [[501 * k, 500 * k, 0], [500 * k, 501 * k, 0], [0, 0, k]]

    hole = {"cells": 5, "holes": [{"min": [0.4] * 3, "max": [0.6] * 3}]}
    sides = [{"on": "all", "value": 0}, {"on": "hole1", "value": 1}]
    case = slab({"diffusion": diffusion}, sides, None) | {"mesh": {"box": hole}}
    assert anisotet.solve(case).summary["u_min"] < -1e-3
    assert (min(seen), max(seen)) == (0, 1)


def test_a_source_that_falls_with_u_fixes_the_level_and_the_bounds():
    summary = anisotet.solve(slab({"diffusion": 1, "source": "8 - u^3"}, [], None)).summary
    assert (summary["u_min"], summary["u_max"]) == pytest.approx((2, 2))
    assert summary["bounds"]["upper"] == pytest.approx(2)


def test_bratus_problem_has_its_lower_solution_until_it_runs_away(run, tmp_path):
    cold = [{"on": ["xmin", "xmax"], "value": 0}]
    summary = anisotet.solve(slab({"diffusion": 1, "source": "3*exp(u)"}, cold)).summary
    theta = root(lambda t: t - math.sqrt(6) * math.cosh(t / 4), 0, 4.7)
    assert_rate(summary, "xmax", theta * math.tanh(theta / 4))
    assert summary["bounds"]["upper"] is None

    (tmp_path / "case.toml").write_text(
        "mesh.box.cells = [8, 1, 1]\nsolver.order = 2\n[[material]]\ndiffusion = 1\n"
        'source = "7*exp(u)"\n[[boundary]]\non = ["xmin", "xmax"]\nvalue = 0\n'
    )
    told = run("solve", "case.toml", status=1).stderr
    reached = float(told.split("got to ")[1].split("%")[0])
    assert reached == pytest.approx(100 * 3.5138 / 7, abs=0.5)


def test_a_runaway_in_time_says_how_far_it_got():
    case = slab({"diffusion": 1, "source": "u^2"}, [], None, time={"end": 2, "initial": 1})
    with pytest.raises(anisotet.Error, match=r"got to t = (0\.99|1\.00)") as caught:
        anisotet.solve(case | {"adapt": {"metric": "none"}})
    assert not isinstance(caught.value, anisotet.InputError)


def test_a_negative_diffusion_is_named_with_its_u_and_its_place():
    told = r"material\[0\].diffusion: .*not positive definite at \(.*u is (0\.[89]|1 )"
    with pytest.raises(anisotet.InputError, match=told):
        anisotet.solve(slab({"diffusion": "0.8 - u"}, tolerance=None))


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"boundary": [{"on": "xmin", "value": "u"}]}, "cannot depend on u"),
        ({"material": [{"diffusion": 1, "velocity": ["u", 0, 0]}]}, "cannot depend on u"),
        ({"material": [{"diffusion": 1, "power": "x"}]}, "a total cannot depend"),
        ({"material": [{"diffusion": 1, "power": 1, "source": 1}]}, "only one of the two"),
        ({"boundary": [{"on": 1, "radiation": {"emissivity": 90, "ambient": 9}}]}, "from 0 to 1"),
        ({"boundary": [{"on": 1, "radiation": {"emissivity": 1, "ambient": -9}}]}, "kelvin"),
        ({"tables": {"k": [[0, 1], [2, 1], [1, 3]]}}, "sort the rows"),
        ({"tables": {"sin": [[0, 1], [2, 1]]}}, "already has a meaning"),
        ({"contact": [{"between": [1], "conductance": 1}]}, "two regions"),
    ],
)
def test_bad_keys_are_refused_with_their_cause(change, told):
    with pytest.raises(anisotet.InputError, match=told):
        anisotet.solve(slab({"diffusion": 1}) | change)


def test_a_constant_may_still_be_called_u():
    case = slab({"diffusion": "u"}, constants={"u": 3})
    assert anisotet.solve(case).summary["outflow"]["xmax"] == pytest.approx(3)


@pytest.mark.parametrize("ambient", [300, 3])
def test_a_power_leaves_by_radiation_and_convection(ambient):
    air = {"coefficient": 5, "value": 290}
    outside = {"on": "xmax", "radiation": {"emissivity": 0.8, "ambient": ambient}, "robin": air}
    solution = anisotet.solve(slab({"diffusion": 20}, [{"on": "xmin", "power": 9000}, outside]))
    wall = root(lambda u: 0.8 * SIGMA * (u**4 - ambient**4) + 5 * (u - 290) - 9000, 0, 2000)
    assert solution.at([[1, 0.5, 0.5], [0, 0.5, 0.5]]) == pytest.approx([wall, wall + 450])
    assert solution.summary["outflow"]["xmax"] == pytest.approx(9000)


def test_radiation_alone_fixes_the_level_in_space():
    sides = [{"on": "all", "radiation": {"emissivity": 1, "ambient": 0}}]
    summary = anisotet.solve(slab({"diffusion": 1e6, "power": 600}, sides, None)).summary
    assert summary["u_max"] == pytest.approx((100 / SIGMA) ** 0.25, rel=1e-5)


def test_a_power_is_the_total_of_a_curved_region():
    materials = [{"diffusion": 1}, {"where": "hypot(x - 0.5, y - 0.5) < 0.3", "power": 7}]
    case = slab({}, [{"on": "all", "value": 0}], 0.05) | {"material": materials}
    assert anisotet.solve(case).summary["source"] == pytest.approx(7, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "T (K),k (W/m/K)\n300,15\n600,20\n1200,28\n",
        "\ufeffSteel 304\r\nT;k\r\n1200;28,0\r\n600;20,0\r\n300;15,0\r\n;\r\n",
        "# from a handbook\n300\t15\n450\t\n600\t20\n1200\t28",
    ],
)
@pytest.mark.filterwarnings("ignore:.*has no value")
def test_a_table_is_read_as_people_save_it(text, tmp_path):
    (tmp_path / "k.csv").write_bytes(text.encode())
    ends = [{"on": "xmin", "value": 1000}, {"on": "xmax", "value": 300}]
    case = slab({"diffusion": "steel(u)"}, ends, tables={"steel": tmp_path / "k.csv"})
    assert_rate(anisotet.solve(case).summary, "xmax", 300 * 17.5 + 400 * (20 + 8 / 3))


def test_a_table_is_constant_beyond_its_rows_and_says_so():
    case = slab({"diffusion": "k(u)"}, tables={"k": [[0, 1], [0.5, 3]]})
    with pytest.warns(UserWarning, match='"k" is needed at 1, but its rows reach only from 0 to'):
        assert_rate(anisotet.solve(case).summary, "xmax", 2.5)


def test_a_table_of_t_gives_its_whole_energy():
    rows = [[0, 0], [1, 4], [1.5, 4], [1.5, 0], [3, 0]]
    case = slab({"diffusion": 1, "power": "p(t)"}, [], None, tables={"p": rows})
    summary = anisotet.solve(case | {"time": {"end": 3, "initial": 0}}).summary
    assert summary["content"] == pytest.approx(4, rel=1e-6)


def two_blocks(conductance):
    coarse = anisotet.solve(slab({"diffusion": 1}, tolerance=None)).mesh
    regions = np.where(coarse.points[coarse.tets, 0].mean(axis=1) < 0.5, 1, 2)
    return {
        "mesh": anisotet.Mesh(coarse.points, coarse.tets, regions),
        "material": [{"region": 1, "diffusion": 1}, {"region": 2, "diffusion": 4}],
        "contact": [{"between": [1, 2], "conductance": conductance}],
        "boundary": [{"where": "x <= 0", "value": 1}, {"where": "x >= 1", "value": 0, "name": "b"}],
        "adapt": {"tolerance": 1e-3},
    }


@pytest.mark.parametrize(
    ("conductance", "law"), [(2, lambda u: 2), ("1 + 9*u", lambda u: 1 + 9 * u)]
)
def test_a_contact_is_a_resistance_at_the_mean_of_its_sides(conductance, law):
    flow = root(lambda q: law((1 - q / 2 + q / 8) / 2) * (1 - q / 2 - q / 8) - q, 0, 1.6)
    summary = anisotet.solve(two_blocks(conductance)).summary
    assert summary["patches"]["b"] == pytest.approx(flow, rel=1e-8)


@pytest.mark.parametrize(
    ("storage", "content"),
    [
        ("2 + 3*u", lambda u: 2 * u + 1.5 * u**2),
        ("(2 + 3*u)*(0.5 + x)", lambda u: 2 * u + 1.5 * u**2),
        ("1.2 < u and u < 1.201 ? 2001 : 1", lambda u: u + 2 * (u > 1.3)),
        ("1 + 1000*exp(-((u - 1.2)/0.001)^2)", lambda u: u + math.sqrt(math.pi) * (u > 1.3)),
    ],
)
def test_a_heated_body_holds_the_integral_of_its_storage(storage, content):
    material = {"diffusion": 1e6, "storage": storage, "source": 4}
    case = slab(material, [], None, time={"end": 1, "initial": 1}, adapt={"metric": "none"})
    solution = anisotet.solve(case)
    assert solution.summary["content"] == pytest.approx(content(1) + 4, rel=1e-9)
    assert content(solution.summary["u_max"]) == pytest.approx(content(1) + 4, rel=1e-4)
    assert np.abs(solution.history["mass_balance"]).max() < 1e-9


def fall_across_melt(amplitude, capacity, band):
    """How far u falls in all, if it is 1 - amplitude*erf(x/sqrt(4t)) in the melt."""
    scale = math.sqrt(capacity)
    start = root(lambda s: amplitude * math.erf(s) - (1 - band), 0, 5)
    # The gradient is continuous at both ends of the band that holds the latent heat.
    inner = amplitude * math.exp((capacity - 1) * start**2) / scale
    rest = math.erfc(scale * start) - band / inner
    if rest <= 0:
        return 1 - band + inner * math.erfc(scale * start)
    end = root(lambda s: rest - math.erfc(scale * s), start, 5)
    return 1 + inner * scale * math.exp((1 - capacity) * end**2) * math.erfc(end)


def test_melting_follows_the_similarity_solution_and_balances_over_remeshings():
    material = {"diffusion": 1, "storage": "0 < u and u < 0.1 ? 11 : 1"}
    case = slab(material, ENDS[:1], 0.1, time={"end": 0.02, "initial": -0.5, "outputs": [5e-4]})
    solution = anisotet.solve(case)
    amplitude = root(lambda a: fall_across_melt(a, 11, 0.1) - 1.5, 1, 4)
    flow = amplitude / math.sqrt(math.pi * 0.02)
    assert solution.summary["outflow"]["xmin"] == pytest.approx(-flow, rel=0.03)
    assert len(set(solution.history["elements"])) > 1
    assert np.abs(solution.history["mass_balance"]).max() < 1e-9
    assert solution.summary["bounds"]["violation"] == 0


def test_the_progress_counts_newtons_steps():
    phases = []
    case = slab({"diffusion": "1 + u"}, tolerance=None)
    summary = anisotet.solve(case, progress=lambda phase, _: phases.append(phase)).summary
    assert f"Newton step {summary['solver']['newton_steps']}" in phases


def test_repair_says_that_it_does_not_apply():
    case = slab({"diffusion": "1 + u"}, tolerance=None, adapt={"bounds": "repair"})
    with pytest.warns(UserWarning, match="repair does not apply"):
        assert anisotet.solve(case).summary["bounds"]["mode"] == "enforce"


def test_any_number_of_threads_gives_the_same_bytes():
    case = slab({"diffusion": "0.01*(1 + u^2)", "velocity": [1, "0.2*z", 0]}, tolerance=0.05)
    assert anisotet.solve(case, threads=1).u.tobytes() == anisotet.solve(case).u.tobytes()
