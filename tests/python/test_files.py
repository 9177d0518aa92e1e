"""No input is lost, and what a file holds stays with it."""

import numpy as np
import pytest

import anisotet

pytestmark = pytest.mark.filterwarnings("ignore:.*the fields are in")

CASE = """
[mesh]
file = "{}"
[[material]]
diffusion = 1
[[boundary]]
on = 3
value = 1
"""
RESERVOIR = """
[reservoir]
units = "metric"
box = { min = [0, 0, 0], max = [4, 4, 4] }
permeability = 1
mesh_size = 4
[[fracture]]
file = "{}"
conductivity = 3
[[boundary]]
on = "ymax"
pressure = 200
[[probe]]
name = "frac"
at = [1, 1, 1]
"""


@pytest.fixture
def inputs(cube, tmp_path):
    cube.point_fields["u"] = np.arange(8.0)
    for name in ("fields.vtu", "solution.vtu", "own.mesh", "base.msh"):
        anisotet.write(tmp_path / name, cube)
    anisotet.write_metric(tmp_path / "part.sol", np.full(8, 0.5))
    for name in ("frac", "study"):
        (tmp_path / f"{name}.csv").write_text("1,1,1,3,1,1,3,1,3\n")
        (tmp_path / f"{name}.toml").write_text(RESERVOIR.replace("{}", f"{name}.csv"))
    (tmp_path / "case.toml").write_text(CASE.format("fields.vtu"))
    (tmp_path / "again.toml").write_text(CASE.format("solution.vtu"))
    (tmp_path / "upscale.json").write_text(CASE.format("fields.vtu"))
    (tmp_path / "merge.geo").write_text('Merge "base.msh";\n')
    (tmp_path / "all.pvtu").write_text(
        '<VTKFile><PUnstructuredGrid><Piece Source="fields.vtu"/></PUnstructuredGrid></VTKFile>'
    )
    (tmp_path / "soft.vtu").symlink_to("case.toml")
    (tmp_path / "hard.vtu").hardlink_to(tmp_path / "fields.vtu")
    return lambda: {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "remesh fields.vtu --metric-file part.sol -o part.mesh",
        "remesh fields.vtu --metric-file part.sol -o a.vtu --metric-out new/../part.sol",
        "remesh own.mesh -o a.vtu --metric-out own.sol",
        "convert all.pvtu fields.vtu",
        "convert merge.geo base.msh",
        "solve frac.toml --out .",
        "solve again.toml --out .",
        "solve case.toml --mesh-out soft.vtu",
        "check fields.vtu --case case.toml --offenders fields.vtu",
        "check fields.vtu --case case.toml --offenders hard.vtu",
        "study study.toml --metrics none --elements 10 --out .",
        "upscale upscale.json --out .",
    ],
)
def test_no_command_replaces_what_it_read(run, inputs, command):
    before = inputs()
    done = run(*command.split(), status=2)
    assert "would replace the input" in done.stderr
    assert "round" not in done.stderr
    assert inputs() == before


def test_the_library_keeps_its_inputs_too(inputs, tmp_path):
    before = inputs()
    with pytest.raises(anisotet.InputError, match="would replace the input"):
        anisotet.solve(tmp_path / "frac.toml", out=tmp_path)
    assert inputs() == before


def test_a_mesh_may_be_replaced_on_purpose(run, inputs, tmp_path):
    run("remesh", "own.mesh", "--size", 0.3, "-o", "./own.mesh")
    mesh = anisotet.read(tmp_path / "own.mesh")
    assert len(mesh.point_fields["sol1"]) == len(mesh.points) > 8
    run("solve", "case.toml", "--mesh-out", "fields.vtu")
    clash = run("solve", "case.toml", "--out", "o", "--mesh-out", "o/solution.vtu", status=2)
    assert "two outputs" in clash.stderr


def test_a_stale_sol_is_named_and_kept(run, inputs, cube, tmp_path):
    before = (tmp_path / "part.sol").read_bytes()
    cube.point_fields.clear()
    anisotet.write(tmp_path / "bare.vtu", cube)
    for name in ("part.mesh", "part.meshb"):
        assert "part.sol is not written with it" in run("convert", "bare.vtu", name).stderr
    assert (tmp_path / "part.sol").read_bytes() == before
    assert run("remesh", "bare.vtu", "-o", "part.mesh", "--metric-out", "part.sol").stderr == ""


def test_the_fractures_are_counted(run, inputs):
    assert "1 fracture from frac.csv" in run("solve", "frac.toml").stdout


def test_vertex_references_stay(run, cube, tmp_path):
    cube.point_tags = np.arange(8) - 2
    anisotet.write(tmp_path / "a.mesh", cube)
    assert "\n0 0 0 -2\n" in (tmp_path / "a.mesh").read_text()
    names = ["a.mesh", "b.vtu", "c.msh", "d.msh2", "e.meshb"]
    for source, target in zip(names, names[1:], strict=False):
        run("convert", source, target)
    back = anisotet.read(tmp_path / names[-1])
    assert list(back.point_tags) == list(cube.point_tags)
    assert back.point_fields == {}

    cube.points = cube.points / 3 + 0.1
    fine = anisotet.remesh(cube, size=0.05).mesh
    old = {tuple(point): tag for point, tag in zip(cube.points, cube.point_tags, strict=True)}
    assert list(fine.point_tags) == [old.get(tuple(point), 0) for point in fine.points]
    assert set(fine.point_tags) == set(cube.point_tags)


@pytest.mark.parametrize("row", [[0.25], [16, 0, 0, 16, 0, 16], [16, 0, 0, 0, 16, 0, 0, 0, 16]])
def test_a_field_may_be_the_metric(run, cube, tmp_path, row):
    cube.point_fields["h"] = np.tile(row, (8, 1))
    anisotet.write(tmp_path / "a.vtu", cube)
    run("remesh", "a.vtu", "--metric-field", "h", "-o", "named.vtu")
    run("remesh", "a.vtu", "--size", 0.25, "-o", "sized.vtu")
    assert (tmp_path / "named.vtu").read_bytes() == (tmp_path / "sized.vtu").read_bytes()
    assert "fields: h" in run("check", "a.vtu", "--metric-field", "g", status=2).stderr
