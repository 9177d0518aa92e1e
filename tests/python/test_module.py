import re
import signal
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import anisotet

ROOT = Path(__file__).parents[2]
SLAB = {
    "mesh": {"box": {"min": [0, 0, 0], "max": np.array([2, 1, 1]), "cells": np.int64(4)}},
    "material": [{"diffusion": (3, 1, 1)}],
    "boundary": [{"on": "xmin", "value": 0}, {"on": "xmax", "value": 4.0}],
    "adapt": {"metric": "none"},
    "probe": [{"name": "line", "from": [0, 0.5, 0.5], "to": [2, 0.5, 0.5], "points": 5}],
}


def test_the_program_comes_with_the_module(program):
    assert anisotet.__version__ in subprocess.check_output([program, "--version"], text=True)


def test_remesh_reaches_the_count_and_carries_tags_and_fields(cube):
    cube.point_fields["position"] = cube.points
    cube.cell_fields["twice"] = 2 * cube.regions
    result = anisotet.remesh(cube, elements=3e3)
    mesh = result.mesh
    assert len(mesh.tets) == pytest.approx(3000, rel=0.05)
    assert mesh.groups == cube.groups
    assert np.allclose(mesh.point_fields["position"], mesh.points)
    assert np.allclose(mesh.cell_fields["twice"], 2 * mesh.regions)
    assert result.quality.quality_mean == pytest.approx(
        anisotet.quality(mesh, result.metric).quality_mean
    )


def test_every_form_of_a_metric_means_the_same(cube):
    matrices = np.tile([[40.0, 1, 2], [1, 50, 3], [2, 3, 60]], (8, 1, 1))
    full = anisotet.remesh(cube, matrices)
    packed = anisotet.remesh(cube, np.asfortranarray([[40, 1, 2, 50, 3, 60]] * 8))
    assert np.array_equal(full.mesh.points, packed.mesh.points)
    assert np.allclose(full.metric, matrices[0])
    sized = anisotet.remesh(cube, np.full(8, 0.25)).mesh
    assert np.array_equal(sized.tets, anisotet.remesh(cube, size=0.25).mesh.tets)


def test_a_regular_tetrahedron_is_perfect():
    mesh = anisotet.Mesh([[1, 1, 1], [1, -1, -1], [-1, -1, 1], [-1, 1, -1]], [[0, 1, 2, 3]])
    figures = anisotet.quality(mesh, np.full(4, 8**0.5))
    assert (figures.quality_min, figures.length_max, figures.q_ali_max) == pytest.approx((1, 1, 1))


def test_a_metric_from_a_field_is_finest_where_it_curves(cube):
    mesh = anisotet.remesh(cube, size=0.2).mesh
    metric = anisotet.metric_from_field(mesh, mesh.points[:, 1] ** 2, elements=2000)
    assert np.all(metric[:, 1, 1] > 2 * metric[:, 0, 0])


def test_a_metric_goes_through_a_file(cube, tmp_path):
    matrices = np.tile([[40.0, 1, 2], [1, 50, 3], [2, 3, 60]], (8, 1, 1))
    anisotet.write(tmp_path / "a.meshb", cube)
    anisotet.write_metric(tmp_path / "m.solb", matrices)
    _, metric = anisotet.read_with_metric(tmp_path / "a.meshb", tmp_path / "m.solb")
    assert np.array_equal(metric, matrices)


def test_solve_takes_a_dict_and_gives_the_linear_solution(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solution = anisotet.solve(SLAB)
    assert np.allclose(solution.u, 2 * solution.mesh.points[:, 0])
    assert solution.summary["outflow"]["xmin"] == pytest.approx(6)
    assert np.allclose(solution.probes["line"].u, [0, 1, 2, 3, 4])
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore:.*may be off by")
def test_solve_takes_a_file_and_overrides(tmp_path):
    overrides = ['adapt.metric="none"', "mesh.box.cells=3"]
    solution = anisotet.solve(ROOT / "examples/bump.toml", overrides=overrides, out=tmp_path)
    assert len(solution.mesh.tets) == 6 * 3**3
    assert np.array_equal(anisotet.read(tmp_path / "solution.vtu").point_fields["u"], solution.u)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: anisotet.Mesh(m.points[:, :2], m.tets), r"points has the shape \(8, 2\)"),
        (lambda m: anisotet.Mesh(m.points, m.tets + 0.5), "whole numbers"),
        (lambda m: anisotet.Mesh(m.points, m.tets.astype("int64") + 2**32), "32 bits"),
        (lambda m: anisotet.Mesh(m.points, m.tets, [1]), "regions has 1"),
        (lambda m: anisotet.Mesh(m.points, m.tets, point_fields={"u": [1]}), "8 vertices"),
        (lambda m: anisotet.quality(anisotet.Mesh(m.points, m.tets + 1)), "out of range"),
        (lambda m: anisotet.remesh(anisotet.Mesh(m.points * np.nan, m.tets)), "finite"),
        (lambda m: anisotet.remesh(m, np.ones((7, 6))), r"\(8, 3, 3\)"),
        (lambda m: anisotet.remesh(m, np.ones((8, 6))), "positive definite"),
        (lambda m: anisotet.remesh(m, np.tile(np.tri(3), (8, 1, 1))), "not symmetric"),
        (lambda m: anisotet.remesh(m, -np.ones(8)), "positive size"),
        (lambda m: anisotet.remesh(m, size=0.1, field="u"), "only one"),
        (lambda m: anisotet.remesh(m, elements=-1), "negative"),
        (lambda m: anisotet.remesh(m, field="absent"), "absent"),
        (lambda m: anisotet.metric_from_field(m, [1, 2]), "2 values"),
        (lambda m: anisotet.read("absent\udce9.msh"), "absent"),
        (lambda m: anisotet.solve({**SLAB, "adpat": {}}), "adapt"),
    ],
)
def test_wrong_shapes_and_values_raise_value_error(cube, call, words):
    with pytest.raises(ValueError, match=words):
        call(cube)


def test_wrong_types_raise_type_error(cube):
    with pytest.raises(TypeError, match="hmin"):
        anisotet.remesh(cube, hmin="small")
    with pytest.raises(TypeError, match="Mesh"):
        anisotet.remesh("part.msh")
    cube.points = cube.points * 1j
    with pytest.raises(TypeError, match="real numbers"):
        anisotet.quality(cube)


def test_what_is_mended_gives_a_warning(cube):
    cube.tets = cube.tets[:, [1, 0, 2, 3]]
    with pytest.warns(anisotet.AnisotetWarning, match="inverted"):
        anisotet.remesh(cube, size=0.5)


def test_another_thread_runs_meanwhile_and_its_interrupt_stops_the_work(cube):
    # The callback is not Python code, so only the module itself can let go of the GIL or notice
    # the signal.
    whole, part = {}, {}
    anisotet.remesh(cube, size=0.03, progress=whole.__setitem__)

    def interrupt():
        while not part:
            time.sleep(0.001)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A job in the background starts with the signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        anisotet.remesh(cube, size=0.03, progress=part.__setitem__)
    signal.signal(signal.SIGINT, handler)
    assert part != whole


def test_an_exception_in_the_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        anisotet.solve(SLAB, progress=lambda phase, fraction: 1 / 0)


def test_the_snippets_of_the_manual_run(tmp_path, monkeypatch):
    snippets = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S
    )
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    assert snippets
    exec("\n".join(snippets), {})
