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
        ("a.vtu", {"compression": "lzma"}),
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


def test_version_2_opens_everywhere(rich, tmp_path, run):
    anisotet.write(tmp_path / "a.msh", rich, msh_version=2.2)
    run("convert", "a.msh", "b.msh2")
    run("convert", "a.msh", "c.msh", "--msh-version", "2.2")
    text = (tmp_path / "a.msh").read_text()
    assert text.startswith("$MeshFormat\n2.2 0 8\n")
    assert text == (tmp_path / "b.msh2").read_text() == (tmp_path / "c.msh").read_text()
    np.testing.assert_equal(vars(anisotet.read(tmp_path / "a.msh")), vars(rich))
    rich.cell_fields.clear()  # In version 2, meshio reads these for one kind of cell only.
    anisotet.write(tmp_path / "bare.msh2", rich)
    theirs = meshio.read(tmp_path / "bare.msh2", "gmsh")
    assert list(theirs.cell_data_dict["gmsh:physical"]["tetra"]) == [7, 7, 7, 7, 8]
    gmsh(tmp_path / "a.msh", "-save", "-format", "msh41", "-o", tmp_path / "d.msh")
    assert anisotet.read(tmp_path / "d.msh").groups == rich.groups
    assert ".msh" in run("convert", "a.msh", "a.vtu", "--msh-version", "2.2", status=2).stderr


def test_names_without_groups_are_refused(tmp_path):
    (tmp_path / "a.geo").write_text(TWO_BOXES, encoding="utf-8")
    gmsh(tmp_path / "a.geo", "-3", "-format", "msh22", "-save_all", "-o", tmp_path / "a.msh")
    with pytest.raises(anisotet.InputError, match="SaveAll"):
        anisotet.read(tmp_path / "a.msh")


@pytest.mark.parametrize(
    "ending",
    [
        "Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 1;",
        "Mesh.Format = 16;",
        'Mesh 2; Save "own.stl";',
        'Mesh 3; Save "own.msh"; Exit; Box(9) = {5, 5, 5, 1, 1, 1};',
    ],
)
def test_a_script_cannot_spoil_our_mesh(tmp_path, ending):
    (tmp_path / "boxes.geo").write_text(TWO_BOXES, encoding="utf-8")
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/a.geo").write_text(f'Include "../boxes.geo";\n{ending}\n')
    assert volumes(anisotet.read(tmp_path / "sub/a.geo")) == pytest.approx({4: 1, 6: 2})


def test_an_exit_that_is_out_of_reach_is_named(tmp_path):
    (tmp_path / "boxes.geo").write_text(TWO_BOXES + "Exit;\n", encoding="utf-8")
    (tmp_path / "a.geo").write_text('Include "boxes.geo";\n')
    with pytest.raises(anisotet.InputError, match="Exit"):
        anisotet.read(tmp_path / "a.geo")


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_views_may_be_appended(rich, tmp_path, version, binary):
    rich.point_fields["v"] = np.arange(8.0)
    anisotet.write(tmp_path / "a.msh", rich)
    (tmp_path / "a.geo").write_text(
        f'Merge "a.msh"; Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};\n'
        'Save View[0] "u.msh"; Save View[1] "v.msh";\n'
    )
    gmsh(tmp_path / "a.geo", "-parse_and_exit")
    first = (tmp_path / "u.msh").read_bytes()
    (tmp_path / "b.msh").write_bytes(first + (tmp_path / "v.msh").read_bytes())
    back = anisotet.read(tmp_path / "b.msh")
    assert volumes(back) == pytest.approx(volumes(rich))
    assert back.point_fields["u"] * 7 == pytest.approx(back.point_fields["v"])
    assert sorted(back.point_fields["v"]) == list(range(8))

    rich.points[0] -= 0.1
    anisotet.write(tmp_path / "c.msh", rich)
    (tmp_path / "b.msh").write_bytes(first + (tmp_path / "c.msh").read_bytes())
    with pytest.raises(anisotet.InputError, match="second mesh"):
        anisotet.read(tmp_path / "b.msh")


def stl_of(*boxes, missing=0):
    """Cubes by their lowest corner and size, with facets that face either way."""
    quads = [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)]
    unit = np.array([[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)], float)
    faces = [face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))]
    points = np.vstack([low + size * unit for low, size in boxes])
    triangles = np.vstack([8 * k + np.array(faces) for k in range(len(boxes))])
    return meshio.Mesh(points, [("triangle", triangles[missing:])])


@pytest.mark.parametrize("binary", [False, True])
def test_a_closed_stl_is_filled_around_its_cavities(tmp_path, binary):
    path = tmp_path / 'a "b".STL'
    meshio.write(path, stl_of((0, 5), (1, 3), (2, 1), (7, 2)), "stl", binary=binary)
    assert volumes(anisotet.read(path)) == pytest.approx({1: 125 - 27, 2: 1, 3: 8})
    meshio.write(path, stl_of((0, 1), missing=1), "stl", binary=binary)
    with pytest.raises(anisotet.InputError, match="the surface is open.*3 edges"):
        anisotet.read(path)


def test_step_solids_are_joined_and_keep_their_unit(tmp_path):
    def step_of(shapes):
        (tmp_path / "a.geo").write_text(f'SetFactory("OpenCASCADE");\n{shapes}\nSave "a.step";\n')
        gmsh(tmp_path / "a.geo", "-parse_and_exit")
        return (tmp_path / "a.step").read_text()

    text = step_of("Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1};")
    assert ".MILLI." in text
    for prefix in (".MILLI.", "$"):
        (tmp_path / "b.stp").write_text(text.replace(".MILLI.", prefix))
        mesh = anisotet.read(tmp_path / "b.stp")
        assert volumes(mesh) == pytest.approx({1: 1, 2: 2})
        assert len(np.unique(mesh.points.round(9), axis=0)) == len(mesh.points)
    step_of("Rectangle(1) = {0, 0, 0, 1, 1};")
    with pytest.raises(anisotet.InputError, match="no solid"):
        anisotet.read(tmp_path / "a.step")


def test_a_script_counts_to_its_last_line_without_an_end(tmp_path):
    (tmp_path / "cut.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; '
        "BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};"
    )
    assert anisotet.read(tmp_path / "cut.geo").points[:, 0].max() == pytest.approx(1)
