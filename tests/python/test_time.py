"""Flow in time: known answers, the bounds and the balance at each step, files and faults."""

import csv
import json
import math
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
import tomllib

import anisotet

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))
from time_answers import ANSWERS, DARCY, exponential_integral

SLAB = """
[mesh]
box = { min = [0, 0, 0], max = [1, 0.3, 0.3], cells = [12, 1, 1] }
[[material]]
diffusion = 1
[[boundary]]
on = "xmin"
value = 1
[time]
end = 0.02
outputs = [0.005, 0.01, 0.02]
initial = 0
[[probe]]
name = "near"
at = [0.1, 0.1, 0.1]
"""
ON_ITS_MESH = 'adapt.metric="none"'


def solve(text, *overrides, **options):
    return anisotet.solve(tomllib.loads(text), overrides=overrides, **options)


def assert_sound(solution, lower, upper):
    assert lower <= solution.history["u_min"].min()
    assert solution.history["u_max"].max() <= upper
    assert np.abs(solution.history["mass_balance"]).max() < 1e-12


@pytest.mark.parametrize("name", ["theis", "box", "fracture-3", "pulse"])
def test_known_answers_with_the_defaults(name):
    solution = solve(ANSWERS[name].case)
    assert max(ANSWERS[name].errors(solution.summary)) < 0.005
    assert solution.summary["accuracy"]["met"]
    assert_sound(solution, 0, solution.summary["bounds"]["upper"])


@pytest.mark.filterwarnings("ignore:.*(tolerance|may be off)")
def test_the_ring_keeps_its_background_and_its_heat():
    solution = solve(ANSWERS["ring"].case, "adapt.most_elements=4000")
    assert_sound(solution, 10, 12)
    assert solution.summary["steps"]["remeshings"] > 3
    assert np.ptp(solution.history["content"]) < 1e-12
    assert max(ANSWERS["ring"].errors(solution.summary)) < 0.01


def test_eight_decades_within_the_stated_error():
    solution = solve(SLAB, "time.outputs=[2e-10, 1e-6, 1e-3]")
    for item in solution.summary["history"]:
        exact = 0.09 / math.sqrt(math.pi * item["time"])
        assert (
            abs(item["outflow"]["xmin"] + exact)
            < item["accuracy"]["outflow"]["xmin"]
            < 0.01 * exact
        )
        assert item["content"] == pytest.approx(2 * exact * item["time"], rel=0.01)
        assert item["content"] == pytest.approx(-item["cumulative_outflow"]["xmin"], rel=1e-9)
    assert_sound(solution, 0, 1)


@pytest.mark.filterwarnings("ignore:.*may be off")
@pytest.mark.parametrize("order", [1, 2])
def test_bounds_hold_in_steps_far_shorter_than_the_mesh_allows(order):
    short = [ON_ITS_MESH, "time.outputs=[1e-9, 1e-6]", f"solver.order={order}"]
    assert_sound(solve(SLAB, *short), 0, 1)
    assert solve(SLAB, *short, 'adapt.bounds="report"').summary["bounds"]["verdict"] == "violated"


def test_a_jump_in_an_expression_starts_afresh():
    solution = solve(SLAB, 'boundary.value="t < 0.0123 ? 1 : 0"')
    time = solution.history["time"]
    assert np.abs(time - 0.0123).min() < 1e-14
    exact = math.erfc(0.05 / math.sqrt(0.02)) - math.erfc(0.05 / math.sqrt(0.02 - 0.0123))
    assert solution.probes["near"].u[0] == pytest.approx(exact, rel=0.01)


def test_t_in_the_diffusion_and_the_storage_changes_the_clock():
    solution = solve(SLAB, 'material.diffusion="(1 + 100*t)^2"', 'material.storage="1 + 100*t"')
    exact = math.erfc(0.05 / math.sqrt(0.02 + 50 * 0.02**2))
    assert solution.probes["near"].u[0] == pytest.approx(exact, rel=0.01)
    assert_sound(solution, 0, 1)


def test_a_schedule_of_rates_and_pressures_with_wellbore_storage():
    schedule = "[{from = 5, rate = 20}, {from = 30, pressure = 200}, {from = 99, rate = 0}]"
    solution = solve(
        ANSWERS["box"].case,
        f"well.schedule={schedule}",
        "well.wellbore_storage=100",
        "reservoir.permeability=2000",
        "time.outputs=[5, 30, 90]",
        "adapt.tolerance=0.03",
    )
    # The rock and the wellbore hold 32 and 100 m3 a bar, and are nearly at one pressure.
    shut, flowing, drained, _ = (item["wells"]["W"] for item in solution.summary["history"])
    assert (shut["rate"], shut["pressure"]) == (0, 300)
    assert flowing["cumulative"] == pytest.approx(20 * 25, rel=1e-9)
    assert 300 - flowing["pressure"] == pytest.approx(500 / 132, rel=0.01)
    assert drained["cumulative"] == pytest.approx(132 * 100, rel=1e-4)
    assert_sound(solution, 200, 300)


def test_a_line_says_when_it_is_too_wide_for_the_time():
    """The pressure has gone five radii by then."""
    with pytest.warns(anisotet.AnisotetWarning, match='model = "borehole"'):
        line = solve(
            ANSWERS["box"].case, "time.end=3e-5", "time.outputs=1", "time.earliest=1", "well.skin=0"
        )
    well_function = exponential_integral(0.1**2 * 2e-5 / (4 * 20 * DARCY * 3e-5))
    error = line.summary["wells"]["W"]["pressure"] - (
        300 - well_function / (4 * math.pi * 10 * DARCY)
    )
    assert abs(error) < line.summary["accuracy"]["wells"]["W"]


def test_files_of_a_series(tmp_path):
    (tmp_path / "solution-0005.vtu").write_text("of an earlier run")
    solution = solve(SLAB, "time.outputs=[0, 0.005, 0.01]", out=tmp_path)
    listed = ElementTree.parse(tmp_path / "solution.pvd").findall("Collection/DataSet")
    assert [float(item.get("timestep")) for item in listed] == [0, 0.005, 0.01, 0.02]
    assert sorted(path.name for path in tmp_path.glob("solution-*")) == [
        i.get("file") for i in listed
    ]
    for item, moment in zip(listed, solution.summary["history"], strict=True):
        grid = meshio.read(tmp_path / item.get("file"))
        assert len(grid.cells_dict["tetra"]) == moment["elements"]
        assert grid.point_data["u"].max() == moment["u_max"]
    with (tmp_path / "history.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {key: [float(row[key]) for row in rows] for key in rows[0]} == {
        key: values.tolist() for key, values in solution.history.items()
    }
    again = solve(SLAB, "time.outputs=[0, 0.005, 0.01]", threads=1)
    assert np.array_equal(again.u, solution.u)


def test_an_interrupted_run_keeps_its_outputs(program, tmp_path):
    (tmp_path / "case.toml").write_text(SLAB.replace("[time]", "[time]\nlongest_step = 2e-5"))
    words = [program, "solve", "case.toml", "--set", "time.outputs=[1e-4]", "--out", "out"]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert "time" in process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == -signal.SIGTERM
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["finished"], summary["time"]) == (False, 1e-4)
    assert meshio.read(tmp_path / "out/solution-0001.vtu").point_data["u"].max() == 1
    assert "not reached its end" in (tmp_path / "out/report.html").read_text()


def test_progress_runs_from_nothing_to_all():
    shares = []
    solve(SLAB, progress=lambda phase, share: shares.append(share) if phase == "time" else None)
    assert shares[0] == 0
    assert shares[-1] == 1


BOX = ANSWERS["box"].case


@pytest.mark.parametrize(
    ("case", "override", "message"),
    [
        (SLAB, "time.outputs=[0.01, 0.005]", r"time.outputs\[1\].*out of order"),
        (SLAB, "time.outputs=[0.01, 5]", r"time.outputs\[1\].*to the end"),
        (SLAB, "time.end=-1", "time.end.*above zero"),
        (SLAB, "material.storage=-1", r"material\[0\].storage.*zero or more"),
        (SLAB, 'material.storage="x - t"', r"material\[0\].storage.*zero or more"),
        (SLAB, "material.storage=0", "storage is zero everywhere"),
        (SLAB, 'material.where="x < t"', r"material\[0\].where.*cannot change with t"),
        (SLAB, "constants.t=1", "constants.t.*already has a meaning"),
        (SLAB.split("[time]")[0], 'boundary.value="t"', r"add a \[time\] table"),
        (BOX, "well.schedule=[{from = 0, rate = 1, pressure = 2}]", r"schedule\[0\].*both a rate"),
        (BOX, "well.schedule=[{from = 1, rate = 1}, {from = 1, pressure = 2}]", "one rate or one"),
        (BOX, "well.schedule=[{from = 2, rate = 1}, {from = 1, rate = 2}]", "from.*out of order"),
        (BOX, "well.wellbore_storage=-1", "wellbore_storage.*zero or more"),
        (BOX, "reservoir.porosity=20", "porosity.*not a percentage"),
        (BOX, "reservoir.compressibility=-1", "compressibility.*zero or more"),
        (BOX.replace("initial_pressure = 300", ""), "time.end=100", "initial_pressure"),
        (BOX.split("[time]")[0], "well.schedule=[{from = 0, rate = 1}]", r"add a \[time\] table"),
    ],
)
def test_faults_name_the_key_and_the_cure(case, override, message):
    with pytest.raises(anisotet.InputError, match=message):
        solve(case, override)
