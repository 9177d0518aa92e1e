"""What was released still works, and the files that it wrote still open whole."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
import released
from released import RELEASED, SECOND

import anisotet

FIRST_NAMES, SECOND_NAMES = (json.loads((f / "names.json").read_text()) for f in (RELEASED, SECOND))
EXAMPLES = sorted(path.stem for path in (RELEASED / "examples").glob("*.toml"))
SECOND_EXAMPLES = sorted(path.stem for path in (SECOND / "examples").glob("*.toml"))


def ever_released(kind, name):
    return {item for names in (FIRST_NAMES, SECOND_NAMES) for item in names[kind].get(name, [])}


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


@pytest.mark.parametrize("example", SECOND_EXAMPLES)
def test_examples_of_the_second_release_solve(program, tmp_path, example):
    case = SECOND / "examples" / f"{example}.toml"
    words = ["--metric", "none", "--bounds", "report", "--out", tmp_path]
    if "\n[time]" in case.read_text():
        words += ["--order", 1, "--set", "time={end = 3, outputs = 1, earliest = 3}"]
    released.output_of(program, "solve", case, *words)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["format_version"] == 1
    assert abs(summary["mass_balance"]) < 1e-8
    released.output_of(program, "init", tmp_path / "case.toml", "--example", example)


@pytest.mark.parametrize("command", released.COMMANDS)
def test_flags_remain(program, command):
    assert ever_released("flags", command) <= set(released.flags(program, command))


@pytest.mark.filterwarnings("ignore::anisotet.AnisotetWarning")
@pytest.mark.parametrize("run", released.RUNS)
def test_files_keys_and_columns_remain(program, tmp_path, run):
    assert ever_released("outputs", run) <= set(released.outputs(program, run, tmp_path))


def test_keys_of_check_remain(program):
    assert {*FIRST_NAMES["check"], *SECOND_NAMES["check"]} <= set(released.check_keys(program))


@pytest.mark.parametrize(
    ("name", "before"), [*FIRST_NAMES["python"].items(), *SECOND_NAMES["python"].items()]
)
def test_python_signatures_only_grow(name, before):
    now = released.parameters(name)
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


@pytest.mark.filterwarnings("ignore:.*second or higher order")
@pytest.mark.parametrize("name", ["solution.pvtu", "quadratic.pvtu", "quadratic.vtu"])
def test_stored_solutions_open_whole(name):
    mesh = anisotet.read(SECOND / "written" / name)
    edges = mesh.points[mesh.tets[:, 1:]] - mesh.points[mesh.tets[:, :1]]
    assert np.linalg.det(edges).sum() / 6 == pytest.approx(1)
    assert mesh.point_fields["u"] == pytest.approx(mesh.points[:, 0], abs=1e-9)


def test_a_stored_series_opens_whole():
    folder = SECOND / "written/series"
    with (folder / "history.csv").open() as file:
        steps = {float(row["time"]): row for row in csv.DictReader(file)}
    frames = ElementTree.parse(folder / "solution.pvd").findall("Collection/DataSet")
    assert len(frames) == 2
    for frame in frames:
        mesh, step = anisotet.read(folder / frame.get("file")), steps[float(frame.get("timestep"))]
        assert len(mesh.tets) == int(step["elements"])
        assert mesh.point_fields["u"].max() == float(step["u_max"])


def test_a_stored_round_is_resumed(program, tmp_path):
    stored = SECOND / "written/round.pvtu"
    kept = ["--resume", stored, "--iterations", 0, "--out", tmp_path]
    released.output_of(program, "solve", SECOND / "slab.toml", *kept)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["elements"] == len(anisotet.read(stored).tets) != 6 * 3**3
    assert summary["outflow"]["xmin"] == pytest.approx(1)
