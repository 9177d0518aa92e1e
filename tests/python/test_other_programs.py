"""What we write opens in Gmsh and meshio, and what they write opens here."""

import subprocess

import meshio
import numpy as np
import pytest

import anisotet

TENSOR = {"xx": 11, "xy": 1, "xz": 2, "yy": 22, "yz": 3, "zz": 33}
TAG_ARRAYS = {
    ".msh": "gmsh:physical",
    ".vtu": "region",
    ".mesh": "medit:ref",
    ".meshb": "medit:ref",
}
TWO_BOXES = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {1, 0, 0, 2, 1, 1};
Coherence;
Physical Volume("left", 4) = {1};
Physical Volume("right", 6) = {2};
Physical Volume("both", 9) = {1, 2};
Physical Surface("entrée", 2) = {1};
"""


def gmsh(*arguments):
    done = subprocess.run(["gmsh", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Error" not in done.stdout + done.stderr


def volumes(mesh):
    each = np.linalg.det(mesh.points[mesh.tets[:, 1:]] - mesh.points[mesh.tets[:, :1]]) / 6
    return {int(tag): each[mesh.regions == tag].sum() for tag in np.unique(mesh.regions)}


@pytest.fixture
def rich(cube):
    cube.points = cube.points / 3 + [512000, 6100000, -2400]
    cube.point_fields["u"] = np.arange(8) / 7
    cube.cell_fields["K"] = np.outer([1, 2, 3, 4, 5], list(TENSOR.values()))
    return cube


@pytest.mark.filterwarnings("ignore:.*the fields are in")
@pytest.mark.parametrize("extension", TAG_ARRAYS)
def test_meshio_opens_what_we_write(rich, tmp_path, extension):
    path = tmp_path / f"a{extension}"
    anisotet.write(path, rich)
    theirs = meshio.read(path, "gmsh" if extension == ".msh" else None)
    assert np.array_equal(theirs.points, rich.points)
    assert np.array_equal(theirs.cells_dict["tetra"], rich.tets)
    assert np.array_equal(theirs.cells_dict["triangle"], rich.triangles)
    tags = theirs.cell_data_dict[TAG_ARRAYS[extension]]
    assert {kind: list(values) for kind, values in tags.items()} == {
        "tetra": [7, 7, 7, 7, 8],
        "triangle": [3, 3],
        "line": [5],
    }


@pytest.mark.parametrize(
    ("extension", "order"), [(".vtu", "xx yy zz xy yz xz"), (".msh", "xx xy xz xy yy yz xz yz zz")]
)
def test_meshio_finds_names_and_fields(rich, tmp_path, extension, order):
    anisotet.write(tmp_path / f"a{extension}", rich)
    theirs = meshio.read(tmp_path / f"a{extension}", "gmsh" if extension == ".msh" else None)
    assert list(theirs.field_data["côté bas"]) == [3, 2]
    assert np.array_equal(theirs.point_data["u"], rich.point_fields["u"])
    assert list(theirs.cell_data_dict["K"]["tetra"][0]) == [TENSOR[name] for name in order.split()]


@pytest.mark.filterwarnings("ignore:.*the fields are in")
@pytest.mark.parametrize("extension", [".msh", ".mesh"])
def test_gmsh_opens_what_we_write(rich, tmp_path, extension):
    anisotet.write(tmp_path / f"a{extension}", rich)
    gmsh(tmp_path / f"a{extension}", "-save", "-format", "msh22", "-bin", "-o", tmp_path / "b.msh")
    back = anisotet.read(tmp_path / "b.msh")
    assert np.array_equal(np.unique(back.points, axis=0), np.unique(rich.points, axis=0))
    assert volumes(back) == pytest.approx(volumes(rich))
    assert list(back.triangle_tags) == [3, 3]
    assert back.groups == (rich.groups if extension == ".msh" else [])


@pytest.mark.filterwarnings("ignore:.*only their corners")
@pytest.mark.parametrize(
    "options",
    [
        "-format msh22",
        "-format msh22 -bin -order 2",
        "-format msh22 -save_parametric",
        "-format msh41 -save_all -save_parametric",
        "-format msh41 -bin -order 3",
        "-format msh41 -part 3",
    ],
)
def test_we_open_what_gmsh_writes(tmp_path, options):
    (tmp_path / "a.geo").write_text(TWO_BOXES, encoding="utf-8")
    gmsh(tmp_path / "a.geo", "-3", *options.split(), "-o", tmp_path / "a.msh")
    mesh = anisotet.read(tmp_path / "a.msh")
    assert volumes(mesh) == pytest.approx({4: 1, 6: 2})
    assert {group.name: group.tags for group in mesh.groups} == {
        "entrée": (2,),
        "left": (4,),
        "right": (6,),
        "both": (4, 6),
    }
    assert np.all(mesh.points[mesh.triangles, 0] == 0)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.vtu", {"binary": False}),
        ("a.vtu", {"compression": None}),
        ("a.vtu", {"compression": "zlib", "header_type": "UInt64"}),
        ("a.vtk", {"binary": False}),
        ("a.vtk", {"binary": True}),
        ("a.vtk", {"file_format": "vtk42"}),
    ],
)
def test_we_open_what_meshio_writes(cube, tmp_path, name, options):
    cube.cell_fields["K"] = np.outer([1, 2, 3, 4, 5], list(TENSOR.values()))
    meshio.write(tmp_path / name, anisotet.to_meshio(cube), **options)
    back = anisotet.read(tmp_path / name)
    for key in ("points", "tets", "regions", "triangles", "triangle_tags", "edges", "edge_tags"):
        assert np.array_equal(getattr(back, key), getattr(cube, key)), key
    assert np.array_equal(back.cell_fields["K"], cube.cell_fields["K"])


def test_conversion_from_meshio_gives_the_mesh_that_we_read(rich, tmp_path):
    anisotet.write(tmp_path / "a.vtu", rich)
    for theirs in (anisotet.to_meshio(rich), meshio.read(tmp_path / "a.vtu")):
        np.testing.assert_equal(vars(anisotet.from_meshio(theirs)), vars(rich))


def test_conversion_from_meshio_refuses_other_cells(cube):
    with pytest.raises(ValueError, match="hexahedron"):
        anisotet.from_meshio(meshio.Mesh(cube.points, [("hexahedron", [range(8)])]))
    with pytest.raises(ValueError, match="no tetrahedra"):
        anisotet.from_meshio(meshio.Mesh(cube.points, [("triangle", cube.triangles)]))
