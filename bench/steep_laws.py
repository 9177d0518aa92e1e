#!/usr/bin/env python3
"""Whether Newton's method converges with the defaults on seeded laws that vary by up to 1e6.

Each case has a rotated tensor times a steep function of u, and may have a steep source, a steep
storage, radiation or a velocity. It passes if the run ends, balances, and says nothing of a stall.
"""

import argparse
import math
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import anisotet
from known import Random, direction, log_uniform

Case = dict[str, Any]


def steep_function(random: Random, share: str) -> str:
    """Of a share from 0 to 1. Its values lie between 1 and a seeded ratio of 1e2 to 1e6."""
    ratio = 1e6 if random.random() < 0.5 else log_uniform(random, 1e2, 1e6)
    s = share if random.random() < 0.5 else f"(1 - {share})"
    place, width = random.uniform(0.2, 0.8), log_uniform(random, 0.03, 0.3)
    shapes = [
        f"{ratio}^{s}",
        f"1 + {ratio - 1}*abs({s})^{random.uniform(1, 6)}",
        f"{ratio}/(1 + {math.sqrt(ratio) - 1}*abs({s}))^2",
        f"{ratio}^((1 + tanh(({s} - {place})/{width}))/2)",
        f"{ratio}^exp(-(({s} - {place})/{2 * width})^2)",
    ]
    return f"({shapes[random.integers(len(shapes))]})"


def steep_case(seed: int) -> Case:
    random = np.random.default_rng(seed)
    low = float(random.choice([0.0, 300.0, -5.0]))
    high = low + log_uniform(random, 0.1, 1000)
    share = f"((u - {low})/{high - low})"
    k = steep_function(random, share)
    along = direction(random).tolist()
    ratio = log_uniform(random, 1, 100)
    material: Case = {"diffusion": {"along": along, "parallel": f"{ratio}*{k}", "perpendicular": k}}
    cold: Case = {"value": low}
    kind = ["plain", "sink", "robin", "radiation", "velocity", "time", "storage"][seed % 7]
    if kind == "sink":
        material["reaction"] = f"1e-3*{steep_function(random, share)}"
        material["source"] = f"{low}*{material['reaction']}"
    elif kind == "robin":
        cold = {"robin": {"coefficient": steep_function(random, share), "value": low}}
    elif kind == "radiation" and low >= 0:
        cold = {"radiation": {"emissivity": random.uniform(0.1, 1), "ambient": low}}
    elif kind == "velocity":
        material["velocity"] = (log_uniform(random, 1, 1e3) * direction(random)).tolist()
    elif kind == "storage":
        material["storage"] = steep_function(random, share)
    case: Case = {
        "mesh": {"box": {"min": [0, 0, 0], "max": [1, 1, 1], "cells": int(random.integers(3, 7))}},
        "material": [material],
        "boundary": [{"on": "xmin", "value": high}, {"on": "xmax", **cold}],
    }
    if kind in ("time", "storage"):
        case["time"] = {"end": log_uniform(random, 1e-5, 1e-1), "outputs": 1, "initial": low}
        # The default tolerance would spend its time on the mesh, which is not what is asked here.
        case["adapt"] = {"metric": "none"}
    elif seed % 2:
        case["solver"] = {"order": 2}
    return case


def fault_of(seed: int) -> str | None:
    try:
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            summary = anisotet.solve(steep_case(seed), threads=1).summary
    except anisotet.Error as error:
        return str(error)
    if abs(summary["mass_balance"]) > 1e-8:
        return f"the balance is off by {summary['mass_balance']:.2g}"
    return next((str(w.message) for w in told if "has stopped" in str(w.message)), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--cases", type=int, default=200)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.cases)
    with ProcessPoolExecutor() as pool:
        faults = {s: f for s, f in zip(seeds, pool.map(fault_of, seeds), strict=True) if f}
    for seed, fault in faults.items():
        print(f"seed {seed}: {fault}")
    print(f"{len(seeds) - len(faults)} of {len(seeds)} converged")
    raise SystemExit(1 if faults else 0)


if __name__ == "__main__":
    main()
