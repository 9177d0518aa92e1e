"""Derivatives and fits under mpirun, against exact solutions."""

import json

import pytest
import tomli_w
from test_fit import BOTH, DATA, line
from test_ranks import on, pytestmark, summary_in  # noqa: F401

from derivative_answers import ANSWERS


@pytest.mark.parametrize("name", ["distance_to_a_side", "radiation", "slab_that_cools"])
def test_derivatives_on_three_ranks(name, on, tmp_path):  # noqa: F811
    answer = ANSWERS[name](tmp_path)
    (tmp_path / "case.toml").write_text(tomli_w.dumps(answer.case))
    on(3, "solve", "case.toml", "--sensitivities", ",".join(answer.case["constants"]))
    (result,) = answer.exact
    for constant, found in summary_in(tmp_path / "case-out")["sensitivities"].items():
        for key in result.split("."):
            found = found[key]
        exact = answer.derivative(result, constant)
        assert found == pytest.approx([exact] if "probes" in result else exact, rel=0.01)


def test_a_fit_on_two_ranks(on, tmp_path):  # noqa: F811
    (tmp_path / "case.toml").write_text(tomli_w.dumps(line(DATA, BOTH)))
    on(2, "fit", "case.toml")
    found = json.loads((tmp_path / "case-out/fit.json").read_text())["parameters"]
    assert abs(found["source"]["value"] - 8) < 3 * found["source"]["deviation"] < 0.5
