"""A run in time goes on from its last output time."""

import json
import math
import subprocess

import numpy as np
import pytest
import tomllib
from reservoirs import block, expansion, ideal_gas, vertical

import anisotet

SLAB = """
mesh.box = { max = [1, 0.3, 0.3], cells = [6, 1, 1] }
material = [{ diffusion = 1 }]
boundary = [{ on = "xmin", value = "t < 0.01 ? 1 : 0.5" }]
time = { end = 0.02, outputs = [0.002, 0.005, 0.01, 0.02], initial = 0 }
probe = [{ name = "near", at = [0.1, 0.1, 0.1] }]
"""
SOLVE = ["solve", "case.toml", "--out", "out"]


class Cut(Exception):
    pass


def stop_after(frame):
    def progress(phase, fraction):
        if frame.exists():
            raise Cut

    return progress


def assert_is_the_slabs(summary):
    assert [item["time"] for item in summary["history"]] == [0.002, 0.005, 0.01, 0.02]
    for item in summary["history"]:
        t = item["time"]
        inflow = (
            0.09 / math.sqrt(math.pi) * (t**-0.5 - (0.5 * (t - 0.01) ** -0.5 if t > 0.01 else 0))
        )
        assert abs(item["outflow"]["xmin"] + inflow) < item["accuracy"]["outflow"]["xmin"]
        assert abs(item["mass_balance"]) < 1e-12
    assert summary["finished"]
    assert summary["accuracy"]["met"]


def test_a_killed_run_goes_on(program, run, tmp_path):
    (tmp_path / "case.toml").write_text(SLAB)
    with subprocess.Popen([program, *SOLVE], cwd=tmp_path, stderr=subprocess.PIPE) as process:
        # A heading, and a row for the first output time.
        process.stderr.readline(), process.stderr.readline()
        process.kill()
    first = (tmp_path / "out/solution-0001.vtu").read_bytes()
    assert not (tmp_path / "out/summary.json").exists()
    run(*SOLVE, "--resume", "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert_is_the_slabs(summary)
    assert (tmp_path / "out/solution-0001.vtu").read_bytes() == first
    times = np.loadtxt(tmp_path / "out/history.csv", delimiter=",", skiprows=1)[:, 0]
    assert len(times) == summary["steps"]["taken"]
    assert (np.diff(times) > 0).all()
    assert (tmp_path / "out/solution.pvd").read_text().count(".vtu") == 4
    assert not [*(tmp_path / "out").glob("resume*")]
    assert "no run has been cut short" in run(*SOLVE, "--resume", "out", status=2).stderr


def test_only_its_own_case_goes_on_and_from_the_time_of_a_change(tmp_path):
    case = tomllib.loads(SLAB)
    with pytest.raises(Cut):
        anisotet.solve(case, out=tmp_path, progress=stop_after(tmp_path / "solution-0003.vtu"))
    with pytest.raises(anisotet.InputError, match="another case"):
        anisotet.solve(case, out=tmp_path, resume=tmp_path, overrides="material.diffusion=2")
    with pytest.raises(anisotet.InputError, match="its own folder"):
        anisotet.solve(case, out=tmp_path / "other", resume=tmp_path)
    assert_is_the_slabs(anisotet.solve(case, out=tmp_path, resume=tmp_path).summary)


def test_a_record_that_was_half_written_is_passed_over(tmp_path):
    case = tomllib.loads(SLAB)
    with pytest.raises(Cut):
        anisotet.solve(case, out=tmp_path, progress=stop_after(tmp_path / "solution-0002.vtu"))
    records = (tmp_path / "resume.bin").read_bytes()
    (tmp_path / "resume.bin").write_bytes(records + records[:200])
    assert_is_the_slabs(anisotet.solve(case, out=tmp_path, resume=tmp_path).summary)


def test_a_gas_well_goes_on_past_its_switch(tmp_path):
    """A tank that is drained to its limit has given what the gas law says."""
    case = {
        "reservoir": block(permeability=5e3, compressibility=0),
        "fluid": ideal_gas(tmp_path),
        "well": [vertical(rate=2e5, lowest_pressure=100, role="producer")],
        "time": {"end": 50, "outputs": [20, 30]},
        "adapt": {"tolerance": 0.03},
    }
    out = tmp_path / "out"
    with pytest.raises(Cut):
        anisotet.solve(case, out=out, progress=stop_after(out / "solution-0001.vtu"))
    assert not json.loads((out / "summary.json").read_text())["finished"]
    summary = anisotet.solve(case, out=out, resume=out).summary
    assert [item["time"] for item in summary["history"]] == [20, 30, 50]
    assert summary["wells"]["W"]["cumulative"] == pytest.approx(8e4 * expansion(100), rel=1e-3)
    assert summary["wells"]["W"]["switches"] == pytest.approx([0.4 * expansion(100)], rel=2e-3)
