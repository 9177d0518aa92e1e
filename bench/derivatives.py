#!/usr/bin/env python3
"""Derivatives beside exact ones, and what they cost. It needs the Python module and SciPy.

Times are those of the processor, on one thread.
"""

import argparse
import functools
import operator
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import tomllib

import anisotet
from derivative_answers import ANSWERS, Answer, distance_to_a_side, slab_that_cools
from programs import ROOT
from tables import markdown, note


def compare(answer: Answer, threads: int = 0) -> list[tuple[str, float, float, float]]:
    """For each constant: the derivative, the exact one, and its stated relative error."""
    constants = answer.case["constants"]
    summary = anisotet.solve(answer.case, sensitivities=constants, threads=threads).summary
    rows = []
    for result in answer.exact:
        for constant, found in summary["sensitivities"].items():
            value = np.ravel(functools.reduce(operator.getitem, result.split("."), found))[0]
            rows.append((constant, value, answer.derivative(result, constant), found["error"]))
    return rows


def seconds_of(work: Callable[[], object]) -> float:
    def spent() -> float:
        return sum(os.times()[:4])

    before = spent()
    work()
    return spent() - before


def with_five_constants(folder: Path) -> dict[str, dict[str, Any]]:
    well = distance_to_a_side(folder).case
    well["constants"] |= {"skin": 2, "storage": 0.01, "porosity": 0.2}
    well["reservoir"]["porosity"] = "porosity"
    well["well"][0] |= {"skin": "skin", "wellbore_storage": "storage"}

    gas = tomllib.loads((ROOT / "examples/shale-gas.toml").read_text())
    gas["constants"] = {"k": 1e-4, "porosity": 0.045, "xf": 250, "kw": 20, "limit": 1000}
    gas["reservoir"] |= {"permeability": "k", "porosity": "porosity"}
    gas["fracture"][0] |= {"half_length": "xf", "conductivity": "kw"}
    gas["well"][0]["lowest_pressure"] = "limit"

    block = slab_that_cools(folder).case
    block["constants"] |= {"ambient": 0.1, "source": 0.5, "width": 0.6}
    block["mesh"] = {"box": {"min": [0, 0, 0], "max": [1, "width", 1], "cells": 3}}
    block["material"][0]["source"] = "source"
    robin = {"coefficient": "transfer", "value": "ambient"}
    block["boundary"] = [{"on": ["xmax", "ymax"], "robin": robin}, {"on": "zmin", "value": 1}]
    steady = {key: value for key, value in block.items() if key != "time"}
    steady["adapt"] = {"tolerance": 0.001}
    return {"a well test": well, "a shale gas well": gas, "heat in time": block, "steady": steady}


def cube_of_cells(cells: int) -> dict[str, Any]:
    """With log-normal rock in each tetrahedron, and a mesh that stays as it is."""
    case: dict[str, Any] = {
        "mesh": {"box": {"min": [0, 0, 0], "max": [1, 1, 1], "cells": cells}},
        "material": [{"diffusion": 1}],
        "boundary": [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}],
        "adapt": {"metric": "none"},
    }
    case["mesh"] = anisotet.solve(case).mesh
    case["material"][0]["diffusion"] = np.random.default_rng(1).lognormal(size=6 * cells**3)
    case["probe"] = [{"name": "P", "at": [0.3, 0.4, 0.6]}]
    return case


def taylor_remainders(case: dict[str, Any], result: str, coefficient: str) -> list[float]:
    """Of three steps, each half the one before. With the right gradient they fall fourfold."""
    given = case["material"][0][coefficient]
    direction = given * np.random.default_rng(2).uniform(-1, 1, given.shape)

    def solved(step: float) -> anisotet.Solution:
        material = case["material"][0] | {coefficient: given + step * direction}
        return anisotet.solve(case | {"material": [material]})

    def value_in(solution: anisotet.Solution) -> float:
        group, name = result.split(".")
        own = solution.probes[name].u[0] if group == "probes" else solution.summary[group][name]
        return float(own)

    start = solved(0)
    slope = np.sum(start.gradient(result, coefficient) * direction)
    return [abs(value_in(solved(h)) - value_in(start) - h * slope) for h in (0.04, 0.02, 0.01)]


def accuracy_table(folder: Path, only: str) -> str:
    rows = []
    for name, make in ANSWERS.items():
        if only not in name:
            continue
        note(name)
        rows += [
            [name, constant, f"{exact:.5g}", f"{abs(value / exact - 1):.2%}", f"{stated:.2%}"]
            for constant, value, exact, stated in compare(make(folder))
        ]
    return markdown(["case", "by", "exact", "off by", "stated"], rows)


def cost_table(folder: Path) -> str:
    rows = []
    for name, case in with_five_constants(folder).items():
        note(name)
        solve = functools.partial(anisotet.solve, case, threads=1)
        plain = seconds_of(solve)
        five = seconds_of(functools.partial(solve, sensitivities=case["constants"]))
        rows.append([name, f"{plain:.1f} s", f"{five / plain:.2f}"])
    cube = cube_of_cells(26)
    plain = seconds_of(lambda: anisotet.solve(cube))
    both = seconds_of(lambda: anisotet.solve(cube).gradient("probes.P", "diffusion"))
    first, second, third = taylor_remainders(cube, "probes.P", "diffusion")
    taylor = f"its remainders fall by {first / second:.2f} and {second / third:.2f}"
    rows.append(
        [f"a gradient in 105,456 cells ({taylor})", f"{plain:.1f} s", f"{both / plain:.2f}"]
    )
    return markdown(["case", "a plain run", "with derivatives, times that"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help='part of a name, or "costs"')
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        if only != "costs":
            print(accuracy_table(Path(folder), only))
        if only in ("", "costs"):
            print(cost_table(Path(folder)))


if __name__ == "__main__":
    main()
