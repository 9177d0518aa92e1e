#!/usr/bin/env python3
"""Holds the stated errors, tolerances and brackets against problems with known answers.

Each problem is solved at every order on a coarse and a fine mesh, and with two tolerances.
"""

import json
import math
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import known_answers
import nonlinear_answers
import shaped_answers
import unseen_answers
from known import Known
from programs import Anisotet, argument_parser, run
from tables import markdown, note

TUNED_ON = [*known_answers.FAMILIES, *shaped_answers.FAMILIES]
FAMILIES = [*TUNED_ON, *unseen_answers.FAMILIES, *nonlinear_answers.FAMILIES]
SETTINGS = {
    "order 1, coarse": "--order 1 --metric none",
    "order 1, fine": "--order 1 --elements 20000",
    "order 2, coarse": "--order 2 --metric none",
    "order 2, fine": "--order 2 --metric adap --elements 10000 --iterations 4",
    "order 3, coarse": "--order 3 --metric adap --elements 1000 --iterations 1",
    "order 3, fine": "--order 3 --metric adap --elements 3000 --iterations 4",
    "order 4, coarse": "--order 4 --metric adap --elements 500 --iterations 1",
    "order 4, fine": "--order 4 --metric adap --elements 1500 --iterations 3",
    "order 5, coarse": "--order 5 --metric adap --elements 300 --iterations 1",
    "order 5, fine": "--order 5 --metric adap --elements 800 --iterations 3",
    "tolerance 3%": "--tolerance 0.03 --set adapt.most_elements=60000",
    "tolerance 0.3%": "--tolerance 0.003 --set adapt.most_elements=60000",
}
HEADINGS = ["results", "covered", "median of stated over true", "tolerances claimed"]
HEADINGS += ["worst true error over tolerance", "brackets that hold", "out of enforced bounds"]
EXACT = 1e-9  # A relative error below this is rounding, and has no ratio.


@dataclass(frozen=True)
class Result:
    key: str
    answer: float
    error: float
    stated: float

    @property
    def is_exact(self) -> bool:
        return self.error <= EXACT * abs(self.answer)

    @property
    def is_covered(self) -> bool:
        return self.is_exact or self.error <= self.stated


@dataclass(frozen=True)
class Outcome:
    summary: dict[str, Any]
    results: list[Result]
    bracket_holds: bool | None

    @property
    def miss(self) -> float | None:
        """The largest true error as a multiple of the tolerance, where that is claimed."""
        accuracy = self.summary["accuracy"]
        if not accuracy["met"]:
            return None
        largest = max(abs(self.summary["u_min"]), abs(self.summary["u_max"]))

        def scale(result: Result) -> float:
            is_near_zero = result.key.startswith("probes") and abs(result.answer) < 0.01 * largest
            return float(largest if is_near_zero else abs(result.answer))

        shares = [r.error / scale(r) for r in self.results if r.key != "energy"]
        return max(shares) / float(accuracy["tolerance"])


def known_problem(family: str, seed: int) -> Known:
    number = [make.__name__ for make in FAMILIES].index(family)
    return FAMILIES[number](np.random.default_rng([number, seed]))


def computed(summary: dict[str, Any], key: str, out: Path) -> float:
    group, name = key.split(".")
    if group == "probes":
        return float((out / f"{name}.csv").read_text().splitlines()[-1].split(",")[-1])
    if group == "wells":
        well = summary["wells"][name]
        return float(well["rate"] if well["pressure"] == 100 else well["pressure"])
    return float(summary[group][name])


def solve(anisotet: Anisotet, known: Known, setting: str, out: Path) -> Outcome:
    (out / "case.toml").write_text(known.text)
    (out / "part.geo").write_text('SetFactory("OpenCASCADE");\n' + known.geometry)
    run([anisotet.program, "solve", out / "case.toml", "--out", out, "-q", *setting.split()])
    summary = json.loads((out / "summary.json").read_text())
    accuracy = summary["accuracy"]
    results = []
    for key, answer in known.answers.items():
        group, name = key.split(".")
        error = abs(computed(summary, key, out) - answer)
        results.append(Result(key, answer, error, accuracy[group][name]))
    if known.flow and summary["bounds"]["constrained_vertices"] == 0:
        # By Galerkin's orthogonality, the flow's error is the square of that in the energy norm.
        share = abs(computed(summary, known.flow_key, out) / known.flow - 1)
        results.append(Result("energy", 1, math.sqrt(share), accuracy["energy"]))
    bracket = accuracy["bracket"]
    holds = bracket["lower"] <= known.flow <= bracket["upper"] if bracket and known.flow else None
    return Outcome(summary, results, holds)


def figures(outcomes: list[Outcome]) -> list[str]:
    results = [result for outcome in outcomes for result in outcome.results]
    ratios = [result.stated / result.error for result in results if not result.is_exact]
    misses = [outcome.miss for outcome in outcomes if outcome.miss is not None]
    brackets = [o.bracket_holds for o in outcomes if o.bracket_holds is not None]
    bounds = [outcome.summary["bounds"] for outcome in outcomes]
    asked = sum(outcome.summary["accuracy"]["met"] is not None for outcome in outcomes)
    return [
        str(len(results)),
        f"{sum(result.is_covered for result in results) / len(results):.1%}",
        f"{statistics.median(ratios):.2f}",
        f"{len(misses)} of {asked}" if asked else "",
        f"{max(misses):.2f}" if misses else "",
        f"{sum(brackets)} of {len(brackets)}" if brackets else "",
        str(sum(b["mode"] == "enforce" and b["violation"] > 0 for b in bounds)),
    ]


def main() -> int:
    names = [family.__name__ for family in FAMILIES]
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="families")
    parser.add_argument("--seeds", type=int, default=3, help="problems of each family")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()

    tuned = [family.__name__ for family in TUNED_ON]
    halves = {name: "all tuned on" if name in tuned else "all others" for name in options.only}
    for make in nonlinear_answers.FAMILIES:
        if make.__name__ in halves:
            halves[make.__name__] = "all nonlinear or advective"
    rows = [*options.only, *SETTINGS, *halves.values()]
    groups: dict[str, list[Outcome]] = {name: [] for name in rows}
    with tempfile.TemporaryDirectory() as folder:
        for family in options.only:
            for seed in range(options.first_seed, options.first_seed + options.seeds):
                for name, setting in SETTINGS.items():
                    known = known_problem(family, seed)
                    outcome = solve(options.anisotet, known, setting, Path(folder))
                    for group in (family, name, halves[family]):
                        groups[group].append(outcome)
                    ratios = [f"{r.stated / max(r.error, 1e-300):.3g}" for r in outcome.results]
                    note(f"{family} {seed}, {name}: stated over true {', '.join(ratios)}")
    print(markdown(["", *HEADINGS], [[name, *figures(found)] for name, found in groups.items()]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
