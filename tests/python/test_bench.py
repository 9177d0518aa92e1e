"""The benchmarks' own measures, and that their scripts still drive the program."""

import json
import statistics
import subprocess
import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_measures_agree_with_the_program(program, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BENCH)
    import medit
    import metrics

    mesh_file, metric_file = tmp_path / "cube.mesh", tmp_path / "metric.sol"
    medit.write_cube(mesh_file, 9)
    mesh = medit.read_mesh(mesh_file)
    medit.write_metric(metric_file, metrics.polar_2(mesh.points))

    ours = metrics.conformity(mesh, metrics.polar_2)
    checked = json.loads(run(program, "check", mesh_file, "--metric-file", metric_file, "--json"))
    for key in ("elements", "quality_min", "quality_mean", "unit_edges"):
        assert getattr(ours, key) == pytest.approx(checked[key], rel=1e-9)


def test_tables_show_a_structured_row_beside_the_published_one(program):
    options = ["--anisotet", program, "--only", "hole-3", "--most", "744"]
    assert "46.04 (46.04)" in run(sys.executable, BENCH / "paper_tables.py", *options)


def test_enforce_keeps_the_bounds_for_a_random_tensor(program):
    options = ["--anisotet", program, "--count", "1", "--elements", "1500", "--modes", "enforce"]
    assert "1 of 1" in run(sys.executable, BENCH / "random_tensors.py", *options)


def test_a_time_to_an_accuracy_comes_with_the_true_error(program):
    options = ["--anisotet", program, "--only", "fichera", "--earlier", program, "--no-peers"]
    table = run(sys.executable, BENCH / "time_to_accuracy.py", *options)
    assert table.count(" s (0.00") == 2


def test_a_job_is_stopped_when_it_has_been_watched_for_long_enough():
    options = ["--only", "fine", "--seconds", "0.3"]
    assert run(sys.executable, BENCH / "stopping.py", *options).startswith("fine")


def test_fifty_awkward_pairs_are_remeshed_or_warned_of(program):
    options = ["--anisotet", program, "--count", "50", "--untimed"]
    assert "0 of 50 runs failed" in run(sys.executable, BENCH / "campaign.py", *options)


def test_thin_level_sets_keep_their_volumes_without_a_warning(program, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BENCH)
    import level_sets

    for seed in range(10):
        outcome = level_sets.try_case(program, seed, tmp_path)
        assert outcome.error < 0.02, seed
        assert not outcome.warned, seed


def test_seeded_solids_get_valid_elements_and_their_tolerance(program):
    table = run(sys.executable, BENCH / "solids.py", "--anisotet", program, "--count", "2")
    assert "2 of 2" in table


def test_stated_errors_cover_the_true_ones(program, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BENCH)
    import accuracy

    results = []
    for family in accuracy.known_answers.FAMILIES:
        known = accuracy.known_problem(family.__name__, 4)
        for name in ("order 1, coarse", "order 2, coarse", "tolerance 3%"):
            anisotet = accuracy.Anisotet(program)
            outcome = accuracy.solve(anisotet, known, accuracy.SETTINGS[name], tmp_path)
            results += outcome.results
        assert outcome.miss <= 1
        assert outcome.bracket_holds is (True if known.flow else None)
    assert sum(result.is_covered for result in results) / len(results) >= 0.95
    assert statistics.median(r.stated / r.error for r in results if not r.is_exact) <= 3


def test_an_image_is_upscaled(program):
    options = ["--anisotet", program, "--only", "image", "--voxels", "6"]
    assert run(sys.executable, BENCH / "grids.py", *options).count("±") == 3


def test_a_gas_well_is_solved_for_its_comparison(program):
    options = ["--anisotet", program, "--only", "compaction", "--no-peers"]
    assert run(sys.executable, BENCH / "production.py", *options).count("±") == 3
