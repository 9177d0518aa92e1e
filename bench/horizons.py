#!/usr/bin/env python3
"""Solves seeded reservoirs between gridded horizons with noise, fault steps, spikes and gaps.

A run fails if it stalls or crashes, if it is refused for anything but a fault that its horizons
have, or if it accepts such a fault. Where the flow goes straight from side to side, a run that has
met its tolerance also fails if its rate is outside the bounds that the true horizons give.
"""

import json
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from programs import argument_parser
from tables import markdown, note

Heights = NDArray[np.float64]

DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5
PERMEABILITY, PRESSURE_DROP, TOLERANCE = 100, 100, 0.01
NULLS = [-999.25, -9999, -99999, 9999900, 1e30]
MARGIN = 2  # Nodes beyond each side of the box.
PATIENCE_SECONDS = 120  # Of processor time.
INSIDE = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]


@dataclass(frozen=True)
class Site:
    spacing: float
    top: Heights
    base: Heights
    vertical_share: float  # Of the permeability.
    extra: str  # What else the reservoir holds.


@dataclass(frozen=True)
class Outcome:
    seed: int
    ending: str
    seconds: float
    fault: str = ""


def random_site(random: np.random.Generator) -> Site:
    spacing, thickness = float(random.choice([12.5, 25, 50])), random.uniform(8, 60)
    x, y = np.meshgrid(*(np.arange(n) * spacing for n in random.integers(14, 50, 2)), indexing="ij")
    top = -2000 + random.uniform(0, 0.05) * x + random.uniform(0, 5) * np.sin(x / 130 + y / 170)
    for _ in range(random.integers(0, 3)):
        angle = random.choice([0, random.uniform(0, np.pi)])
        across = (x - x.mean()) * np.cos(angle) + (y - y.mean()) * np.sin(angle)
        top += (
            random.uniform(-1.5, 1.5) * thickness * (across > random.uniform(-0.3, 0.3) * x.max())
        )
    noise = random.choice([0, 0.002, 0.01, 0.04]) * thickness
    top += random.normal(0, noise, top.shape)
    base = top - thickness + random.integers(2) * random.normal(0, noise, top.shape)
    for _ in range(random.choice([0, 0, 1, 4])):
        node = tuple(random.integers(top.shape))
        (top, base)[random.integers(2)][node] += thickness * random.choice([-8, -0.7, 0.7, 8])
    extra = str(random.choice(["", "", "layer", "well", "fracture"]))
    return Site(spacing, top.round(2), base.round(2), random.choice([1, 1, 0.1]), extra)


def rate_bounds(site: Site) -> tuple[float, float]:
    """From a flow that follows both horizons along x, and a pressure that depends on x alone."""
    parts = 8

    def at_centres(heights: Heights) -> tuple[Heights, Heights]:
        rows, columns = (np.arange(0.5, (n - 1) * parts) / parts for n in heights.shape)
        lines = np.array([np.interp(columns, np.arange(len(row)), row) for row in heights])
        rises = np.diff(lines, axis=0).repeat(parts, axis=0)
        return lines[rows.astype(int)] + (rows % 1)[:, None] * rises, rises / site.spacing

    (top, upper), (base, lower) = at_centres(site.top[INSIDE]), at_centres(site.base[INSIDE])
    detour = 1 + (upper**2 + upper * lower + lower**2) / (3 * site.vertical_share)
    factor = DARCY * PERMEABILITY * PRESSURE_DROP
    least = (1 / (detour / (top - base)).sum(axis=0)).sum()
    return factor * least, factor / (1 / (top - base).sum(axis=1)).sum()


def write_case(site: Site, origin: tuple[float, float], folder: Path) -> None:
    (x, y), (length, width) = origin, (np.array(site.top[INSIDE].shape) - 1) * site.spacing
    centre = tuple(np.array(site.top.shape) // 2)
    east, north = np.array(origin) + (np.array(centre) - MARGIN) * site.spacing
    high, low = site.top[centre], site.base[centre]
    extras = {
        "": "",
        "layer": '[[layer]]\nz = ["base.xyz", "middle.xyz"]\npermeability = {permeability}',
        "well": f"[[well]]\npath = [[{east}, {north}, {high}], [{east}, {north}, {low}]]\n"
        "radius = 0.1\npressure = 50",
        "fracture": f"[[fracture]]\ncenter = [{east}, {north}, {(high + low) / 2}]\n"
        f"half_length = {width / 4}\nheight = 80\nstrike = 60\ndip = 70\nconductivity = 3000",
    }
    permeability = [PERMEABILITY, PERMEABILITY, float(PERMEABILITY * site.vertical_share)]
    (folder / "case.toml").write_text(f"""[reservoir]
units = "metric"
box = {{ min = [{x}, {y}, -2100], max = [{x + length}, {y + width}, -1900] }}
top = "top.xyz"
base = "base.xyz"
permeability = {permeability}
{extras[site.extra].format(permeability=permeability)}
[[boundary]]
on = "xmin"
pressure = {100 + PRESSURE_DROP}
[[boundary]]
on = "xmax"
pressure = 100
""")


def write_files(site: Site, random: np.random.Generator, folder: Path) -> str:
    """Returns the words of the refusal that the horizons deserve, if any."""
    origin = (461500.0, 5926500.0) if random.integers(2) else (0.0, 0.0)
    write_case(site, origin, folder)
    gaps = np.zeros(site.top.shape, dtype=bool)
    gaps[tuple(random.integers(gaps.shape, size=(random.choice([0, 10, 40]), 2)).T)] = True
    gaps[INSIDE] &= random.random() < 0.1
    null, is_left_out = random.choice(NULLS), random.random() < 0.3
    layers = {"top": site.top, "base": site.base, "middle": 0.3 * site.top + 0.7 * site.base}
    for name, heights in layers.items():
        rows = [
            f"{origin[0] + (i - MARGIN) * site.spacing} {origin[1] + (j - MARGIN) * site.spacing} "
            f"{null if gaps[i, j] else z}\n"
            for (i, j), z in np.ndenumerate(heights)
            if not (gaps[i, j] and is_left_out)
        ]
        (folder / f"{name}.xyz").write_text("".join(rows))
    if gaps[INSIDE].any():
        return "has no height"
    return "horizons cross" if (site.top <= site.base)[INSIDE].any() else ""


def limit_time() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE_SECONDS, PATIENCE_SECONDS))


def attempt(program: Path, seed: int) -> Outcome:
    random = np.random.default_rng(seed)
    site = random_site(random)
    with tempfile.TemporaryDirectory() as folder:
        deserved = write_files(site, random, Path(folder))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        done = subprocess.run(
            [str(program.resolve()), "solve", "case.toml", "--out", "out", "--threads", "1"],
            cwd=folder,
            capture_output=True,
            text=True,
            check=False,
            preexec_fn=limit_time,
        )
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        if deserved and done.returncode == 2 and deserved in done.stderr:
            return Outcome(seed, f"refused: {deserved}", seconds)
        summary_file = Path(folder) / "out" / "summary.json"
        if deserved or not summary_file.exists():
            fault = f"status {done.returncode}: {done.stderr[-300:].strip()}"
            return Outcome(seed, "failed", seconds, fault)
        summary = json.loads(summary_file.read_text())
    if not summary["accuracy"]["met"]:
        is_rough = any("too rough" in warning for warning in summary["warnings"])
        return Outcome(seed, "warned: " + ("too rough" if is_rough else "not met"), seconds)
    (least, most), rate = rate_bounds(site), summary["outflow"]["xmax"]
    if site.extra in ("", "layer") and not least * (1 - TOLERANCE) < rate < most * (1 + TOLERANCE):
        return Outcome(seed, "failed", seconds, f"a rate of {rate}, not from {least} to {most}")
    return Outcome(seed, "solved", seconds)


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=200, help="how many seeds (default: 200)")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    outcomes = []
    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = range(options.first, options.first + options.count)
        for outcome in pool.map(partial(attempt, options.anisotet.program), seeds):
            note(f"{outcome.seed}: {outcome.ending}, {outcome.seconds:.1f} s {outcome.fault}")
            outcomes.append(outcome)
    rows = []
    for ending, count in sorted(Counter(outcome.ending for outcome in outcomes).items()):
        seconds = [outcome.seconds for outcome in outcomes if outcome.ending == ending]
        rows.append([ending, str(count), f"{np.median(seconds):.1f}", f"{max(seconds):.1f}"])
    print(markdown(["ending", "runs", "median seconds", "most seconds"], rows))
    failures = sum(bool(outcome.fault) for outcome in outcomes)
    print(f"\n{failures} of {len(outcomes)} runs failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
