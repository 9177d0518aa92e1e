"""Periodic sides, against exact solutions."""

import json
import math

import numpy as np
import pytest
import tomli_w

import anisotet

WAVE = "sin(2*pi*x + 1)*cos(2*pi*y + 2)"


def wave(points):
    return np.sin(2 * math.pi * points[:, 0] + 1) * np.cos(2 * math.pi * points[:, 1] + 2)


def faces_on(mesh, axis, level):
    faces = mesh.points[mesh.triangles]
    on_side = np.delete(faces[(faces[:, :, axis] == level).all(axis=1)], axis, axis=2)
    return sorted(sorted(face) for face in on_side.round(9).tolist())


@pytest.fixture
def upscaled(run, tmp_path):
    def upscale(case, tolerance):
        (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
        run("upscale", "case.toml", "--sides", "periodic", "--tolerance", tolerance, "--out", ".")
        found = json.loads((tmp_path / "upscale.json").read_text())["periodic"]
        assert found["met"]
        return np.array(found["permeability"]), np.array(found["error"])

    return upscale


@pytest.mark.parametrize("law", [{"diffusion": 1}, {"diffusion": "1 + 0*u"}])
def test_a_wave_goes_on_through_the_sides(law):
    material = law | {"reaction": 1, "source": f"(1 + 8*pi^2)*{WAVE}"}
    points = np.array([[0, 0.3, 0.5], [1, 0.3, 0.5], [0.6, 1, 0.1]])
    case = {"mesh": {"box": {"cells": 2}, "periodic": "xy"}, "material": [material]}
    solution = anisotet.solve(
        case | {"adapt": {"tolerance": 0.01}, "probe": [{"name": "p", "at": points.tolist()}]}
    )
    error = solution.summary["accuracy"]["probes"]["p"]
    assert solution.summary["accuracy"]["met"]
    assert np.abs(solution.probes["p"].u - wave(points)).max() <= error


def test_a_wave_decays_in_time_and_keeps_its_content():
    case = {
        "mesh": {"box": {"cells": [4, 4, 1]}, "periodic": ["x", "y"]},
        "material": [{"diffusion": 1}],
        "time": {"end": 0.01, "outputs": 1, "initial": f"1 + {WAVE}"},
        "adapt": {"tolerance": 0.03},
    }
    solution = anisotet.solve(case)
    exact = 1 + math.exp(-0.08 * math.pi**2) * wave(solution.mesh.points)
    assert solution.u == pytest.approx(exact, abs=0.02)
    assert np.abs(solution.history["mass_balance"]).max() < 1e-9


def test_remeshing_adapts_opposite_faces_alike():
    mesh = anisotet.solve(
        {"mesh": {"box": {"cells": 3}}, "material": [{"diffusion": 1, "reaction": 1}]}
    ).mesh
    for _ in range(3):
        sizes = 0.04 + 0.2 * np.abs(np.sin(math.pi * mesh.points[:, :2])).sum(axis=1)
        result = anisotet.remesh(mesh, sizes, periodic="xyz")
        mesh = result.mesh
    for axis in range(3):
        assert faces_on(mesh, axis, 0) == faces_on(mesh, axis, 1)
        assert len(faces_on(mesh, axis, 0)) > 2 * 18
    assert set(mesh.triangle_tags) == {1, 2, 3, 4, 5, 6}
    assert result.quality.quality_mean > 0.75
    assert result.quality.unit_edges > 0.9
    with pytest.raises(anisotet.InputError, match="no partner on the opposite side"):
        anisotet.remesh(anisotet.remesh(mesh, size=0.2).mesh, size=0.3, periodic="x")


def test_oblique_layers_give_their_two_means(upscaled):
    materials = [{"diffusion": 1}, {"where": "mod(x - z + 0.1, 1) < 0.5", "diffusion": 9}]
    found, _ = upscaled({"mesh": {"box": {"cells": 3}}, "material": materials}, 0.01)
    assert found == pytest.approx(np.array([[3.4, 0, 1.6], [0, 5, 0], [1.6, 0, 3.4]]), abs=1e-6)


def test_sides_that_gmsh_has_meshed_apart_are_made_to_match(upscaled):
    rock = {"units": "metric", "box": {"min": [0, 0, 0], "max": [10, 8, 4]}, "permeability": 9}
    found, _ = upscaled({"reservoir": rock, "layer": [{"z": [1, 3], "permeability": 1}]}, 0.01)
    assert found == pytest.approx(np.diag([5, 5, 1.8]), abs=1e-6)


def test_a_checkerboard_has_the_root_of_its_product(upscaled, tmp_path):
    np.save(tmp_path / "a.npy", np.roll(np.kron([[1.0, 4], [4, 1]], np.ones((3, 3))), 1, axis=0))
    material = {"diffusion": {"field": "value"}}
    found, error = upscaled({"mesh": {"file": "a.npy"}, "material": [material]}, 0.01)
    assert (np.abs(found - np.diag([2, 2, 2.5])) <= error + 1e-9).all()


def test_pores_that_are_cut_off_carry_nothing(upscaled, tmp_path):
    pores = np.zeros((4, 4, 4), bool)
    pores[:, 0, 0] = pores[1, 2, 2] = pores[2, 3, 3] = True
    np.save(tmp_path / "a.npy", pores)
    found, _ = upscaled(
        {"mesh": {"file": "a.npy", "mask": True}, "material": [{"diffusion": 16}]}, 0.05
    )
    assert found == pytest.approx(np.diag([1, 0, 0]), abs=1e-6)
