"""STEP files as people bring them, and what `check` tells of them."""

import json
import math
import re
import subprocess
from pathlib import Path

import pytest

import anisotet

PIPE = Path(__file__).parents[2] / "docs" / "tutorials" / "pipe.step"


def step_file(folder, script):
    (folder / "part.geo").write_text('SetFactory("OpenCASCADE");\n' + script + "\n")
    words = ["gmsh", "part.geo", "-0", "-o", "part.step"]
    subprocess.run(words, cwd=folder, capture_output=True, check=True)
    return folder / "part.step"


def slug_on_base(folder, height):
    return step_file(
        folder, f"Box(1) = {{0, 0, 0, 20, 20, 4}}; Box(2) = {{5, 5, {height}, 10, 10, 4}};"
    )


def named(checked, name):
    return next(tag for tag in checked["tags"].values() if name in tag["names"])


def test_check_tells_the_named_parts_and_faces(run, tmp_path):
    checked = json.loads(run("check", PIPE, "--json", "--picture", "tags.png").stdout)
    assert (checked["unit"], len(checked["parts"])) == ("mm", 1)
    assert checked["extent"]["max"] == pytest.approx([100, 100, 100], rel=0.02)
    assert checked["region_names"] == {"1": ["steel"], "2": ["wool"]}
    bore, jacket = named(checked, "bore"), named(checked, "jacket")
    assert bore["area"] == pytest.approx(2 * math.pi * 45 * 100, rel=1e-3)
    assert bore["centre"] == pytest.approx([0, 50, 30], abs=0.01)
    assert (bore["normal"], bore["regions"], jacket["regions"]) == (None, [1], [2])
    ends = [checked["tags"][str(number)] for number in bore["neighbours"]]
    assert sorted(end["normal"][1] for end in ends) == pytest.approx([-1, 1])
    assert (tmp_path / "tags.png").read_bytes().startswith(b"\x89PNG")


def test_names_are_unescaped_and_stay_text(run, tmp_path):
    odd = r"'k\X2\00FC\X0\hl; #1 ''a'' \\ %s'"
    (tmp_path / "odd.step").write_text(PIPE.read_text().replace("'jacket'", odd))
    checked = json.loads(run("check", "odd.step", "--json").stdout)
    assert named(checked, "kühl; #1 'a' \\ %s")["regions"] == [2]


def test_solids_that_overlap_a_little_keep_their_numbers(run, tmp_path):
    done = run("check", slug_on_base(tmp_path, 3.99), "--json")
    assert "overlap by 1 mm³" in done.stderr
    assert json.loads(done.stdout)["region_volume"] == pytest.approx({"1": 1599, "2": 400})


def test_solids_that_nearly_touch_get_a_warning(run, tmp_path):
    done = run("check", slug_on_base(tmp_path, 4.001), "--json")
    assert re.search("lie 0.001 mm apart over 100 mm²", done.stderr)
    assert [part["regions"] for part in json.loads(done.stdout)["parts"]] == [[1], [2]]


@pytest.mark.parametrize("height", [4, 6])
def test_those_that_touch_or_stand_clear_get_none(run, tmp_path, height):
    assert "warning" not in run("check", slug_on_base(tmp_path, height)).stderr


def test_a_thin_shell_is_meshed_and_solved(tmp_path):
    script = """Sphere(1) = {0, 0, 0, 1.02}; Sphere(2) = {0, 0, 0, 1};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""
    summary = anisotet.solve(
        {
            "mesh": {"file": str(step_file(tmp_path, script))},
            "material": [{"diffusion": 1}],
            "boundary": [{"on": 1, "value": 0}, {"on": 2, "value": 1}],
            "adapt": {"tolerance": 1e-3},
        }
    ).summary
    assert summary["accuracy"]["met"]
    assert abs(summary["outflow"]["1"] - 204 * math.pi) < summary["accuracy"]["outflow"]["1"]
