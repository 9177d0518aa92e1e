"""Horizons and surveys from files, and horizons that are rough."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import anisotet

pytestmark = pytest.mark.filterwarnings("ignore::anisotet.AnisotetWarning")

DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5
FLOW = [{"on": "xmin", "pressure": 200}, {"on": "xmax", "pressure": 100}]


def write_grid(path, heights, spacing=25, origin=(0, 0)):
    rows = [
        f"{origin[0] + spacing * i} {origin[1] + spacing * j} {z:.2f}\n"
        for (i, j), z in np.ndenumerate(heights)
    ]
    path.write_text("".join(rows))
    return path


def solved(low=(0, 0), high=(1000, 600), well=(), tolerance=0.01, **keys):
    box = {"min": [*low, -2040], "max": [*high, -2000]}
    reservoir = {"units": "metric", "box": box, "permeability": 100} | keys
    tables = {"boundary": FLOW, "well": list(well), "adapt": {"tolerance": tolerance}}
    return anisotet.solve({"reservoir": reservoir} | tables).summary


def test_depths_are_refused_until_the_case_says_so(tmp_path):
    depths = write_grid(tmp_path / "top.xyz", 2000 + np.indices((6, 4))[0] * 2, 200)
    with pytest.raises(anisotet.InputError, match=r"reservoir.top.*depths = true"):
        solved(top=depths)
    with pytest.raises(anisotet.InputError, match=r"reservoir.top.*minus sign"):
        solved(top="2000 + x/100")
    wedge = 100 * DARCY * 100 * 600 / (100 * math.log(40 / 30))
    rate = solved(top={"file": depths, "depths": True})["outflow"]["xmax"]
    assert rate == pytest.approx(wedge, rel=0.002)


def test_a_null_is_refused_with_its_place(tmp_path):
    heights = np.full((7, 4), -2010.0)
    heights[6, 1] = -999.25
    top = write_grid(tmp_path / "top.xyz", heights, 200)
    assert solved(top=top)["outflow"]["xmax"] == pytest.approx(100 * DARCY * 100 * 600 * 30 / 1000)
    with pytest.raises(anisotet.InputError, match=r"top.xyz:26.*x = 1200, y = 200"):
        solved(high=(1200, 600), top=top)


def test_a_faulted_noisy_sand_with_a_spike_gives_the_rate_of_a_plain_one(tmp_path):
    x, y = 25.0 * np.indices((121, 61))
    top = -2000 + 12 * (x + 0.3 * y > 2000) + np.random.default_rng(1).normal(0, 0.2, x.shape)
    base = top - 30
    top[40, 30] += 150
    origin = (461500, 5926500)
    summary = solved(
        origin,
        (origin[0] + 3000, origin[1] + 1500),
        top=write_grid(tmp_path / "top.xyz", top, origin=origin),
        base=write_grid(tmp_path / "base.xyz", base, origin=origin),
    )
    assert summary["accuracy"]["met"]
    assert summary["outflow"]["xmax"] == pytest.approx(100 * DARCY * 100 * 15, rel=0.005)
    assert [w for w in summary["warnings"] if "spike" in w and "x = 462500, y = 5927250" in w]


def test_an_upright_step_narrows_the_flow():
    """From 40 m to 10 m. Its resistance is known by conformal mapping."""
    summary = solved(high=(200, 100), top="x < 83 ? -2000 : -2030")
    ratio = 10 / 40
    corner = (ratio + 1 / ratio) * math.log((1 + ratio) / (1 - ratio))
    corner = (corner + 2 * math.log((1 - ratio**2) / (4 * ratio))) / math.pi
    expected = 100 * DARCY * 100 * 100 / (83 / 40 + 117 / 10 + corner)
    assert summary["accuracy"]["met"]
    assert abs(summary["outflow"]["xmax"] - expected) < summary["accuracy"]["outflow"]["xmax"]


def test_a_step_that_cuts_the_reservoir_apart_is_refused():
    with pytest.raises(anisotet.InputError, match=r"x = 583.*cuts it apart"):
        solved(top="x < 583 ? -2000 : -2040", base="x < 583 ? -2030 : -2070")


def test_a_run_says_that_a_horizon_is_too_rough(tmp_path):
    top = -2010 + np.random.default_rng(2).uniform(-10, 10, (201, 121))
    summary = solved(top=write_grid(tmp_path / "top.xyz", top, 5), tolerance=0.15)
    assert not summary["accuracy"]["met"]
    assert [warning for warning in summary["warnings"] if "too rough" in warning]


def test_a_well_takes_its_own_rows_in_the_unit_of_the_case(tmp_path):
    rows = ["Well,MD (ft),Inc,Azi", "B,0,90,0", "B,500,90,0", "A,0,90,90", "A,1000,90,90"]
    (tmp_path / "wells.csv").write_text("\n".join([*rows, "End of report"]))
    well = {"name": "A", "path": tmp_path / "wells.csv", "from": [300, 300, -2020]}
    summary = solved(well=[well | {"radius": 0.1, "pressure": 50}])
    assert summary["wells"]["A"]["inflow"]["to"][-1] == pytest.approx(304.8)


def test_seeded_horizons_solve_or_are_refused(program):
    script = Path(__file__).resolve().parents[2] / "bench" / "horizons.py"
    command = [sys.executable, script, "--anisotet", program, "--first", "97", "--count", "6"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "0 of 6 runs failed" in done.stdout, done.stderr
