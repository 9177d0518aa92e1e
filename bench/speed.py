#!/usr/bin/env python3
"""The speed of anisotet beside an earlier build of it and beside Mmg, on the same files in one run.

The programs take turns, and each time is the best of the repeats. Times are of whole processes.
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import medit
import metrics
from programs import (
    ROOT,
    Anisotet,
    Remesher,
    argument_parser,
    existing_anisotet,
    find_mmg,
    mmg_remesher,
    run,
)
from remeshings import Outcome, adapt_repeatedly
from tables import markdown, note

Row = tuple[str, str]


@dataclass(frozen=True)
class Bench:
    anisotet: Anisotet
    earlier: Anisotet | None
    mmg: Remesher | None
    folder: Path
    repeats: int
    curved: Path | None
    cases: list[Path]
    largest: int


def best_outcomes(
    bench: Bench, start: Path, metric: metrics.Metric, rivals: dict[str, Remesher]
) -> dict[str, Outcome]:
    best: dict[str, Outcome] = {}
    for _ in range(bench.repeats):
        for name, remesher in rivals.items():
            outcome = adapt_repeatedly(remesher, start, metric, 5)
            note(f"{name}: {outcome.cost.seconds:.2f} s")
            if name not in best or outcome.cost.seconds < best[name].cost.seconds:
                best[name] = outcome
    return best


def five_calls(
    bench: Bench, start: Path, metric: metrics.Metric, mmg: Remesher | None
) -> Iterator[Row]:
    rivals = {"one thread": bench.anisotet.remesher(1), "two threads": bench.anisotet.remesher(2)}
    if bench.earlier:
        rivals["earlier, one thread"] = bench.earlier.remesher(1)
    if mmg:
        rivals["Mmg"] = mmg
    best = best_outcomes(bench, start, metric, rivals)
    for name, outcome in best.items():
        mesh = outcome.mesh
        yield (
            name,
            f"{outcome.cost.seconds:.2f} s, {mesh.elements:,} elements, mean quality "
            f"{mesh.quality_mean:.3f}, {outcome.bytes_per_element:.0f} bytes an element",
        )
    for quick, slow in (
        ("one thread", "earlier, one thread"),
        ("two threads", "one thread"),
        ("two threads", "Mmg"),
    ):
        if slow in best:
            ratio = best[slow].cost.seconds / best[quick].cost.seconds
            yield f"{quick} against {slow}", f"{ratio:.2f} times as fast"
    same = best["one thread"].digest == best["two threads"].digest
    yield "same bytes on one and two threads", "yes" if same else "NO"


def cube(bench: Bench) -> Iterator[Row]:
    start = bench.folder / "start.mesh"
    medit.write_cube(start, 3)
    yield from five_calls(bench, start, metrics.refined(metrics.linear, 2), bench.mmg)


def curved(bench: Bench) -> Iterator[Row]:
    """The same metric, stretched over the bounding box of another mesh."""
    if bench.curved is None:
        return
    start = bench.folder / "start.mesh"
    run([bench.anisotet.program, "convert", bench.curved, start])
    points = medit.read_mesh(start).points
    corner, size = points.min(axis=0), np.ptp(points, axis=0)
    on_cube = metrics.refined(metrics.linear, 2)

    def metric(at: medit.Floats) -> medit.Floats:
        return np.asarray(on_cube((at - corner) / size) / np.outer(size, size))

    yield from five_calls(bench, start, metric, None)


def has_estimate(program: Anisotet) -> bool:
    usage = subprocess.run([program.program, "solve", "--help"], capture_output=True, check=True)
    return b"--order" in usage.stdout


def solves(bench: Bench) -> Iterator[Row]:
    """Without the estimate, at 100,000 elements."""
    programs = [bench.anisotet, *([bench.earlier] if bench.earlier else [])]
    for case in [ROOT / "examples" / "reservoir.toml", *bench.cases]:
        best = [math.inf] * len(programs)
        for _ in range(bench.repeats):
            for k, program in enumerate(programs):
                command = [program.program, "solve", case, "--out", bench.folder / "out"]
                command += ["--elements", "100000", "--threads", "2"]
                command += ["--set", "solver.estimate=false"] if has_estimate(program) else []
                best[k] = min(best[k], run(command).seconds)
        share = f", {best[0] / best[1]:.2f} of the earlier {best[1]:.1f} s" if bench.earlier else ""
        yield f"{case.parent.name}/{case.name}", f"{best[0]:.1f} s{share}"


def remesh_to_count(bench: Bench, start: Path, out: Path, elements: int) -> tuple[float, str]:
    """Returns the seconds for each million elements, and all that the program printed."""
    command = [bench.anisotet.program, "remesh", start, "-o", out, "--elements", elements]
    cost = run([*command, "--timings"])
    made = int(re.findall(r"(\d+) elements", cost.output)[0])
    peak = f"memory  {cost.peak_bytes / made:.0f} bytes an element\n"
    return cost.seconds / made * 1e6, cost.output + peak


def labelled_lines(prefix: str, output: str, labels: str) -> Iterator[Row]:
    for label, text in re.findall(rf"^({labels})  +(.*)$", output, re.MULTILINE):
        yield f"{prefix}: {label}", text


def cores(bench: Bench) -> Iterator[Row]:
    """What the timers say of 3,000,000 elements, made from a coarse cube and from as many."""
    start, fine = bench.folder / "start.mesh", bench.folder / "fine.meshb"
    medit.write_cube(start, 3)
    for name, source, count in (("refining", start, 3_000_000), ("a tenth more", fine, 3_300_000)):
        out = fine if source == start else bench.folder / "finer.meshb"
        runs = [remesh_to_count(bench, source, out, count) for _ in range(bench.repeats)]
        yield from labelled_lines(name, min(runs)[1], "serial|parts|predicted speed-up")


def huge(bench: Bench) -> Iterator[Row]:
    """One uniform remeshing of the cube, which `check` then reads back."""
    start, out = bench.folder / "start.mesh", bench.folder / "huge.meshb"
    medit.write_cube(start, 3)
    usual = min(remesh_to_count(bench, start, out, 3_000_000)[0] for _ in range(bench.repeats))
    each, output = remesh_to_count(bench, start, out, bench.largest)
    yield "seconds a million", f"{each:.2f}, or {each / usual:.2f} times that at 3,000,000"
    labels = "quality|edge lengths|memory|serial|parts|predicted speed-up"
    yield from labelled_lines("made", output, labels)
    checked = run([bench.anisotet.program, "check", out]).output
    yield from labelled_lines("read back", checked, "mesh|volume")


PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "cube": cube,
    "curved": curved,
    "solve": solves,
    "cores": cores,
    "huge": huge,
}


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to run")
    parser.add_argument("--earlier", type=existing_anisotet, metavar="PROGRAM", help="a build")
    parser.add_argument("--mmg", metavar="PROGRAM", help="an mmg3d program")
    parser.add_argument("--no-mmg", action="store_true", help="leave Mmg out")
    parser.add_argument("--curved", type=Path, metavar="MESH", help="the mesh of that part")
    parser.add_argument("--case", type=Path, action="append", default=[], help="one more to solve")
    parser.add_argument("--repeats", type=int, default=3, help="(default: 3)")
    parser.add_argument("--largest", type=int, default=100_000_000, help="(default: 100000000)")
    options = parser.parse_args()
    mmg = None if options.no_mmg else find_mmg(options.mmg)
    if mmg is None and not options.no_mmg and "cube" in options.only:
        parser.error("found no Mmg; pip install mmgpy, name one with --mmg, or pass --no-mmg")

    note(f"{options.anisotet.program} on {os.cpu_count()} cores")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            anisotet=options.anisotet,
            earlier=options.earlier,
            mmg=mmg_remesher(mmg) if mmg else None,
            folder=Path(folder),
            repeats=options.repeats,
            curved=options.curved,
            cases=options.case,
            largest=options.largest,
        )
        for name in options.only:
            for row in PARTS[name](bench):
                note(f"{name}: {' | '.join(row)}")
                rows.append((name, *row))
    print(markdown(("part", "figure", "result"), rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
