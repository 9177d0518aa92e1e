"""The program as a user runs it: on the shipped examples, and on what the docs show."""

import json
import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@pytest.fixture
def solve(run, tmp_path):
    def solve(example, options=""):
        run("solve", EXAMPLES / f"{example}.toml", "--out", "out", *shlex.split(options))
        return json.loads((tmp_path / "out/summary.json").read_text())

    return solve


# The structured rows of Li and Huang's tables.
@pytest.mark.parametrize(
    ("cells", "elements", "u_min", "l2_error"),
    [(8, 3072, -4.06e-2, 1.07e-1), (16, 24576, -2.02e-2, 5.86e-2), (32, 196608, -4.79e-3, 1.98e-2)],
)
def test_bump_gives_the_published_rows(solve, cells, elements, u_min, l2_error):
    summary = solve("bump", f"--metric none --set mesh.box.cells={cells}")
    assert summary["elements"] == elements
    assert summary["u_min"] == pytest.approx(u_min, rel=0.01)
    assert summary["l2_error"] == pytest.approx(l2_error, rel=0.03)
    assert summary["bounds"]["lower"] is None


@pytest.mark.parametrize(
    ("example", "u_min", "q_ali_l2", "q_ali_max"),
    [
        ("hole-1", [0, 0, 0], 2.32, 2.58),
        ("hole-2", [0, -4.82e-3, -3.38e-4], 7.15, 9.42),
        ("hole-3", [-6.15e-2, -1.09e-1, -1.14e-1], 46.04, 49.99),
    ],
)
def test_holes_give_the_published_rows(solve, example, u_min, q_ali_l2, q_ali_max):
    for elements, least in zip([744, 5952, 47616], u_min, strict=True):
        summary = solve(example, f"--metric none --elements {elements}")
        assert summary["elements"] == elements
        assert summary["u_min"] == pytest.approx(least, rel=0.01, abs=4e-10)
        assert summary["q_ali_l2"] == pytest.approx(q_ali_l2, rel=0.005)
        assert summary["q_ali_max"] == pytest.approx(q_ali_max, rel=0.005)
        assert summary["bounds"]["violation"] == pytest.approx(-least, rel=0.01)


def test_plasma_stays_non_negative_only_when_adapted(solve):
    assert solve("plasma", "--metric none --bounds report")["bounds"]["verdict"] == "violated"
    summary = solve("plasma", "--order 1 --metric dmp+adap --bounds repair --elements 12000")
    assert summary["u_min"] >= -1e-12 * summary["u_max"]


def test_reservoir_has_the_published_geometry(solve, run):
    summary = solve("reservoir", "--elements 20000 --mesh-out r.mesh")
    volumes = json.loads(run("check", "r.mesh", "--json").stdout)["region_volume"]
    assert volumes == pytest.approx({"1": 4.464e8, "2": 1.2e6, "3": 1.2e6, "4": 1.2e6}, rel=1e-10)
    # Adaptive P2 elements in 2D give 3.18417e6 mD ft psi. P1 elements approach that from above,
    # at second order, and are to be within 1% at the paper's 334,547 elements.
    rate = summary["wells"]["well"]["rate"]
    assert 1 < rate / (3.18417e6 * 1.12712e-3) < 1 + 0.01 * (334547 / 20000) ** (2 / 3)
    assert sum(part["rate"] for part in summary["fractures"].values()) == pytest.approx(rate)
    assert abs(summary["mass_balance"]) < 1e-8
    assert summary["bounds"]["violation"] == 0
    checked = run("check", "r.mesh", "--case", EXAMPLES / "reservoir.toml", "--json")
    assert json.loads(checked.stdout)["wells"]["well"]["rate"] == pytest.approx(rate, rel=1e-9)


def test_reservoir_overshoots_when_only_refined(solve):
    summary = solve("reservoir", "--metric none --set reservoir.fracture_mesh_size=40")
    assert summary["u_max"] > 3801
    assert summary["bounds"]["verdict"] == "violated"


# Every 200th value from the 100th of the University of Stuttgart's finest MPFA runs, in Berre et
# al., Adv. Water Resour. 147 (2021) 103759.
CURVES = {
    "1": [3.3854, 2.4827, 2.1483, 2.0397, 1.9896, 1.9395, 1.8639, 1.7314, 1.4504, 1.1038],
    "2-conductive": [2.1233, 1.8889, 1.7358, 1.6654, 1.6388, 1.6247, 1.6139, 1.599, 1.5027, 1.0644],
    "2-blocking": [4.8396, 4.6035, 4.4406, 4.3402, 4.2638, 3.695, 3.397, 3.3639, 1.5552, 1.0651],
}


@pytest.mark.parametrize(
    ("case", "most"), [("1", 0.02), ("2-conductive", 0.036), ("2-blocking", 0.04)]
)
def test_benchmarks_follow_their_curves(solve, tmp_path, case, most):
    assert solve(f"berre-{case}")["accuracy"]["met"]
    u = np.genfromtxt(tmp_path / "out/line.csv", delimiter=",", names=True)["u"][100::200]
    assert np.linalg.norm(u - CURVES[case]) < most * np.linalg.norm(CURVES[case])


def test_the_benchmark_with_small_features_follows_its_curves(solve, tmp_path):
    # Every 40th value from the same source. The participants' median is up to 9.5% from them.
    curves = {
        "line-1": [0.055314, 0.054603, 0.05124, 0.059312, 0.06067, 0.060996],
        "line-2": [0.046595, 0.057205, 0.042995, 0.043274, 0.057083, 0.046985],
    }
    assert solve("berre-3", "--tolerance 0.02")["accuracy"]["met"]
    for name, curve in curves.items():
        u = np.genfromtxt(tmp_path / f"out/{name}.csv", delimiter=",", names=True)["u"][::40]
        assert np.linalg.norm(u - curve) < 0.095 * np.linalg.norm(curve)


def test_results_open_elsewhere_and_do_not_depend_on_threads(solve, tmp_path):
    summary = solve("hole-2", "--elements 4000 --threads 1")
    first = (tmp_path / "out/solution.vtu").read_bytes()
    solve("hole-2", "--elements 4000 --threads 2")
    assert (tmp_path / "out/solution.vtu").read_bytes() == first
    mesh = meshio.read(tmp_path / "out/solution.vtu")
    assert mesh.point_data["u"].min() == summary["u_min"]
    assert mesh.cell_data["flux"][0].shape == (summary["elements"], 3)
    assert {"region", "q_ali", "q_eq"} <= set(mesh.cell_data)
    assert summary["iterations"][-1]["outflow"] == summary["outflow"]
    assert sum(summary["outflow"].values()) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "give a command"),
        ("slove", 'did you mean "solve"'),
        ("solve absent.toml", "absent.toml"),
        ("solve case.toml --elemnts 5", 'did you mean "--elements"'),
        ("solve case.toml --metric best", "--metric: adapt.metric"),
        ("solve case.toml --mesh-out m.stl", "m.stl"),
        ("solve case.toml --threads many", "--threads"),
        ("remesh m.mesh -o n.mesh --size -1", "--size"),
        ("remesh m.mesh -o n.mesh --size 1 --field u", "excludes"),
        ("study case.toml --metrics none,best --elements 100", "--metrics"),
        ("init", "--force"),
    ],
)
def test_bad_input_gets_status_two_and_writes_nothing(run, tmp_path, command, message):
    run("init")
    done = run(*command.split(), status=2)
    assert message in done.stderr
    assert done.stdout == ""
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]


def test_a_failure_of_gmsh_names_the_fracture(run, tmp_path):
    picky = tmp_path / "picky"
    picky.write_text('#!/bin/sh\n[ "$(grep -c Plane "$1")" -lt 8 ] && exec gmsh "$@"\nexit 1\n')
    picky.chmod(0o755)
    done = run("solve", EXAMPLES / "reservoir.toml", status=2, ANISOTET_GMSH=str(picky))
    assert '"stage-3"' in done.stderr


def test_ctrl_c_on_a_terminal_leaves_earlier_results(program, solve, tmp_path):
    solve("hole-3", "--metric none")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    screen, terminal = pty.openpty()
    words = ["solve", EXAMPLES / "hole-3.toml", "--elements", "500000", "--out", tmp_path / "out"]
    with subprocess.Popen(
        [program, *words],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        assert b"%" in os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
    os.close(screen)
    os.close(terminal)
    assert child.returncode == -signal.SIGINT
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def snippets(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert found
    return found


def test_the_commands_in_the_docs_run(run):
    for line in "".join(snippets("command-line.md", "sh")).splitlines():
        run(*shlex.split(line)[1:])


def test_the_cases_in_the_docs_run(run, tmp_path):
    pages = ("case-file.md", "time.md", "production.md", "grids.md", "reservoirs.md")
    *cases, block = (case for page in pages for case in snippets(page, "toml"))
    for case in [*cases, (EXAMPLES / "starter.toml").read_text()]:
        (tmp_path / "case.toml").write_text(case)
        assert "warning" not in run("solve", "case.toml", "--tolerance", 0.04).stderr
    (tmp_path / "block.toml").write_text(block)
    run("upscale", "block.toml", "--sides", "sealed", "--elements", 500)
    result = json.loads((tmp_path / "block-out/upscale.json").read_text())
    assert np.diag(result["sealed"]["permeability"]) == pytest.approx([75.25, 75.25, 4 / 1.03])
