"""What was released still works, and the files that it wrote still open whole."""

import json

import numpy as np
import pytest
import released
from released import RELEASED

import anisotet

NAMES = json.loads((RELEASED / "names.json").read_text())
EXAMPLES = sorted(path.stem for path in (RELEASED / "examples").glob("*.toml"))


@pytest.mark.parametrize("example", EXAMPLES)
def test_examples_solve(program, tmp_path, example):
    case = RELEASED / "examples" / f"{example}.toml"
    released.output_of(program, "solve", case, "--elements", 12000, "--out", tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["format_version"] == 1
    assert summary["elements"] == pytest.approx(12000, rel=0.05)
    assert abs(summary["mass_balance"]) < 1e-8
    assert summary["bounds"]["verdict"] != "violated"
    released.output_of(program, "init", tmp_path / "case.toml", "--example", example)


@pytest.mark.parametrize("command", released.COMMANDS)
def test_flags_remain(program, command):
    assert set(NAMES["flags"][command]) <= set(released.flags(program, command))


@pytest.mark.filterwarnings("ignore::anisotet.AnisotetWarning")
@pytest.mark.parametrize("run", released.RUNS)
def test_files_keys_and_columns_remain(program, tmp_path, run):
    assert set(NAMES["outputs"][run]) <= set(released.outputs(program, run, tmp_path))


def test_keys_of_check_remain(program):
    assert set(NAMES["check"]) <= set(released.check_keys(program))


@pytest.mark.parametrize("name", NAMES["python"])
def test_python_signatures_only_grow(name):
    before, now = NAMES["python"][name], released.parameters(name)
    by_position = [parameter for parameter in before if "POSITIONAL" in parameter]
    assert now[: len(by_position)] == by_position
    assert set(before) <= set(now)
    assert not [parameter for parameter in set(now) - set(before) if "_empty" in parameter]


@pytest.mark.filterwarnings("ignore::anisotet.AnisotetWarning")
def test_python_calls_work(tmp_path):
    mesh, metric = released.part()
    result = anisotet.remesh(mesh, metric, elements=500, gradation=2, threads=1)
    assert anisotet.quality(result.mesh, result.metric).quality_mean > 0.7
    assert anisotet.metric_from_field(mesh, mesh.points[:, 0] ** 2).shape == (8, 3, 3)
    assert np.array_equal(anisotet.from_meshio(anisotet.to_meshio(mesh)).tets, mesh.tets)
    case = {"material": [{"diffusion": 1}], "boundary": [{"on": "all", "value": "x"}]}
    case["probe"] = [{"name": "p", "at": [0.25, 0.5, 0.5]}]
    solution = anisotet.solve(case, overrides=["mesh.box.cells=3"], out=tmp_path)
    assert solution.u == pytest.approx(solution.mesh.points[:, 0])
    _, _, values = solution.probes["p"]
    assert values == pytest.approx([0.25])
    assert solution.summary == json.loads((tmp_path / "summary.json").read_text())


@pytest.mark.parametrize("extension", ["vtu", "msh", "mesh", "meshb"])
def test_stored_meshes_open_whole(extension):
    mesh, _ = released.part()
    name = "binary" if extension == "meshb" else "part"
    stored = anisotet.read(RELEASED / f"written/{name}.{extension}")
    for array in ("points", "tets", "regions", "triangles", "triangle_tags", "edges", "edge_tags"):
        assert np.array_equal(getattr(stored, array), getattr(mesh, array)), array
    for kind in ("point_fields", "cell_fields"):
        for ours, read in zip(*(getattr(m, kind).values() for m in (mesh, stored)), strict=True):
            assert np.array_equal(ours, read)
    # Medit files hold no names, and Gmsh files nothing that is required.
    if not extension.startswith("mesh"):
        assert set(mesh.groups) <= set(stored.groups)
        assert [*stored.point_fields, *stored.cell_fields] == ["u", "v", "k"]
    if extension != "msh":
        assert stored.required_points.tolist() == [7]


@pytest.mark.parametrize("extension", ["sol", "solb"])
def test_stored_metrics_open_whole(extension):
    written = RELEASED / "written"
    _, stored = anisotet.read_with_metric(written / "part.vtu", written / f"metric.{extension}")
    assert np.array_equal(stored, released.part()[1])
