"""anisotet-mpi under mpirun. The C++ tests hold the spread algorithms to their exact answers."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

import anisotet

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench"))
import medit  # noqa: E402
import ranks  # noqa: E402

BUILD = ROOT / "build"
HOLE = ROOT / "examples" / "hole-3.toml"
HOLE_VOLUME = 1 - 0.2**3

pytestmark = pytest.mark.skipif(
    not (BUILD / "anisotet-mpi").exists() and "CI" not in os.environ,
    reason="scripts/test builds anisotet-mpi",
)


@pytest.fixture
def on(tmp_path):
    def on(count, *words, status=0, program=BUILD / "anisotet-mpi"):
        command = [str(word) for word in (*ranks.mpirun(count), program, *words)]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=300
        )
        assert done.returncode == status, done.stderr
        return done

    return on


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def read_with_vtk(path):
    reader, sizes = vtkXMLPUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(path))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    return grid, vtk_to_numpy(grid.GetCellData().GetArray("Volume")).sum()


def contents_of(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.mark.parametrize(("name", "count"), [("linear", 8), ("polar-1", 3), ("polar-2", 2)])
def test_the_benchmark_metrics_are_met_as_by_the_plain_program(name, count, tmp_path):
    bench = ranks.Bench(BUILD / "anisotet", tmp_path, 1, [count])
    plain, shared = bench.adapted(None, name).mesh, bench.adapted(count, name).mesh
    assert shared.quality_mean == pytest.approx(plain.quality_mean, abs=0.01)
    assert shared.elements == pytest.approx(plain.elements, rel=0.03)


@pytest.mark.parametrize("count", [2, 8])
def test_hole_3_keeps_its_bounds_and_vtk_opens_the_pieces(count, on, tmp_path):
    on(count, "solve", HOLE, "--out", "out", "--mesh-out", "final.mesh")
    summary = summary_in(tmp_path / "out")
    assert (summary["bounds"]["violation"], summary["bounds"]["constrained_vertices"]) == (0, 0)
    grid, volume = read_with_vtk(tmp_path / "out" / "solution.pvtu")
    assert volume == pytest.approx(HOLE_VOLUME, rel=1e-12)
    assert grid.GetNumberOfCells() == summary["elements"]
    assert len(np.unique(vtk_to_numpy(grid.GetPointData().GetGlobalIds()))) == summary["vertices"]
    assert grid.GetPointData().GetArray("u").GetRange() == pytest.approx((0, 4), abs=1e-9)
    check = json.loads(on(1, "check", "final.mesh", "--case", HOLE, "--json").stdout)
    assert check["bounds"]["violation"] == 0
    assert check["outflow"] == pytest.approx(summary["outflow"], rel=1e-8)


@pytest.mark.parametrize("preconditioner", ["hypre", "builtin"])
def test_the_reservoirs_rate_agrees_within_its_error(preconditioner, on, tmp_path):
    found = []
    for count in (1, 3):
        chosen = f"solver.preconditioner={preconditioner}"
        case = HOLE.with_name("reservoir.toml")
        on(count, "solve", case, "--tolerance", 0.01, "--set", chosen, "--out", count)
        found.append(summary_in(tmp_path / str(count)))
    plain, shared = found
    assert shared["accuracy"]["met"]
    assert shared["solver"]["preconditioner"] == preconditioner
    assert shared["wells"]["well"]["rate"] == pytest.approx(
        plain["wells"]["well"]["rate"], abs=max(own["accuracy"]["wells"]["well"] for own in found)
    )
    assert read_with_vtk(tmp_path / "3" / "quadratic.pvtu")[0].GetCellType(0) == 24


def test_the_same_ranks_give_the_same_bytes_on_any_threads(on, tmp_path):
    found = []
    for threads in (1, 2):
        chosen = ("--set", "solver.preconditioner=hypre", "--threads", threads)
        on(3, "solve", HOLE, "--out", threads, *chosen)
        found.append(contents_of(tmp_path / str(threads)))
        for with_times in ("summary.json", "report.html"):
            del found[-1][Path(with_times)]
    assert found[0] == found[1]


def test_pieces_are_read_on_other_ranks_and_remeshed_to_their_field(on, tmp_path):
    on(3, "solve", HOLE, "--out", "out", "--metric", "none", "--set", "mesh.box.cells=30")
    on(2, "remesh", "out/solution.pvtu", "--field", "u", "--elements", 30000, "-o", "new.pvtu")
    assert read_with_vtk(tmp_path / "new.pvtu")[1] == pytest.approx(HOLE_VOLUME, rel=1e-12)
    assert len(anisotet.read(tmp_path / "new.pvtu").tets) == pytest.approx(30000, rel=0.05)


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        (["solve", "missing.toml"], ["missing.toml", "cannot read"]),
        (["remesh", "c.mesh", "--level-set", "u", "-o", "d.mesh"], ["has no field 'u'"]),
        (["upscale", HOLE], ["`upscale`", "one rank only"]),
        (["remesh", "c.mesh", "--size", "1e-5", "-o", "d.mesh"], ["elements need about"]),
        # Only the rank with that corner meets it.
        (
            [
                *("solve", HOLE, "--set", "mesh.box.cells=30"),
                *("--set", 'material[0].source="sqrt(2.9 - x - y - z)"'),
            ],
            ["source"],
        ),
    ],
)
def test_a_fault_ends_all_ranks_with_one_message(words, parts, on, tmp_path):
    medit.write_cube(tmp_path / "c.mesh", 2)
    messages = re.findall("^anisotet: .*", on(4, *words, status=2).stderr, re.M)
    assert len(messages) == 1
    assert all(part in messages[0] for part in parts), messages


def test_a_killed_rank_leaves_earlier_results_and_a_round_to_go_on_from(on, tmp_path):
    on(2, "solve", HOLE, "--out", "out")
    before = contents_of(tmp_path / "out")
    words = ("solve", HOLE, "--out", "out", "--elements", 400000)
    command = [str(word) for word in (*ranks.mpirun(2), BUILD / "anisotet-mpi", *words)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as job:
        assert any(line.split()[:1] == ["3"] for line in job.stderr)
        children = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
        os.kill(int(children[-1]), signal.SIGKILL)
        assert job.wait(timeout=60) != 0
    after = contents_of(tmp_path / "out")
    assert all(after[name] == before[name] for name in before if "round" not in str(name))
    on(3, *words, "--resume", "out/round.pvtu")
    rounds = summary_in(tmp_path / "out")["iterations"]
    assert rounds[0]["elements"] > 90000
    assert rounds[-1]["elements"] == pytest.approx(400000, rel=0.05)


def test_a_caller_remeshes_its_own_parts(on):
    lines = on(3, program=BUILD / "example-ranks" / "remesh_slabs").stdout.splitlines()
    counts = [int(line.split()[3]) for line in lines]
    assert len(counts) == 3
    assert max(counts) < 1.2 * min(counts)
    assert all(float(line.split()[-1]) > 0.89 for line in lines)


def test_ranks_count_only_the_cores_that_they_may_use(tmp_path):
    launch = [*ranks.mpirun(2), "--bind-to", "none", "taskset", "-c", min(os.sched_getaffinity(0))]
    words = [*launch, BUILD / "anisotet-mpi", "solve", HOLE, "--metric", "none"]
    done = subprocess.run(
        list(map(str, words)), cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "2 ranks, with 0.5 cores each" in done.stderr
