"""Tolerances, stated errors and their warnings, on textbook cases."""

import json
import re
import resource
import shlex
import subprocess

import meshio
import numpy as np
import pytest

# Radial flow to the centre of a square, by images: 124.70 m3/day for 100 bar.
WELL = """
[reservoir]
units = "metric"
box = { min = [0, 0, 0], max = [1000, 1000, 20] }
permeability = 10
[[well]]
name = "W"
from = [500, 500, 0]
to = [500, 500, 20]
radius = 0.1
pressure = 100
[[boundary]]
on = ["xmin", "xmax", "ymin", "ymax"]
pressure = 200
"""
# Sovinec et al., J. Comput. Phys. 195 (2004): the centre has u = 1 at any ratio.
FIELD_LINES = """
[mesh]
box = { min = [-0.5, -0.5, 0], max = [0.5, 0.5, 0.05], cells = [32, 32, 1] }
[constants]
ratio = 1e3
[[material]]
source = "2*pi^2*cos(pi*x)*cos(pi*y)"
[material.diffusion]
along = ["cos(pi*x)*sin(pi*y)", "-sin(pi*x)*cos(pi*y)", 0]
parallel = "ratio"
perpendicular = 1
[[boundary]]
on = ["xmin", "xmax", "ymin", "ymax"]
value = 0
[[probe]]
name = "centre"
at = [0, 0, 0.025]
"""
# By Keller's theorem, this checkerboard conducts as 2 in its plane.
CHECKERBOARD = """
[mesh]
box = { cells = 4 }
[[material]]
diffusion = 1
[[material]]
where = "(x - 0.5)*(y - 0.5) > 0"
diffusion = 4
[[boundary]]
on = "xmin"
value = 1
[[boundary]]
on = "xmax"
value = 0
"""


@pytest.fixture
def solve(run, tmp_path):
    def solve(case, options=""):
        (tmp_path / "case.toml").write_text(case)
        done = run("solve", "case.toml", "--out", "out", *shlex.split(options))
        summary = json.loads((tmp_path / "out/summary.json").read_text())
        page = (tmp_path / "out/report.html").read_text()
        banner = re.search(r'id="verdict" class="(\w+)"', page)[1]
        said = " ".join(summary["warnings"])
        return summary | {"printed": done.stdout, "page": page, "banner": banner, "said": said}

    return solve


def centre(tmp_path):
    return np.genfromtxt(tmp_path / "out/centre.csv", delimiter=",", names=True)["u"]


def test_a_well_is_within_one_percent_with_no_options(solve):
    summary = solve(WELL)
    accuracy = summary["accuracy"]
    assert abs(summary["wells"]["W"]["rate"] - 124.70) <= accuracy["wells"]["W"] < 1.247
    assert accuracy["bracket"]["lower"] < 124.70 < accuracy["bracket"]["upper"]
    assert (summary["order"] >= 2, accuracy["met"], summary["said"]) == (True, True, "")
    assert (summary["bounds"]["violation"], summary["banner"]) == (0, "good")
    for text in (summary["printed"], summary["page"]):
        assert re.search(r"12[45]\.\d+ ± [01]\.\d+", text)


def test_a_coarse_well_says_how_wrong_it_is(solve):
    summary = solve(WELL, "--metric none")
    assert summary["wells"]["W"]["rate"] - 124.70 <= summary["accuracy"]["wells"]["W"]
    assert (summary["accuracy"]["met"], summary["banner"]) == (None, "doubtful")
    assert "--tolerance" in summary["said"]


def test_a_rate_that_needs_a_negative_pressure_gets_a_warning(solve):
    summary = solve(WELL.replace("pressure = 100", "rate = 500"))
    exact = 200 - 100 * 500 / 124.70
    assert abs(summary["wells"]["W"]["pressure"] - exact) <= summary["accuracy"]["wells"]["W"] < 2.1
    assert '"W" cannot deliver' in summary["said"]
    assert summary["accuracy"]["why_no_bracket"] == "a well has a fixed rate"


def test_closed_field_lines_reach_their_tolerance(solve, tmp_path):
    assert solve(FIELD_LINES, "--tolerance 0.001")["accuracy"]["met"]
    assert centre(tmp_path) == pytest.approx(1, abs=0.001)


def test_following_curved_lines_is_no_worse_than_a_uniform_mesh(solve, tmp_path):
    solve(FIELD_LINES, "--elements 8000 --metric identity")
    uniform = centre(tmp_path)
    assert "D turns" in solve(FIELD_LINES, "--elements 8000")["said"]
    assert 1 - centre(tmp_path) < 1.1 * (1 - uniform)


def test_a_locked_solution_says_how_wrong_it_is(solve, tmp_path):
    summary = solve(FIELD_LINES, "--elements 8000 --set constants.ratio=1e9")
    assert 1 - centre(tmp_path) <= summary["accuracy"]["probes"]["centre"] < 3
    assert "too stiff" in summary["said"]


@pytest.mark.parametrize(
    "given", ["--order 1", "--metric dmp+adap", "--metric identity", "--order 1 --metric dmp"]
)
def test_what_is_given_is_kept_and_the_rest_is_chosen(solve, given):
    summary = solve(CHECKERBOARD, f"--tolerance 0.02 {given}")
    assert summary["accuracy"]["met"]
    assert summary["outflow"]["xmax"] == pytest.approx(2, rel=0.02)
    asked = dict(zip(given.split()[::2], given.split()[1::2], strict=True))
    assert summary["order"] == int(asked.get("--order", 2))
    assert summary["metric"] == asked.get("--metric", "adap")


def test_the_flag_ousts_a_count_that_the_file_would_keep(solve):
    case = CHECKERBOARD + "[adapt]\nelements = 500\niterations = 1\ntolerance = 0.0005\n"
    kept = solve(case)
    assert (kept["elements"], kept["accuracy"]["met"]) == (pytest.approx(500, rel=0.05), False)
    assert "leave out `elements`" in kept["said"]
    assert solve(case, "--tolerance 0.0005")["outflow"]["xmax"] == pytest.approx(2, rel=0.0005)


def test_most_elements_keeps_the_best_result_and_says_how_far_it_got(solve):
    summary = solve(CHECKERBOARD, "--tolerance 1e-9 --set adapt.most_elements=4000")
    assert summary["accuracy"]["met"] is False
    assert summary["elements"] <= 4000
    best = min(summary["iterations"], key=lambda figures: figures["accuracy"]["worst"])
    assert summary["elements"] == best["elements"]
    assert re.search(r"not met: .* off by [\d.]+(e-\d+)?%; most_elements = 4000", summary["said"])


def test_too_little_memory_costs_the_estimate_and_not_the_result(program, tmp_path):
    (tmp_path / "case.toml").write_text(CHECKERBOARD)
    limit = 500 * 6 * 60**3  # Enough for the solve of these elements, and not for the estimate.
    done = subprocess.run(
        [program, "solve", "case.toml", "--set", "mesh.box.cells=60", "--threads", "1"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
        capture_output=True,
        text=True,
        check=True,
    )
    assert "the error is not estimated" in done.stderr
    assert json.loads((tmp_path / "case-out/summary.json").read_text())["accuracy"] is None


def test_upscaling_meets_its_tolerance_within_a_bracket(run, tmp_path):
    (tmp_path / "block.toml").write_text(CHECKERBOARD)
    run("upscale", "block.toml", "--sides", "sealed", "--tolerance", 0.002)
    sealed = json.loads((tmp_path / "block-out/upscale.json").read_text())["sealed"]
    exact = np.array([2, 2, 2.5])
    assert sealed["met"]
    assert np.diag(sealed["permeability"]) == pytest.approx(exact, rel=0.002)
    assert np.all((sealed["lower"] <= exact) & (exact <= sealed["upper"]))


def test_quadratic_cells_hold_the_solution_and_go_with_their_run(solve, tmp_path):
    case = """mesh.box.cells = 2
        material = [{ diffusion = 1 }]
        boundary = [{ on = "all", value = "x*x - y*y + x*z" }]"""
    summary = solve(case, "--order 2")
    mesh = meshio.read(tmp_path / "out/quadratic.vtu")
    x, y, z = mesh.points.T
    assert mesh.point_data["u"] == pytest.approx(x * x - y * y + x * z, abs=1e-10)
    nodes = mesh.points[mesh.cells_dict["tetra10"]]
    # VTK's order of the edges.
    middles = (nodes[:, [0, 1, 0, 0, 1, 2]] + nodes[:, [1, 2, 2, 3, 3, 3]]) / 2
    assert nodes[:, 4:] == pytest.approx(middles)
    assert len(meshio.read(tmp_path / "out/solution.vtu").points) == summary["vertices"] == 27
    assert solve(case, "--set solver.estimate=false")["accuracy"] is None
    assert not (tmp_path / "out/quadratic.vtu").exists()


@pytest.mark.parametrize(
    ("change", "message", "share"),
    [
        # No element's centre lies in the layer, which is a fiftieth of the cube.
        ("'material[1].where=\"x > 0.51 and x < 0.53\"'", "does not follow `where`", 2),
        ("'material[0].diffusion=\"x > 0.26 ? 1 : 9\"'", "a jump in the diffusion", 0.5),
        ("'material[0].source=\"x > 0.26 ? 1 : 9\"'", "a jump in the source", 0.5),
        ("'boundary[0].where=\"y < 0.56\"'", "does not follow its outline", 1),
    ],
)
def test_a_border_that_the_mesh_does_not_follow_gets_its_share(solve, change, message, share):
    said = solve(CHECKERBOARD, f"--set {change}")["said"]
    assert float(re.search(message + r", so ([\d.]+)%", said)[1]) == pytest.approx(share, rel=0.15)


def test_no_tolerance_is_claimed_for_a_lost_layer_or_an_infinite_flow(solve):
    layer = "--set 'material[1].where=\"abs(x - .52) < .01\"' --set 'material[1].cut=false'"
    lost = solve(CHECKERBOARD, f"--tolerance 0.02 {layer}")
    assert (lost["accuracy"]["met"], lost["accuracy"]["bracket"]) == (False, None)
    touching = solve(CHECKERBOARD, "--tolerance 0.02 --set 'boundary[1].on=\"ymin\"'")
    assert (touching["accuracy"]["met"], touching["accuracy"]["outflow"]["xmin"]) == (False, None)
    assert "the flow there is infinite" in touching["said"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--tolerance 5", "0.01 for 1%"),
        ("--tolerance 0", "above zero"),
        ("--order 6", "from 1 to 5"),
        ("--tolerance 0.1 --set solver.estimate=false", "needs the estimate"),
    ],
)
def test_bad_settings_are_refused(run, tmp_path, options, message):
    (tmp_path / "case.toml").write_text(CHECKERBOARD)
    assert message in run("solve", "case.toml", *options.split(), status=2).stderr
