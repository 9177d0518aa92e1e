"""Mmg's rules on references, names and parameters. The expected results are those of Mmg 5.8.0."""

from collections import Counter

import meshio
import numpy as np
import pytest
from test_mmg import block, volumes, write_sol  # noqa: F401

import anisotet

pytestmark = pytest.mark.usefixtures("block")


@pytest.fixture
def mesh(tmp_path):
    return anisotet.read(tmp_path / "block.mesh")


@pytest.fixture
def mmg3d(run, tmp_path):
    def mmg3d(*words):
        run("mmg3d", *words, "-out", "out.mesh")
        return anisotet.read(tmp_path / "out.mesh")

    return mmg3d


def areas(mesh):
    """By reference, the region behind the normal, and the region in front of it."""

    def key(face):
        return tuple(np.roll(face, -np.argmin(face)))

    behind = {
        key(tet[outward]): region
        for tet, region in zip(mesh.tets, mesh.regions, strict=True)
        for outward in ([1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1])
    }
    found = Counter()
    for face, tag in zip(mesh.triangles, mesh.triangle_tags, strict=True):
        a, b, c = mesh.points[face]
        sides = behind.get(key(face)), behind.get(key(face[::-1]))
        found[(tag, *sides)] += np.linalg.norm(np.cross(b - a, c - a)) / 2
    return dict(found)


@pytest.mark.parametrize("regions", [(5, 8), (8, 5)])
@pytest.mark.parametrize(
    ("words", "right"),
    [
        ("", {(5, 5, None): 3, (8, 8, None): 3, (5, 8, 5): 1}),
        ("-nsd 5", {(5, 5, None): 4}),
        ("-nsd 8", {(5, 8, None): 1, (8, 8, None): 3}),
        ("-ls -sol z.sol -nsd 2", {(10, 2, None): 1, (5, 2, None): 1.7, (8, 2, None): 1.7}),
    ],
)
def test_unlisted_faces_get_references_and_normals(mmg3d, mesh, tmp_path, regions, words, right):
    bare = anisotet.Mesh(mesh.points, mesh.tets, np.take(regions, mesh.regions - 1))
    anisotet.write(tmp_path / "bare.mesh", bare)
    write_sol(tmp_path / "z.sol", mesh.points[:, 2] - 0.4)
    assert areas(mmg3d("bare.mesh", *words.split())) == pytest.approx(right)


@pytest.mark.parametrize("option", ["sides", "sides.mmg3d", "sides.txt"])
def test_a_cut_faces_the_lower_reference(mmg3d, mesh, tmp_path, option):
    write_sol(tmp_path / "block.sol", mesh.points[:, 2] - 0.4)
    (tmp_path / "sides.mmg3d").write_text("LSReferences\n2\n1 11 12\n2 22 21\n")
    found = areas(mmg3d("block.mesh", "-ls", "-f", option))
    inner = {key: area for key, area in found.items() if None not in key}
    right = {(10, 12, 11): 0.5, (10, 22, 21): 0.5, (1, 21, 12): 0.6, (1, 22, 11): 0.4}
    assert inner == pytest.approx(right)


def test_a_parameter_file_may_have_any_name(mmg3d, mesh, tmp_path):
    write_sol(tmp_path / "block.sol", mesh.points[:, 2] - 0.4)
    (tmp_path / "sides.txt").write_text("LSReferences\n2\n1 11 12\n2 nosplit\n")
    assert set(mmg3d("block.mesh", "-ls", "-f", "sides.txt").regions) == {2, 11, 12}


@pytest.mark.parametrize(
    ("flag", "ratio"), [("-hgrad", 0), ("-hgrad", 0.5), ("-hgrad", 1), ("-hgradreq", 1)]
)
def test_a_ratio_up_to_one_is_no_gradation(mmg3d, mesh, tmp_path, flag, ratio):
    near_centre = np.linalg.norm(mesh.points - 0.5, axis=1) < 0.1
    write_sol(tmp_path / "block.sol", np.where(near_centre, 0.08, 0.5))
    words = ["block.mesh", *(["-nosurf"] if flag == "-hgradreq" else []), flag]
    assert np.array_equal(mmg3d(*words, ratio).points, mmg3d(*words, -1).points)


@pytest.mark.parametrize(
    ("references", "words", "below"),
    [("1\n1", [], 0.5), ("1\n1", ["-rmc"], 0.1), ("2\n1 77", ["-rmc", 0], 0.1)],
)
def test_base_references_act_only_with_rmc(mmg3d, mesh, tmp_path, references, words, below):
    """A slab of 0.1 lies on the face 1, and one of 0.4 on the opposite face."""
    x = mesh.points[:, 0]
    write_sol(tmp_path / "block.sol", np.where(x < 0.4, x - 0.1, 0.6 - x))
    (tmp_path / "block.mmg3d").write_text(f"LSBaseReferences\n{references}\n")
    assert volumes(mmg3d("block.mesh", "-ls", *words))[3] == pytest.approx(below)


@pytest.mark.parametrize(("words", "length"), [("-nr -ar 30", 12), ("-ar 30 -nr", 0)])
def test_the_last_word_on_ridges_holds(mmg3d, words, length):
    made = mmg3d("block.mesh", *words.split())
    ends = made.points[made.edges]
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(length)


def test_a_binary_solution_is_used_only_if_it_is_named(run, mmg3d, mesh, tmp_path):
    plain = len(mmg3d("block.mesh").tets)
    mesh.point_fields["size"] = np.full(len(mesh.points), 0.15)
    with pytest.warns(UserWarning, match="block.solb"):
        anisotet.write(tmp_path / "block.meshb", mesh)
    assert "block.solb is not used" in run("mmg3d", "block.meshb").stderr
    assert len(mmg3d("block.meshb").tets) == len(mmg3d("block.mesh").tets) == plain
    assert mmg3d("block.mesh", "-sol", "block").point_fields["sol1"] == pytest.approx(0.15)
    write_sol(tmp_path / "block.sol", np.full(len(mesh.points), 0.3))
    assert mmg3d("block.meshb").point_fields["sol1"] == pytest.approx(0.3)
    write_sol(tmp_path / "block.sol.2", np.full(len(mesh.points), 0.4))
    assert mmg3d("block.mesh", "-sol", "block.sol.2").point_fields["sol1"] == pytest.approx(0.4)


@pytest.mark.parametrize("text", ["", " \r\n", "# only a comment\n"])
def test_an_empty_solution_is_called_empty(run, tmp_path, text):
    (tmp_path / "block.sol").write_text(text)
    assert "block.sol: the file is empty" in run("mmg3d", "block.mesh", status=2).stderr


def write_vtu(path, mesh, arrays):
    """With references in medit:ref, and stale ones in `region`."""
    cells = [("tetra", mesh.tets), ("triangle", mesh.triangles)]
    tags = [mesh.regions, mesh.triangle_tags]
    cell_data = {"region": [own + 20 for own in tags], "medit:ref": tags}
    point_data = {"medit:ref": np.where(mesh.points.sum(axis=1) == 3, 7, 0), **arrays}
    meshio.write(path, meshio.Mesh(mesh.points, cells, point_data, cell_data))


def test_a_vtu_file_has_its_solutions_and_references_by_name(run, mesh, tmp_path):
    x, y, z = mesh.points.T
    tensors = np.tile(np.diag([100.0, 16, 16]).ravel(), (len(x), 1))
    arrays = {"volumetric_strain": 0.5 + x, "u": y - 0.5, "a:metric": tensors, "b:ls": z - 0.4}
    write_vtu(tmp_path / "in.vtu", mesh, arrays)
    run("mmg3d", "in.vtu", "-ls")
    made = meshio.read(tmp_path / "in.o.vtu")
    for kind, tags in {"tetra": {2, 3}, "triangle": {1, 2, 3, 4, 5, 6, 10}}.items():
        assert set(made.cell_data_dict["medit:ref"][kind]) == tags
        assert set(made.cell_data_dict["region"][kind]) == tags
    assert made.points[made.point_data["medit:ref"] == 7].tolist() == [[1, 1, 1]]

    cut = anisotet.read(tmp_path / "in.o.vtu")
    assert volumes(cut) == pytest.approx({3: 0.4, 2: 0.6})
    assert list(cut.point_fields) == ["in.o.sol:metric"]
    assert not cut.cell_fields
    assert cut.point_fields["in.o.sol:metric"].max(axis=0).max() == pytest.approx(100)


def test_only_an_array_that_is_named_so_is_a_metric(mmg3d, mesh, tmp_path):
    sizes = np.full(len(mesh.points), 0.15)
    write_vtu(tmp_path / "in.vtu", mesh, {"volumetric_strain": sizes})
    assert mmg3d("in.vtu").point_fields["sol1"] == pytest.approx(1)
    for name in ("size:metric", "metric"):
        write_vtu(tmp_path / "in.vtu", mesh, {"volumetric_strain": 2 * sizes, name: sizes})
        assert mmg3d("in.vtu").point_fields["sol1"] == pytest.approx(0.15)


def test_a_single_unlabelled_array_is_the_level_set(mmg3d, run, mesh, tmp_path):
    height = mesh.points[:, 2] - 0.4
    write_vtu(tmp_path / "in.vtu", mesh, {"height": height})
    assert volumes(mmg3d("in.vtu", "-ls")) == pytest.approx({3: 0.4, 2: 0.6})
    write_vtu(tmp_path / "in.vtu", mesh, {"a:ls": height, "b:ls": height})
    assert "both 'a:ls' and 'b:ls'" in run("mmg3d", "in.vtu", "-ls", status=2).stderr
