"""Measurements, and fits to them."""

import json
import math

import numpy as np
import pytest
import tomli_w

import anisotet
import fits
from derivative_answers import rod
from exact_flows import reservoir, vertical_well, well_drawdown

pytestmark = pytest.mark.filterwarnings("ignore::anisotet.AnisotetWarning")
PLACES = np.linspace(0.04, 0.96, 24)


def line(values, parameters, noise=None, **constants):
    """A rod whose exact solution is `left` (1 - x) + `source` x (1 - x) / (2 `k`)."""
    return {
        "constants": {"left": 1, "source": 0, "k": 1} | constants,
        "mesh": rod(),
        "material": [{"diffusion": "k", "source": "source"}],
        "boundary": [{"on": "xmin", "value": "left"}, {"on": "xmax", "value": 0}],
        "probe": [{"name": "row", "at": [[x, 0.05, 0.05] for x in PLACES]}],
        "adapt": {"tolerance": 0.01},
        "measured": [
            {"result": "probes.row", "value": list(values)} | ({"noise": noise} if noise else {})
        ],
        "fit": {"parameters": parameters},
    }


SHAPES = np.c_[1 - PLACES, PLACES * (1 - PLACES) / 2]
NOISE = np.random.default_rng(5).normal(0, 0.01, PLACES.shape)
DATA = SHAPES @ [3, 8] + NOISE
BOTH = {"left": [0, 10], "source": [-20, 20]}


def warned(fit, words):
    return any(words in warning for warning in fit.summary["warnings"])


@pytest.mark.parametrize("noise", [0.01, None])
def test_a_linear_fit_is_that_of_ordinary_least_squares(noise):
    fit = anisotet.fit(line(DATA, BOTH, noise))
    best, squares, *_ = np.linalg.lstsq(SHAPES, DATA, rcond=None)
    covariance = np.linalg.inv(SHAPES.T @ SHAPES) * (noise**2 if noise else squares[0] / 22)
    deviations = np.sqrt(np.diag(covariance))
    assert fit.converged
    assert fit.summary["warnings"] == []
    assert list(fit.parameters.values()) == pytest.approx(best, rel=1e-4)
    assert list(fit.deviations.values()) == pytest.approx(deviations, rel=0.05)
    correlation = covariance[0, 1] / deviations.prod()
    assert fit.summary["correlation"]["left"]["source"] == pytest.approx(correlation, abs=0.01)


def test_a_parameter_at_its_limit_is_named_and_the_other_is_the_best_for_it():
    fit = anisotet.fit(line(DATA, BOTH | {"source": [-20, 5]}, 0.01))
    left = np.linalg.lstsq(SHAPES[:, :1], DATA - 5 * SHAPES[:, 1], rcond=None)[0][0]
    assert fit.converged
    assert fit.parameters == pytest.approx({"left": left, "source": 5}, rel=1e-3)
    assert warned(fit, '"source" is at its upper limit')
    assert warned(fit, "neither a noise")


def test_parameters_that_act_only_together_are_named():
    limits = BOTH | {"source": [0.1, 1000], "k": [0.01, 100]}
    fit = anisotet.fit(line(DATA, limits, 0.01, source=1))
    assert fit.parameters["source"] / fit.parameters["k"] == pytest.approx(8, rel=0.03)
    assert warned(fit, '"k" and "source" cannot be told apart')
    assert fit.summary["parameters"]["left"]["determined"]


def test_a_plateau_is_left_or_else_is_no_success(run, tmp_path):
    case = line(DATA, {"left": [0, 10], "heat": [0, 20]}, 0.01, heat=1, source="max(heat - 4, 0)")
    assert anisotet.fit(case).parameters["heat"] == pytest.approx(12, rel=0.02)
    case["constants"]["source"] = 0
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    assert 'the data cannot fix "heat"' in run("fit", "case.toml", status=1).stderr
    assert not json.loads((tmp_path / "case-out/fit.json").read_text())["converged"]


def test_a_stopped_fit_keeps_its_best_point(tmp_path):
    def stop_after_a_point(*_):
        if (tmp_path / "fit.json").exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        anisotet.fit(line(DATA, BOTH), out=tmp_path, progress=stop_after_a_point)
    assert not json.loads((tmp_path / "fit.json").read_text())["converged"]
    assert anisotet.fit(tmp_path / "fitted.toml").parameters["left"] == pytest.approx(3, rel=0.01)


def test_a_seeded_problem_in_time_has_its_truth_within_the_deviations(tmp_path):
    problem, fit = fits.seeded(6, tmp_path)
    assert fit.converged
    for name, truth in problem.truth.items():
        assert abs(fit.parameters[name] - truth) < 3 * fit.deviations[name] < 0.2 * truth


WELL = {
    "constants": {"k": 20},
    "reservoir": reservoir(1000),
    "well": [vertical_well(rate=100)],
    "time": {"start": "2025-03-01", "end": 1, "outputs": 1},
    "adapt": {"tolerance": 0.02},
}


def test_a_loggers_file_is_compared_in_the_cases_units(tmp_path):
    seconds = np.arange(-100, 90000, 2)
    bars = 250 - 100 * well_drawdown(np.maximum(seconds[::50], 1) / 86400, 20)
    psi = np.interp(seconds, seconds[::50], bars) * 14.5037738
    stamps = np.datetime_as_string(np.datetime64("2025-03-01") + seconds.astype("m8[s]"))
    cells = np.where(seconds % 1000 == 0, "", np.char.mod("%.3f", psi))
    rows = "".join(f"{stamp};71.5;{cell}\n" for stamp, cell in zip(stamps, cells, strict=True))
    (tmp_path / "gauge.csv").write_text("Gauge 7\nTime;Temperature;Pressure (psia)\n" + rows)
    case = WELL | {"measured": [{"file": tmp_path / "gauge.csv", "result": "wells.W.pressure"}]}
    case["time"] = case["time"] | {"earliest": 0.01}
    summary = anisotet.solve(case, out=tmp_path / "out").summary
    used = (seconds >= 864) & (seconds <= 86400) & (cells != "")
    assert summary["measured"][0]["count"] == used.sum()
    assert summary["measured"][0]["rms"] < summary["accuracy"]["wells"]["W"]
    assert any("after the end, and are left out" in warning for warning in summary["warnings"])
    assert "measured derivative" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    ("heading", "role"), [("injection rate", {}), ("rate", {"role": "injector"})]
)
def test_measured_injection_needs_no_sign(tmp_path, heading, role):
    (tmp_path / "rates.csv").write_text(f"time,{heading}\n0.5,100\n1,100\n")
    case = WELL | {"measured": [{"file": tmp_path / "rates.csv", "result": "wells.W.rate"}]}
    case["well"] = [case["well"][0] | {"rate": -100} | role]
    assert anisotet.solve(case).summary["measured"][0]["rms"] < 1e-6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fit": {"parameters": {"kk": [1, 2]}}}, 'no constant "kk"'),
        ({"fit": {"parameters": {"k": [2, 3]}}}, "starts at 1, outside these limits"),
        ({"fit": {"parameters": {"k": [3, 0.5]}}}, "give the lower one first"),
        ({"fit": {"parameters": {"k": 3}}}, "its lowest and its highest value"),
        ({"measured": []}, "nothing to fit to"),
        ({"measured": [{"result": "probes.rows", "value": 1}]}, 'did you mean "probes.row"'),
        ({"measured": [{"result": "probes.row", "value": 1}]}, "the result has 24"),
        ({"measured": [{"result": "outflow.xmax", "value": 1, "noise": -1}]}, "noise"),
        ({"measured": [{"result": "outflow.xmax", "file": "a.csv"}]}, "a steady case has no times"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, words):
    with pytest.raises(anisotet.InputError, match=words):
        anisotet.fit(line(DATA, BOTH) | change)


def test_one_value_with_a_relative_noise_fixes_one_parameter():
    case = line(DATA, {"k": [0.01, 100]})
    fit = anisotet.fit(
        case | {"measured": [{"result": "outflow.xmax", "value": 0.2, "noise": "2%"}]}
    )
    assert fit.parameters["k"] == pytest.approx(20, rel=1e-3)
    assert math.isclose(fit.deviations["k"], 0.4, rel_tol=0.05)
