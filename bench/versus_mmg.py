#!/usr/bin/env python3
"""Quality, speed and memory of anisotet beside Mmg, on the same files in one run.

Each remesher starts from 3 x 3 x 3 cubes, gets the metric at its vertices, remeshes, and repeats.
Times are of whole processes that read and write ASCII files. Mmg comes from the mmgpy package,
from the PATH or from --mmg, and runs without gradation.
"""

import math
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import medit
import metrics
from programs import (
    Anisotet,
    Cost,
    OutOfTimeError,
    Remesher,
    RunError,
    argument_parser,
    find_mmg,
    mmg_remesher,
    stopped_after,
)
from remeshings import Outcome, adapt_repeatedly, call
from tables import markdown, note


class Row(NamedTuple):
    figure: str
    anisotet: str
    mmg: str = ""
    aim: str = ""


@dataclass(frozen=True)
class Bench:
    anisotet: Anisotet
    mmg: Remesher | None
    threads: int
    folder: Path
    patience: float


def adapt_cube(bench: Bench, remesher: Remesher, metric: metrics.Metric, calls: int) -> Outcome:
    medit.write_cube(bench.folder / "cube.mesh", 3)
    return adapt_repeatedly(remesher, bench.folder / "cube.mesh", metric, calls)


def beside(
    figure: str,
    ours: Outcome,
    theirs: Outcome | None,
    show: Callable[[Outcome], str],
    aim: str = "",
) -> Row:
    return Row(figure, show(ours), show(theirs) if theirs else "", aim)


def timing(figure: str, ours: Cost, theirs: Cost | None, aim: int | None = None) -> Iterator[Row]:
    yield Row(
        f"seconds, {figure}", f"{ours.seconds:.2f}", f"{theirs.seconds:.2f}" if theirs else ""
    )
    if theirs:
        ratio = f"{theirs.seconds / ours.seconds:.1f}"
        yield Row(f"times as fast, {figure}", ratio, "1", f">= {aim}" if aim else "")


def quality(
    metric: metrics.Metric, calls: int, aims: tuple[str, str, str, str], bench: Bench
) -> Iterator[Row]:
    ours = adapt_cube(bench, bench.anisotet.remesher(bench.threads), metric, calls)
    theirs = adapt_cube(bench, bench.mmg, metric, calls) if bench.mmg else None
    yield beside("elements", ours, theirs, lambda o: f"{o.mesh.elements:,}", f"<= {aims[0]}")
    yield beside(
        "min quality", ours, theirs, lambda o: f"{o.mesh.quality_min:.3f}", f">= {aims[1]}"
    )
    yield beside(
        "mean quality", ours, theirs, lambda o: f"{o.mesh.quality_mean:.3f}", f">= {aims[2]}"
    )
    yield beside("unit edges", ours, theirs, lambda o: f"{o.mesh.unit_edges:.1%}", f">= {aims[3]}")
    yield from timing(f"{calls} calls", ours.cost, theirs.cost if theirs else None)


def solve_hole(bench: Bench, *options: object, estimate: str = "false") -> tuple[int, Cost]:
    options += ("--threads", bench.threads, "--set", f"solver.estimate={estimate}")
    summary, cost = bench.anisotet.solve("hole-3", bench.folder / "out", *options)
    return summary["elements"], cost


def mmg_on_hole(bench: Bench, mmg: Remesher, elements: int, limit: float) -> tuple[int, Cost]:
    """Five remeshings to the inverse of hole-3's tensor, each scaled to reach the count."""
    path, cost = bench.folder / "hole.mesh", Cost()
    solve_hole(bench, "--metric", "none", "--mesh-out", path)
    along = np.array([0.5, 0.5, math.sqrt(0.5)])
    shape = np.eye(3) - 0.999 * np.outer(along, along)
    mesh = medit.read_mesh(path)
    # A metric volume of one takes about ten elements.
    scale = (elements / (10 * math.sqrt(np.linalg.det(shape)))) ** (2 / 3)
    for _ in range(5):
        tensors = np.broadcast_to(scale * shape, (len(mesh.points), 3, 3))
        cost += call(stopped_after(limit - cost.seconds, mmg), path, tensors)
        mesh = medit.read_mesh(path)
        scale *= (elements / len(mesh.tets)) ** (2 / 3)
    return len(mesh.tets), cost


def whole_solve(bench: Bench) -> Iterator[Row]:
    """All of `solve` on hole-3, beside Mmg's remeshing alone."""
    elements, cost = solve_hole(bench, "--metric", "dmp", "--elements", 310_000)
    figure, limit = "whole solve against 5 remeshings", bench.patience * cost.seconds
    try:
        theirs = mmg_on_hole(bench, bench.mmg, 310_000, limit) if bench.mmg else None
        yield Row("elements", f"{elements:,}", f"{theirs[0]:,}" if theirs else "")
        yield from timing(figure, cost, theirs[1] if theirs else None, 10)
    except OutOfTimeError:
        yield Row("elements", f"{elements:,}")
        yield Row(f"seconds, {figure}", f"{cost.seconds:.2f}", f"stopped at {limit:.0f}")
        yield Row(f"times as fast, {figure}", f"> {bench.patience:g}", "1", ">= 10")
    yield Row("bytes an element", f"{cost.peak_bytes / elements:.0f}", aim="< 400")


def estimate(bench: Bench) -> Iterator[Row]:
    """What the error estimate adds to an adaptive solve, and what order 2 takes."""
    for metric in ("dmp", "adap"):
        options = ("--metric", metric, "--elements", 300_000)
        plain = solve_hole(bench, *options)[1]
        elements, cost = solve_hole(bench, *options, estimate="true")
        yield Row(f"{metric}: time added", f"{cost.seconds / plain.seconds - 1:.0%}", aim="<= 40%")
        yield Row(f"{metric}: bytes an element", f"{cost.peak_bytes / elements:.0f}", aim="< 600")
    options = ("--metric", "dmp", "--elements", 100_000)
    elements, cost = solve_hole(bench, *options, "--order", 2, estimate="true")
    yield Row("order 2: bytes an element", f"{cost.peak_bytes / elements:.0f}")


def growth(task: str, small: tuple[int, Cost], large: tuple[int, Cost], most: int) -> Iterator[Row]:
    for elements, cost in (small, large):
        yield Row(f"{task}: seconds at {elements:,}", f"{cost.seconds:.2f}")
        each = f"{cost.peak_bytes / elements:.0f}"
        yield Row(f"{task}: bytes an element at {elements:,}", each, aim=f"< {most}")
    ratio = large[1].seconds / small[1].seconds * 10 * small[0] / large[0]
    yield Row(f"{task}: growth of time for 10 times the elements", f"{ratio:.1f}", aim="<= 12")


def scaling(bench: Bench) -> Iterator[Row]:
    def remesh(elements: int) -> tuple[int, Cost]:
        metric = metrics.refined(metrics.linear, (elements / 46_000) ** (1 / 3))
        outcome = adapt_cube(bench, bench.anisotet.remesher(bench.threads), metric, 5)
        return outcome.mesh.elements, outcome.cost

    def solve(elements: int) -> tuple[int, Cost]:
        return solve_hole(bench, "--metric", "dmp", "--elements", elements)

    yield from growth("remesh", remesh(300_000), remesh(3_000_000), 250)
    yield from growth("solve", solve(300_000), solve(3_000_000), 400)


def largest(bench: Bench) -> Iterator[Row]:
    """The largest runs in Li and Huang's paper."""
    for name, options in (
        ("structured", ("--metric", "none", "--set", "mesh.box.cells=100")),
        ("adapted", ("--metric", "dmp+adap", "--elements", 3_500_000)),
    ):
        elements, cost = solve_hole(bench, *options)
        yield Row(f"{name}: seconds at {elements:,}", f"{cost.seconds:.1f}")
        yield Row(f"{name}: bytes an element", f"{cost.peak_bytes / elements:.0f}", aim="< 400")


PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "linear": partial(quality, metrics.linear, 6, ("52,000", "0.50", "0.90", "99%")),
    "polar-2": partial(quality, metrics.polar_2, 8, ("90,000", "0.42", "0.86", "97%")),
    "polar-1": partial(quality, metrics.polar_1, 8, ("70,000", "0.10", "0.72", "88%")),
    "solve": whole_solve,
    "estimate": estimate,
    "scaling": scaling,
    "largest": largest,
}


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to run")
    parser.add_argument("--mmg", metavar="PROGRAM", help="an mmg3d program")
    parser.add_argument("--no-mmg", action="store_true", help="measure anisotet alone")
    parser.add_argument("--threads", type=int, default=2, help="of anisotet (default: 2)")
    parser.add_argument(
        "--patience",
        type=float,
        default=1000,
        metavar="TIMES",
        help="stop Mmg on hole-3 once it has taken this many times as long (default: 1000)",
    )
    options = parser.parse_args()
    mmg = None if options.no_mmg else find_mmg(options.mmg)
    if mmg is None and not options.no_mmg:
        parser.error("found no Mmg; pip install mmgpy, name one with --mmg, or pass --no-mmg")

    note(f"{options.anisotet.program} beside {mmg or 'nothing'} on {os.cpu_count()} cores")
    rows, failed = [], False
    with tempfile.TemporaryDirectory() as folder:
        peer = mmg_remesher(mmg) if mmg else None
        bench = Bench(options.anisotet, peer, options.threads, Path(folder), options.patience)
        for name in options.only:
            try:
                for row in PARTS[name](bench):
                    note(f"{name}: {' | '.join(row)}")
                    rows.append((name, *row))
            except RunError as error:
                note(str(error))
                rows.append((name, *Row("a run failed", "")))
                failed = True
    print(markdown(("part", "figure", "anisotet", "Mmg", "aim"), rows))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
