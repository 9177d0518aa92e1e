#!/usr/bin/env python3
"""Remeshes seeded random pairs of an awkward geometry and an awkward metric, one call for each.

A run fails if it crashes, gives an invalid mesh, changes a region's volume, or misses the metric or
the count without a warning. So it does if it takes far longer than a plain mesh of its size.
The pairs that some mesh may meet, by the test in attainable.py, get a row of their own.
"""

import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import medit
import metrics
from attainable import is_attainable
from programs import argument_parser
from random_pairs import Pair, random_pair
from tables import markdown, note

LONG_EDGE, POOR_QUALITY = 4, 0.1
VOLUME_CHANGE = 0.005  # What docs/remesher.md promises of the default surface tolerance.
MOST_ELEMENTS = 200_000  # No pair asks for nearly as many.
SMALLEST_JOB = 3000  # Elements that stand for a run's fixed costs.
FAR_TOO_SLOW, PATIENCE_SECONDS = 30, 120
SUMS = ("those that may be met", "those that cannot", "all")


@dataclass(frozen=True)
class Outcome:
    name: str
    fault: str = ""
    fit: metrics.Conformity | None = None
    warned: bool = False
    seconds_each: float = 0


def region_volumes(mesh: medit.Mesh) -> medit.Floats:
    each = np.linalg.det(mesh.points[mesh.tets[:, 1:]] - mesh.points[mesh.tets[:, :1]]) / 6
    return np.bincount(mesh.regions, each).astype(np.float64)


def overlaps(mesh: medit.Mesh) -> bool:
    """Whether two elements lie on the same side of a face."""
    faces = mesh.tets[:, [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]].reshape(-1, 3)
    turned = np.take_along_axis(faces, (faces.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    return len(np.unique(turned @ len(mesh.points) ** np.arange(3))) < len(turned)


def fault_of(pair: Pair, mesh: medit.Mesh, fit: metrics.Conformity, warnings: str) -> str:
    wanted = int(pair.options[1]) if "--elements" in pair.options else len(mesh.tets)
    before, after = region_volumes(pair.mesh), region_volumes(mesh)
    faults = {
        "elements overlap": overlaps(mesh),
        "a volume has changed": not np.allclose(after, before, rtol=VOLUME_CHANGE, atol=0),
        "far too many elements": len(mesh.tets) > MOST_ELEMENTS,
        "a long edge, unsaid": fit.length_max > LONG_EDGE and "longest edge" not in warnings,
        "poor quality, unsaid": fit.quality_min < 0.99 * POOR_QUALITY and "quality" not in warnings,
        "another count, unsaid": abs(len(mesh.tets) / wanted - 1) > 0.05
        and "asked" not in warnings,
    }
    return "; ".join(words for words, found in faults.items() if found)


def remesh(program: Path, pair: Pair, folder: Path) -> Outcome:
    medit.write_mesh(folder / "in.mesh", pair.mesh, pair.digits)
    command = [str(program.resolve()), "remesh", "in.mesh", "-o", "out.mesh", "--threads", "1"]
    command += ["--metric-out", "out.sol", *pair.options]
    if pair.metric is not None:
        medit.write_metric(folder / "metric.sol", pair.metric)
        command += ["--metric-file", "metric.sol"]
    start = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS
        )
        if done.returncode != 0:
            return Outcome(pair.name, f"status {done.returncode}: {done.stderr.strip()}")
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - start
        mesh = medit.read_mesh(folder / "out.mesh")
        fit = metrics.conformity(mesh, lambda _: medit.read_metric(folder / "out.sol"))
    except (subprocess.TimeoutExpired, ValueError) as error:
        return Outcome(pair.name, str(error))
    fault = fault_of(pair, mesh, fit, done.stderr)
    work = SMALLEST_JOB + len(pair.mesh.tets) + len(mesh.tets)
    return Outcome(pair.name, fault, fit, "not met" in done.stderr, seconds / work)


def run_seed(program: Path, keep: Path | None, seed: int) -> tuple[Outcome, bool]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep / str(seed) if keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        pair = random_pair(seed)
        return remesh(program, pair, folder), is_attainable(pair)


def plain_seconds_each(program: Path) -> float:
    """For each element of a uniform mesh of a cube."""
    with tempfile.TemporaryDirectory() as folder:
        medit.write_cube(Path(folder) / "cube.mesh", 3)
        cube = medit.read_mesh(Path(folder) / "cube.mesh")
        return remesh(
            program, Pair("", cube, 17, None, ["--size", "0.06"]), Path(folder)
        ).seconds_each


def row(name: str, outcomes: list[Outcome], plain: float) -> list[str]:
    fits = [outcome.fit for outcome in outcomes if outcome.fit]
    counts = [
        len(outcomes),
        sum(outcome.warned for outcome in outcomes),
        sum(fit.length_max > LONG_EDGE for fit in fits),
        sum(fit.quality_min < POOR_QUALITY for fit in fits),
    ]
    slowest = max(outcome.seconds_each for outcome in outcomes) / plain
    return [name, *map(str, counts), f"{slowest:.1f}"]


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=2000, help="pairs")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the files of each seed")
    parser.add_argument("--untimed", action="store_true", help="let no run fail for its time")
    options = parser.parse_args()

    program = options.anisotet.program
    plain = plain_seconds_each(program)
    seeds = range(options.first_seed, options.first_seed + options.count)
    groups: dict[str, list[Outcome]] = defaultdict(list)
    failures = 0
    with ProcessPoolExecutor() as pool:
        outcomes = pool.map(partial(run_seed, program, options.keep), seeds)
        for seed, (outcome, may_be_met) in zip(seeds, outcomes, strict=True):
            slowness = outcome.seconds_each / plain
            is_slow = slowness > FAR_TOO_SLOW and not options.untimed
            fault = outcome.fault or (f"{slowness:.0f} times as slow" if is_slow else "")
            failures += bool(fault)
            note(f"{seed} ({outcome.name}): {'FAILED: ' + fault if fault else outcome.fit}")
            for group in (outcome.name.split(", ")[1], SUMS[not may_be_met], SUMS[2]):
                groups[group].append(outcome)
    headings = ["metric", "runs", "warned", f"an edge over {LONG_EDGE}"]
    headings += [f"a quality under {POOR_QUALITY}", "slowest against a plain mesh"]
    names = sorted(groups, key=lambda name: SUMS.index(name) if name in SUMS else -1)
    print(markdown(headings, [row(name, groups[name], plain) for name in names]))
    print(f"{failures} of {len(seeds)} runs failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
