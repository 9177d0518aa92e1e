"""Corner-point grids, against exact solutions."""

import csv
import json
import math
import struct

import meshio
import numpy as np
import pytest
import tomli_w
from reservoirs import DARCY, box_resistance, expansion, ideal_gas, sound
from test_ranks import on, summary_in  # noqa: F401
from test_ranks import pytestmark as needs_ranks

import anisotet

ENDS = [{"on": "xmin", "pressure": 200}, {"on": "xmax", "pressure": 100}]


def keyword(name, values):
    return f"{name}\n{' '.join(map(repr, np.ravel(values).tolist()))} /\n"


def grid(folder, counts, size, more="", **properties):
    """Of equal cells, from a depth of zero down."""
    text = keyword("DIMENS", counts)
    for axis, count, length in zip("XYZ", counts, size, strict=True):
        text += keyword(f"D{axis}V", [length / count] * count)
    for name, values in properties.items():
        text += keyword(name, np.broadcast_to(values, counts[::-1]))
    (folder / "a.grdecl").write_text(text + more)
    return {"units": "metric", "grid": str(folder / "a.grdecl")}


def by_layer(*values):
    return np.reshape(values, (-1, 1, 1))


def pressures_in(folder):
    words = (folder / "pressure.grdecl").read_text().split()[1:-1]
    return np.array([math.nan if word == "1*" else float(word) for word in words])


def warped_box(seed):
    """100 x 60 x 20, with leaning pillars, layers that pinch out, and a fault."""
    random = np.random.default_rng(seed)
    x, y = np.meshgrid(np.linspace(0, 100, 5), np.linspace(0, 60, 4))
    ends = []
    for depth in (0, 20):
        shift = np.zeros((2, 4, 5))
        shift[:, 1:-1, 1:-1] = random.uniform(-3, 3, (2, 2, 3))
        ends += [x + shift[0], y + shift[1], np.full_like(x, depth)]
    levels = np.sort(np.clip(random.uniform(-3, 23, (2, 4, 4, 5)), 0, 20), axis=1)
    levels[:, 0], levels[:, -1] = 0, 20
    k, j, i = np.meshgrid(*(np.arange(2 * count) for count in (3, 3, 4)), indexing="ij")
    zcorn = levels[i // 4, (k + 1) // 2, (j + 1) // 2, (i + 1) // 2]
    return np.stack(ends, axis=-1), zcorn


@pytest.mark.parametrize("seed", range(6))
def test_a_warped_and_faulted_box_carries_a_linear_pressure(seed, tmp_path):
    coord, zcorn = warped_box(seed)
    text = "SPECGRID\n4 3 3 1 F /\n" + keyword("COORD", coord) + keyword("ZCORN", zcorn)
    # They differ only across the flow, so the mesh keeps every face.
    text += keyword("PERMX", [5] * 36) + keyword("PERMZ", np.arange(1, 37))
    (tmp_path / "a.grdecl").write_text(text)
    rock = {"units": "metric", "grid": str(tmp_path / "a.grdecl")}
    solution = anisotet.solve({"reservoir": rock, "boundary": ENDS})
    assert solution.u == pytest.approx(200 - solution.mesh.points[:, 0], abs=1e-6)
    assert solution.summary["outflow"]["xmax"] == pytest.approx(DARCY * 5 * 1200, rel=1e-8)


def test_cells_in_a_row_add_their_resistances_and_get_their_mean_pressures(tmp_path):
    k = np.array([10, 40, 20, 80])
    more = "FAULTS\nF 2 2 1 1 1 2 X /\n/\nMULTFLT\nF 0.25 /\n/\n"
    rock = grid(tmp_path, (4, 1, 2), (40, 5, 4), more, PERMX=k, NTG=0.5)
    summary = anisotet.solve({"reservoir": rock, "boundary": ENDS}, out=tmp_path).summary
    own, fault = 20 / k, 3 * (10 / 40 + 10 / 20)
    whole = own.sum() + fault
    assert summary["outflow"]["xmax"] == pytest.approx(DARCY * 20 * 100 / whole, rel=1e-7)
    middles = 200 - 100 * (own.cumsum() - own / 2 + [0, 0, fault, fault]) / whole
    assert pressures_in(tmp_path) == pytest.approx(np.tile(middles, 2), rel=1e-7)
    cells = meshio.read(tmp_path / "cells.vtu")
    assert cells.cell_data["PRESSURE"][0].ravel() == pytest.approx(np.tile(middles, 2), rel=1e-7)
    assert cells.points[cells.cells_dict["hexahedron"]].mean(axis=1)[5] == pytest.approx(
        [15, 2.5, -3]
    )
    assert "permeability and faults" in (tmp_path / "report.html").read_text("utf-8")


def test_rock_that_nothing_reaches_is_left_out(tmp_path):
    actnum = np.array([[1, 1, 1], [0, 0, 0], [0, 1, 0]])
    rock = grid(tmp_path, (3, 3, 1), (30, 30, 1), ACTNUM=actnum) | {"permeability": 3}
    with pytest.warns(anisotet.AnisotetWarning, match="no well reaches 25"):
        summary = anisotet.solve({"reservoir": rock, "boundary": ENDS}, out=tmp_path).summary
    assert summary["outflow"]["xmax"] == pytest.approx(DARCY * 100)
    assert np.isnan(pressures_in(tmp_path)[3:]).all()


def test_a_fracture_and_a_zone_are_cut_into_the_cells(tmp_path):
    rock = grid(tmp_path, (3, 2, 2), (90, 20, 10), PERMX=by_layer(2, 6))
    fracture = {"polygon": [[0, 7, -2], [90, 7, -2], [90, 7, -9], [0, 7, -9]], "conductivity": 50}
    zone = {"box": {"min": [0, 13, -3], "max": [90, 20, 0]}, "permeability": 12}
    summary = sound(rock, fracture=[fracture], zone=[zone], boundary=ENDS).summary
    assert summary["outflow"]["xmax"] == pytest.approx(DARCY * (800 + 350 + 210) / 0.9, rel=1e-7)


def layered_tank(folder):
    properties = {"PERMX": by_layer(10, 30), "PORO": by_layer(0.1, 0.3)}
    rock = grid(folder, (3, 3, 2), (200, 200, 10), **properties) | {"initial_pressure": 200}
    return rock, {"name": "W", "path": [[100, 100, 0], [100, 100, -10]], "radius": 0.1}


def test_a_well_drains_layers_in_time(tmp_path):
    rock, well = layered_tank(tmp_path)
    summary = sound(rock | {"compressibility": 1e-4}, [well | {"rate": 10}], 20, 1, 0.03).summary
    exact = 200 - 10 * (20 / 8 + box_resistance())
    assert abs(summary["wells"]["W"]["pressure"] - exact) <= summary["accuracy"]["wells"]["W"]


def test_a_gas_in_a_grid_follows_its_material_balance(tmp_path):
    rock, well = layered_tank(tmp_path)
    fluid = ideal_gas(tmp_path)
    summary = sound(rock, [well | {"pressure": 100}], 3000, 1, 0.05, fluid=fluid).summary
    assert summary["wells"]["W"]["cumulative"] == pytest.approx(8e4 * expansion(100), rel=2e-3)


@needs_ranks
def test_a_grid_is_solved_on_ranks(on, tmp_path):  # noqa: F811
    k = np.array([10, 40, 20, 80])
    case = {"reservoir": grid(tmp_path, (4, 2, 2), (40, 20, 4), PERMX=k), "boundary": ENDS}
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    on(2, "solve", "case.toml", "--out", "out")
    own = 10 / k
    rate = summary_in(tmp_path / "out")["outflow"]["xmax"]
    assert rate == pytest.approx(DARCY * 8000 / own.sum(), rel=1e-7)
    middles = 200 - 100 * (own.cumsum() - own / 2) / own.sum()
    assert pressures_in(tmp_path / "out") == pytest.approx(np.tile(middles, 4), rel=1e-7)


def binary_array(name, kind, values):
    data = values if kind == "CHAR" else np.asarray(values, {"INTE": ">i4", "REAL": ">f4"}[kind])
    body = bytes(data) if kind == "CHAR" else data.tobytes()
    header = struct.pack(
        ">8si4s", name.ljust(8).encode(), len(body) // (8 if kind == "CHAR" else 4), kind.encode()
    )
    records = [header, *(body[at : at + 400] for at in range(0, len(body), 400))]
    return b"".join(struct.pack(f">i{len(own)}si", len(own), own, len(own)) for own in records)


def test_an_egrid_takes_its_rock_from_its_init(tmp_path):
    coord, zcorn = warped_box(0)
    arrays = [
        ("GRIDUNIT", "CHAR", b"FEET".ljust(16)),
        ("GRIDHEAD", "INTE", [1, 4, 3, 3]),
        ("COORD", "REAL", coord),
        ("ZCORN", "REAL", zcorn),
        ("ENDGRID", "INTE", []),
    ]
    (tmp_path / "A.EGRID").write_bytes(b"".join(binary_array(*own) for own in arrays))
    (tmp_path / "A.INIT").write_bytes(binary_array("PERMX", "REAL", [5] * 36))
    case = {"reservoir": {"units": "metric", "grid": str(tmp_path / "A.EGRID")}, "boundary": ENDS}
    rate = anisotet.solve(case).summary["outflow"]["xmax"]
    assert rate == pytest.approx(DARCY * 5 * 1200 * 0.3048)
    (tmp_path / "A.INIT").write_bytes(binary_array("PERMX", "REAL", [5] * 35))
    with pytest.raises(anisotet.InputError, match="PERMX has 35 values, and needs 36"):
        anisotet.solve(case)


def test_blocks_of_layers_get_their_means_and_read_back(run, tmp_path):
    properties = {"PERMX": by_layer(1, 9, 4, 4), "PORO": by_layer(0.1, 0.3, 0.2, 0.2)}
    rock = grid(
        tmp_path, (4, 2, 4), (40, 20, 8), "EQUALS\nACTNUM 0 3 4 1 2 3 4 /\n/\n", **properties
    )
    (tmp_path / "case.toml").write_text(tomli_w.dumps({"reservoir": rock}))
    run("upscale", "case.toml", "--blocks", "2,1,2", "--out", ".")
    rows = list(csv.DictReader((tmp_path / "blocks.csv").read_text().splitlines()))
    assert [(row["i"], row["k"]) for row in rows] == [("1", "1"), ("2", "1"), ("1", "2")]
    for row, along, across in zip(rows, (5, 5, 4), (1.8, 1.8, 4), strict=True):
        assert (float(row["kx"]), float(row["kz"])) == pytest.approx((along, across))
        assert float(row["kz_lower"]) <= across <= float(row["kz_upper"])
    coarse = {"reservoir": rock | {"grid": "upscaled.grdecl"}}
    (tmp_path / "coarse.toml").write_text(tomli_w.dumps(coarse))
    assert (
        "2 x 1 x 2 cells, of which 3 are active"
        in run("solve", "coarse.toml", "--set", 'boundary=[{on="xmin",pressure=1}]').stdout
    )


def test_a_turned_grid_is_upscaled_along_its_own_axes(run, tmp_path):
    more = "MAPAXES\n-3 4 0 0 4 3 /\n"
    rock = grid(tmp_path, (2, 2, 2), (20, 10, 4), more, PERMX=np.array([1, 9]))
    (tmp_path / "case.toml").write_text(tomli_w.dumps({"reservoir": rock}))
    run("upscale", "case.toml", "--sides", "sealed", "--out", ".")
    found = json.loads((tmp_path / "upscale.json").read_text())["sealed"]["permeability"]
    assert np.diag(found) == pytest.approx([1.8, 5, 5])


@pytest.mark.parametrize(
    ("rock", "more", "cause"),
    [
        ({}, {}, r"no PERMX for the cell \(1, 1, 1\)"),
        ({"permeability": 1, "rotation": 3}, {}, "leave this out"),
        (
            {"permeability": 1},
            {"well": [{"from": [0, 0, 0], "to": [1, 0, 0], "rate": 1}]},
            "radius",
        ),
    ],
)
def test_what_a_grid_cannot_have_is_refused(rock, more, cause, tmp_path):
    with pytest.raises(anisotet.InputError, match=cause):
        anisotet.solve({"reservoir": grid(tmp_path, (1, 1, 1), (1, 1, 1)) | rock} | more)
