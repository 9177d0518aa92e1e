"""Mmg's command line, and the features behind it through the program and the module."""

import subprocess

import numpy as np
import pytest

import anisotet


def volumes(mesh):
    each = np.linalg.det(mesh.points[mesh.tets[:, 1:]] - mesh.points[mesh.tets[:, :1]]) / 6
    assert (each > 0).all()
    return {int(region): each[mesh.regions == region].sum() for region in np.unique(mesh.regions)}


def write_sol(path, values):
    rows = "\n".join(map(str, values))
    path.write_text(
        f"MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{len(values)}\n1 1\n{rows}\nEnd\n"
    )


@pytest.fixture
def block(tmp_path):
    """The unit cube in block.mesh: region 1 below y = 0.5, and region 2 above."""
    case = {
        "mesh": {"box": {"cells": 4}},
        "material": [{"diffusion": 1}],
        "boundary": [{"on": "xmin", "value": 0}],
    }
    solved = anisotet.solve(case).mesh
    regions = 1 + (solved.points[solved.tets].mean(axis=1)[:, 1] > 0.5)
    mesh = anisotet.Mesh(
        solved.points,
        solved.tets,
        regions,
        triangles=solved.triangles,
        triangle_tags=solved.triangle_tags,
    )
    anisotet.write(tmp_path / "block.mesh", mesh)
    return mesh


@pytest.mark.parametrize(
    ("words", "made"),
    [
        (["block"], {"block.o.mesh", "block.o.sol"}),
        (["block.mesh", "new"], {"new.mesh", "new.sol"}),
        (["-out", "new.meshb", "-in", "block.mesh"], {"new.meshb", "new.sol"}),
        (["-o", "new.mesh", "block.mesh"], {"new.mesh", "new.sol"}),
        (["new.mesh", "-in", "block.mesh"], {"new.mesh", "new.sol"}),
        (["block.mesh", "new.msh"], {"new.msh"}),
    ],
)
@pytest.mark.usefixtures("block")
def test_names_its_files_as_mmg_does(run, tmp_path, words, made):
    run("mmg3d", *words, "-hsiz", 0.3)
    assert {path.name for path in tmp_path.iterdir()} == {"block.mesh", *made}
    mesh = anisotet.read(tmp_path / min(made))
    assert volumes(mesh) == pytest.approx({1: 0.5, 2: 0.5})
    assert set(mesh.triangle_tags) == set(range(1, 7))


@pytest.mark.parametrize("name", ["mmg3d", "mmg3d_O3"])
def test_a_link_takes_the_sizes_beside_the_mesh(program, block, tmp_path, name):
    write_sol(tmp_path / "block.sol", np.full(len(block.points), 0.1))
    (tmp_path / name).symlink_to(program)
    done = subprocess.run(
        [tmp_path / name, "block.mesh", "-v", "-1"], cwd=tmp_path, capture_output=True, check=True
    )
    assert done.stdout == done.stderr == b""
    mesh = anisotet.read(tmp_path / "block.o.mesh")
    assert mesh.point_fields["sol1"] == pytest.approx(0.1)
    assert len(mesh.tets) == pytest.approx(np.sqrt(72) / 0.1**3, rel=0.3)


def test_a_level_set_parts_the_materials_of_a_parameter_file(run, block, tmp_path):
    write_sol(tmp_path / "phi.sol", block.points[:, 0])
    (tmp_path / "block.mmg3d").write_text(
        "LSReferences\n2\n1 11 12\n2 nosplit\n\nparameters 1\n10 Triangles 0.01 0.05 0.01\n"
    )
    run("mmg3d", "block.mesh", "-sol", "phi.sol", "-ls", 0.3, "-hmax", 0.3, "cut.mesh")
    cut = anisotet.read(tmp_path / "cut.mesh")
    assert volumes(cut) == pytest.approx({11: 0.15, 12: 0.35, 2: 0.5})
    assert (cut.triangle_tags == 10).sum() == pytest.approx(
        0.5 / (0.05**2 * np.sqrt(3) / 4), rel=0.3
    )

    write_sol(tmp_path / "phi.sol", cut.points[:, 2] - 0.6)
    run("mmg3d", "cut.mesh", "-sol", "phi.sol", "-ls", "-f", "block.mmg3d", "-nsd", 11)
    assert volumes(anisotet.read(tmp_path / "cut.o.mesh")) == pytest.approx({11: 0.3})


@pytest.mark.parametrize(("shape", "right"), [("sheet", 0.04), ("cube", 0.125)])
def test_a_level_set_keeps_a_thin_sheet_and_a_cube_on_the_vertices(
    run, block, tmp_path, shape, right
):
    offsets = np.abs(block.points - 0.5)
    write_sol(
        tmp_path / "block.sol",
        offsets[:, 2] - 0.02 if shape == "sheet" else offsets.max(axis=1) - 0.25,
    )
    run("mmg3d", "block.mesh", "-ls", "-hmax", 0.15, "-hmin", 0.02)
    assert volumes(anisotet.read(tmp_path / "block.o.mesh"))[3] == pytest.approx(right)


def test_lssurf_cuts_the_surfaces_alone(run, block, tmp_path):
    write_sol(tmp_path / "block.sol", block.points[:, 2] - 0.4)
    run("mmg3d", "block.mesh", "-lssurf", "-hmax", 0.3)
    mesh = anisotet.read(tmp_path / "block.o.mesh")
    assert volumes(mesh) == pytest.approx({1: 0.5, 2: 0.5})
    heights = mesh.points[mesh.triangles][:, :, 2]
    assert heights[mesh.triangle_tags == 3].max() == pytest.approx(0.4)
    assert heights[mesh.triangle_tags == 2].min() == pytest.approx(0.4)


def test_nosurf_keeps_every_triangle(run, block, tmp_path):
    run("mmg3d", "block.mesh", "-nosurf", "-nosizreq", "-hsiz", 0.15)
    mesh = anisotet.read(tmp_path / "block.o.mesh")

    def faces(of):
        outer = [face for face in of.points[of.triangles] if (face[:, 1] != 0.5).any()]
        return {frozenset(map(tuple, face)) for face in outer}

    assert faces(mesh) == faces(block)
    assert len(mesh.tets) > 2 * len(block.tets)
    assert len(mesh.required_triangles) == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-lag", "1"], "Lagrangian"),
        (["-xreg"], "-xreg"),
        (["-hmaxx", "1"], "-hmax"),
        (["-hmin"], "needs a value"),
        (["-hmin", "1", "-hmax", "0.5"], "hmin"),
        (["-optim", "-hsiz", "1"], "exclude"),
        (["-ls"], "level set"),
        (["-nsd", "9"], "subdomain 9"),
        (["-f", "bad.mmg3d"], "bad.mmg3d:3"),
    ],
)
@pytest.mark.usefixtures("block")
def test_refuses_by_name_with_mmgs_strong_failure(run, tmp_path, words, cause):
    (tmp_path / "bad.mmg3d").write_text("Parameters\n1\n3 Prisms 1 2 3\n")
    assert cause in run("mmg3d", "block.mesh", *words, status=2).stderr
    assert not list(tmp_path.glob("block.o.*"))


def test_the_program_cuts_with_local_limits(run, block, tmp_path):
    block.point_fields["height"] = block.points[:, 2]
    anisotet.write(tmp_path / "block.vtu", block)
    words = ["--level-set", "height", "--level", 0.4, "--local", "surface:10,hmax=0.1"]
    done = run("remesh", "block.vtu", "-o", "cut.vtu", *words, "--surfaces", "smooth")
    assert "region 1 is now 3 below it and 1 above" in done.stdout
    cut = anisotet.read(tmp_path / "cut.vtu")
    assert volumes(cut) == pytest.approx({1: 0.3, 2: 0.3, 3: 0.2, 4: 0.2})
    assert (cut.triangle_tags == 10).sum() == pytest.approx(1 / (0.1**2 * np.sqrt(3) / 4), rel=0.3)


def test_the_module_cuts_out_a_smooth_ball(block):
    mesh = anisotet.remesh(anisotet.Mesh(block.points, block.tets), size=0.06).mesh
    mesh.point_fields["r"] = np.linalg.norm(mesh.points - 0.5, axis=1)
    local = [anisotet.LocalLimits(surface=10, surface_tolerance=2e-3)]
    result = anisotet.remesh(
        mesh, size=0.3, level_set="r", level=0.4, surfaces="smooth", local=local
    )
    assert result.level_set == anisotet.LevelSet("r", 0.4, sides={0: (3, 2)}, tag=10)
    assert volumes(result.mesh)[3] == pytest.approx(4 / 3 * np.pi * 0.4**3, rel=0.025)
    with pytest.raises(anisotet.InputError, match="smooth"):
        anisotet.remesh(mesh, surfaces="round")


def test_the_module_keeps_a_thin_sheet(block):
    sheet = anisotet.Mesh(block.points, block.tets)
    sheet.point_fields["distance"] = np.abs(block.points[:, 2] - 0.5)
    result = anisotet.remesh(sheet, level_set="distance", level=0.03)
    assert volumes(result.mesh)[3] == pytest.approx(0.06)


def conduction_with(inclusion, **adapt):
    return anisotet.solve(
        {
            "mesh": {"box": {"cells": 4}},
            "material": [{"diffusion": 1}, {"diffusion": 10, **inclusion}],
            "boundary": [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}],
            "adapt": adapt,
        }
    ).summary


@pytest.mark.parametrize(
    "where", ["x > 0.41 and x < 0.42", "abs(x - 0.415) < 0.005", "(x - 0.415)^2 < 0.005^2"]
)
def test_a_layer_between_the_vertices_is_cut_out(where):
    summary = conduction_with({"where": where, "cut": True})
    assert summary["outflow"]["xmax"] == pytest.approx(1 / (0.99 + 0.001), rel=1e-9)


def test_a_tolerance_cuts_out_a_ball():
    """Rayleigh's cubic array of spheres, whose next term is below 1e-6."""
    summary = conduction_with({"where": "(x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2 < 0.04"}, tolerance=0.01)
    share = 4 / 3 * np.pi * 0.2**3 * 9 / 12
    assert summary["outflow"]["xmax"] == pytest.approx(1 + 3 * share / (1 - share), abs=3e-4)
    assert summary["accuracy"]["met"]
    assert summary["accuracy"]["bracket"] is None


def test_smooth_surfaces_in_a_case_give_a_pipes_true_resistance(block, tmp_path):
    radius, angle, height = 1 + block.points[:, 0], 2 * block.points[:, 1], block.points[:, 2]
    block.points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
    block.regions[:] = 1
    anisotet.write(tmp_path / "pipe.vtu", block)
    case = {
        "mesh": {"file": str(tmp_path / "pipe.vtu")},
        "material": [{"diffusion": 1}],
        "boundary": [{"on": 1, "value": 1}, {"on": 2, "value": 0}],
        "adapt": {"tolerance": 0.002, "surfaces": "smooth"},
    }
    assert anisotet.solve(case).summary["outflow"]["2"] == pytest.approx(2 / np.log(2), rel=0.002)
