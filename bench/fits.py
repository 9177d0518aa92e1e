#!/usr/bin/env python3
"""Fits to data whose truth is known. It needs the Python module and SciPy."""

import argparse
import math
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomllib

import anisotet
from exact_flows import (
    DARCY,
    HEIGHT,
    Floats,
    cooling_slab,
    reservoir,
    theis,
    vertical_well,
    well_drawdown,
)
from programs import ROOT
from tables import markdown, note

Random = np.random.Generator


@dataclass(frozen=True)
class Problem:
    case: dict[str, Any]
    truth: dict[str, float]
    limits: dict[str, list[float]]

    def fitted(self, start: dict[str, float]) -> anisotet.Fit:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", anisotet.AnisotetWarning)
            return anisotet.fit(
                self.case | {"constants": start, "fit": {"parameters": self.limits}}
            )

    def poor_start(self, random: Random) -> dict[str, float]:
        """Up to ten times off. What may be negative starts anywhere within its limits."""
        return {
            name: float(np.clip(self.truth[name] * 10 ** random.uniform(-1, 1), low, high))
            if low > 0
            else random.uniform(low, high)
            for name, (low, high) in self.limits.items()
        }


def measured(file: Path, result: str, times: Floats, values: Floats) -> dict[str, Any]:
    np.savetxt(file, np.c_[times, values], delimiter=",", header="time,value", comments="")
    return {"file": file, "result": result}


def between(random: Random, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def noisy(random: Random, values: Floats) -> Floats:
    noise = between(random, 1e-3, 2e-2) * float(np.ptp(values))
    return values + random.normal(0, noise, values.shape)


def build_up(random: Random, folder: Path) -> Problem:
    truth = {"k": between(random, 10, 100), "skin": random.uniform(0, 10)}
    truth["storage"] = between(random, 0.005, 0.05)
    ages = np.geomspace(2e-3, 2, 80)
    times = np.r_[ages, 2 + ages]
    drawdown = well_drawdown(times, **truth) - np.r_[0 * ages, well_drawdown(ages, **truth)]
    schedule = [{"from": 0, "rate": 100}, {"from": 2, "rate": 0}]
    data = noisy(random, 250 - 100 * drawdown)
    case = {
        "reservoir": reservoir(),
        "well": [vertical_well(schedule=schedule, skin="skin", wellbore_storage="storage")],
        "time": {"end": 4, "outputs": 1},
        "measured": [measured(folder / "gauge.csv", "wells.W.pressure", times, data)],
    }
    return Problem(case, truth, {"k": [1, 1000], "skin": [-1, 20], "storage": [1e-4, 1]})


def sealed_side(random: Random, folder: Path) -> Problem:
    truth = {"k": between(random, 10, 50), "distance": between(random, 40, 150)}
    times = np.geomspace(0.01, 30, 150)
    data = noisy(random, 250 - 100 * well_drawdown(times, **truth))
    box = {"min": [-20000, -20000, 0], "max": ["distance", 20000, HEIGHT]}
    case = {
        "reservoir": reservoir(box=box),
        "well": [vertical_well(rate=100)],
        "time": {"end": 30, "outputs": 1},
        "measured": [measured(folder / "gauge.csv", "wells.W.pressure", times, data)],
    }
    return Problem(case, truth, {"k": [1, 1000], "distance": [4, 2000]})


def interference(random: Random, folder: Path) -> Problem:
    truth = {"k": between(random, 20, 200), "c": between(random, 5e-5, 5e-4)}
    times, distance = np.geomspace(0.05, 10, 60), between(random, 30, 100)
    data = noisy(random, 250 - 100 * theis(times, distance, truth["k"], 0.2 * truth["c"]))
    case = {
        "reservoir": reservoir(20000, compressibility="c"),
        "well": [vertical_well(rate=100)],
        "probe": [{"name": "P", "at": [distance, 0, 10]}],
        "time": {"end": 10, "outputs": 1},
        "measured": [measured(folder / "gauge.csv", "probes.P", times, data)],
    }
    return Problem(case, truth, {"k": [1, 2000], "c": [5e-6, 5e-3]})


def quenched_slab(random: Random, folder: Path) -> Problem:
    truth = {"diffusion": between(random, 0.3, 1), "transfer": between(random, 1, 4)}
    times = np.linspace(0.02, 1, 50)
    places = {"core": 0.0, "skin": 0.9}
    data = {name: noisy(random, cooling_slab(times, x, **truth)) for name, x in places.items()}
    case = {
        "mesh": {"box": {"min": [0, 0, 0], "max": [1, 0.2, 0.2], "cells": [4, 1, 1]}},
        "material": [{"diffusion": "diffusion"}],
        "boundary": [{"on": "xmax", "robin": {"coefficient": "transfer", "value": 0}}],
        "probe": [{"name": name, "at": [x, 0.1, 0.1]} for name, x in places.items()],
        "time": {"end": 1, "outputs": 1, "initial": 1},
        "measured": [measured(folder / f"{n}.csv", f"probes.{n}", times, data[n]) for n in places],
    }
    return Problem(case, truth, {"diffusion": [0.01, 20], "transfer": [0.05, 100]})


def heated_fin(random: Random, _: Path) -> Problem:
    truth = {"uptake": between(random, 2, 20), "base": between(random, 20, 80)}
    x, decay = np.linspace(0.05, 0.95, 20), math.sqrt(truth["uptake"])
    data = noisy(random, truth["base"] * np.cosh(decay * (1 - x)) / math.cosh(decay))
    case = {
        "mesh": {"box": {"min": [0, 0, 0], "max": [1, 0.2, 0.2], "cells": [4, 1, 1]}},
        "material": [{"diffusion": 1, "reaction": "uptake"}],
        "boundary": [{"on": "xmin", "value": "base"}],
        "probe": [{"name": "row", "at": [[own, 0.1, 0.1] for own in x]}],
        "adapt": {"tolerance": 0.01},
        "measured": [{"result": "probes.row", "value": list(data)}],
    }
    return Problem(case, truth, {"uptake": [0.1, 500], "base": [1, 1000]})


KINDS: list[Callable[[Random, Path], Problem]] = [
    *(heated_fin, quenched_slab, interference, build_up, sealed_side)
]


def seeded(seed: int, folder: Path) -> tuple[Problem, anisotet.Fit]:
    random = np.random.default_rng(seed)
    problem = KINDS[seed % len(KINDS)](random, folder)
    return problem, problem.fitted(problem.poor_start(random))


def campaign(folder: Path, seeds: range) -> str:
    offs, converged = [], 0
    for seed in seeds:
        start = time.perf_counter()
        problem, fit = seeded(seed, folder)
        own = [(fit.parameters[n] - x) / fit.deviations[n] for n, x in problem.truth.items()]
        offs += own
        converged += fit.converged
        seconds, kind = time.perf_counter() - start, KINDS[seed % len(KINDS)].__name__
        note(f"{seed} {kind}: {fit.summary['runs']} runs, {seconds:.0f} s, {np.round(own, 2)}")
        for warning in fit.summary["warnings"]:
            note(f"    {warning}")
    return (
        f"{converged} of {len(seeds)} converge. The truth is within two deviations for "
        f"{np.mean(np.abs(offs) <= 2):.0%} of {len(offs)} parameters, and the root mean square of "
        f"their errors is {np.sqrt(np.mean(np.square(offs))):.2f} deviations."
    )


def gas_well(random: Random, folder: Path, days: int = 1095) -> Problem:
    """One stage of the example, with daily rates. A finer run of our own gives the pressures."""
    case = tomllib.loads((ROOT / "examples/shale-gas.toml").read_text())
    case["reservoir"] |= {"box": {"min": [0, 0, 0], "max": [200, 500, 150]}, "symmetry": 60}
    stage = {"stages": [100], "half_length": "xf", "conductivity": "kw"}
    case["fracture"][0] |= stage
    times = np.arange(days, dtype=float)
    rates = 2200 / np.sqrt(1 + times / 60) * random.uniform(0.85, 1.15, days)
    rates[random.random(days) < 0.02] = 0
    file = folder / "daily.csv"
    np.savetxt(file, np.c_[times, rates], delimiter=",", header="day,gas rate", comments="")
    well = {"name": "W", "path": [[0, 0, 0], [200, 0, 0]], "radius": 0.25, "completion": "cased"}
    case["well"] = [well | {"schedule": {"file": file, "rate": "gas rate"}}]
    case["fracture"][0]["well"] = "W"
    case["time"] = {"end": days, "outputs": 1}
    truth = {"xf": 250.0, "kw": 2.0}
    history = anisotet.solve(case | {"constants": truth, "adapt": {"tolerance": 0.005}}).history
    pressures = np.interp(times + 1, history["time"], history["wells.W.pressure"])
    table = np.c_[times, rates, pressures + random.normal(0, 15, days)]
    np.savetxt(file, table, delimiter=",", header="day,gas rate,BHP (psia)", comments="")
    case["measured"] = [{"file": file, "result": "wells.W.pressure"}]
    return Problem(case, truth, {"xf": [100, 450], "kw": [0.1, 100]})


def linear_flow(random: Random, folder: Path) -> Problem:
    """Into a fracture that conducts well, before its tips are felt."""
    truth = {"k": 0.001, "xf": 100.0}
    times = np.geomspace(0.1, 10, 80)
    resistance = np.sqrt(times / (math.pi * DARCY * truth["k"] * 3e-5)) / (truth["xf"] * HEIGHT)
    fracture = {"center": [0, 0, 10], "half_length": "xf", "height": HEIGHT, "strike": 0}
    data = 250 - resistance + random.normal(0, 0.2, times.shape)
    case = {
        "reservoir": reservoir(box={"min": [-600, 0, 0], "max": [600, 200, HEIGHT]}),
        "well": [vertical_well(rate=1)],
        "fracture": [fracture | {"conductivity": 1e5}],
        "time": {"end": 10, "outputs": 1},
        "measured": [measured(folder / "gauge.csv", "wells.W.pressure", times, data)],
    }
    return Problem(case, truth, {"k": [1e-5, 0.1], "xf": [10, 500]})


def pumping_test(folder: Path) -> Problem:
    """Oude Korendijk. u is the head in metres, and the times are in minutes."""
    aquifer = {"permeability": f"T / 7 / {DARCY}", "compressibility": "S / 7", "porosity": 1}
    box = {"min": [-20000, -20000, 0], "max": [20000, 20000, 7]}
    case = {
        "reservoir": {"units": "metric", "box": box, "initial_pressure": 0} | aquifer,
        "well": [{"name": "W", "path": [[0, 0, 7], [0, 0, 0]], "radius": 0.2, "rate": 788}],
        "probe": [{"name": f"h{r}", "at": [r, 0, 3.5]} for r in (30, 90)],
        "time": {"end": 0.6, "outputs": 1},
        "measured": [
            {"file": folder / f"h{r}.csv", "result": f"probes.h{r}", "noise": 0.05}
            for r in (30, 90)
        ],
    }
    return Problem(case, {"T": 462.6, "S": 1.78e-4}, {"T": [10, 1e4], "S": [1e-6, 1e-2]})


def described(problem: Problem, start: dict[str, float]) -> str:
    before = time.perf_counter()
    fit = problem.fitted(start)
    rows = [
        [
            name,
            f"{start[name]:g}",
            f"{fit.parameters[name]:.4g} ± {fit.deviations[name]:.2g}",
            f"{x}",
        ]
        for name, x in problem.truth.items()
    ]
    outcome = f"{fit.summary['runs']} runs, {time.perf_counter() - before:.0f} s"
    table = markdown(["parameter", "start", "fitted", "truth"], rows)
    return "\n".join([table, f"converged: {fit.converged}, {outcome}", *fit.summary["warnings"]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["seeded", "gas", "linear", "pumping"])
    parser.add_argument("--seeds", type=int, nargs=2, default=[100, 140], metavar=("FROM", "TO"))
    parser.add_argument(
        "--pumping", type=Path, help='a folder with h30.csv and h90.csv: "time (min),head"'
    )
    options = parser.parse_args()
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.only in (None, "seeded"):
            print(campaign(folder, range(*options.seeds)))
        if options.only in (None, "gas"):
            print(described(gas_well(random, folder), {"xf": 400, "kw": 20}))
        if options.only in (None, "linear"):
            print(described(linear_flow(random, folder), {"k": 0.003, "xf": 200}))
        if options.only in (None, "pumping") and options.pumping:
            print(described(pumping_test(options.pumping), {"T": 100, "S": 1e-3}))


if __name__ == "__main__":
    main()
