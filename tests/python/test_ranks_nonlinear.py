"""Nonlinear laws and a velocity under mpirun, against exact solutions."""

import math

import numpy as np
import pytest
import tomli_w
from test_nonlinear import SIGMA, assert_rate, root, slab
from test_ranks import on, pytestmark, summary_in  # noqa: F401

SOLVE = ["solve", "case.toml", "--out", "out"]


@pytest.mark.parametrize("preconditioner", ["automatic", "builtin"])
def test_a_steep_conductor_that_radiates(preconditioner, on, tmp_path):  # noqa: F811
    outside = {"on": "xmax", "radiation": {"emissivity": 1, "ambient": 300}}
    case = slab({"diffusion": "exp(u/200)"}, [{"on": "xmin", "value": 1000}, outside])
    (tmp_path / "case.toml").write_text(
        tomli_w.dumps(case | {"solver": {"preconditioner": preconditioner}})
    )
    on(3, *SOLVE)
    wall = root(lambda u: 200 * (math.exp(5) - math.exp(u / 200)) - SIGMA * (u**4 - 300**4), 0, 1e3)
    assert_rate(summary_in(tmp_path / "out"), "xmax", SIGMA * (wall**4 - 300**4))


def test_a_solute_that_sorbs_is_carried_and_balances(on, tmp_path):  # noqa: F811
    material = {"diffusion": 0.02, "velocity": [1, 0, 0], "storage": "3 - 2*u"}
    time = {"end": 0.8, "initial": 0, "outputs": 1}
    case = slab(material, [{"on": "xmin", "value": 1}], 0.05, time=time)
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    on(2, *SOLVE)
    summary = summary_in(tmp_path / "out")
    # Behind the front u is 1, so the inflow is what the velocity carries.
    assert summary["outflow"]["xmin"] == pytest.approx(-1, rel=0.01)
    assert summary["bounds"]["violation"] == 0
    history = np.genfromtxt(tmp_path / "out/history.csv", delimiter=",", names=True)
    assert np.abs(history["mass_balance"]).max() < 1e-9
