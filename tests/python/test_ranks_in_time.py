"""Cases in time under mpirun, against their known answers."""

import subprocess

import numpy as np
import pytest
from test_ranks import BUILD, on, pytestmark, read_with_vtk, summary_in  # noqa: F401
from test_resume import SLAB, SOLVE, assert_is_the_slabs

from time_answers import ANSWERS


@pytest.mark.parametrize("name", ["pulse", "theis"])
def test_known_answers_with_bounds_and_balance(name, on, tmp_path):  # noqa: F811
    (tmp_path / "case.toml").write_text(ANSWERS[name].case)
    on(2, *SOLVE, "--tolerance", 0.03)
    summary = summary_in(tmp_path / "out")
    assert max(ANSWERS[name].errors(summary)) < 0.03
    assert summary["accuracy"]["met"]
    assert summary["bounds"]["violation"] == 0
    history = np.genfromtxt(tmp_path / "out/history.csv", delimiter=",", names=True)
    assert np.abs(history["mass_balance"]).max() < 1e-10
    grid, _ = read_with_vtk(tmp_path / "out" / f"solution-{len(summary['history']):04}.pvtu")
    assert grid.GetNumberOfCells() == summary["elements"]


def test_other_ranks_go_on_from_a_killed_run(on, tmp_path):  # noqa: F811
    (tmp_path / "case.toml").write_text(SLAB)
    words = [BUILD / "anisotet", *SOLVE]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        process.stderr.readline(), process.stderr.readline()
        process.kill()
    on(2, *SOLVE, "--resume", "out")
    assert_is_the_slabs(summary_in(tmp_path / "out"))
    listed = (tmp_path / "out/solution.pvd").read_text()
    assert "solution-0001.vtu" in listed
    assert "solution-0004.pvtu" in listed
