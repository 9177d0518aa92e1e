#!/usr/bin/env python3
"""anisotet-mpi on this machine: its meshes and answers beside the plain program's, its memory and
speed, and its costs at a fixed load for each rank, with what they predict.
"""

import dataclasses
import json
import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import medit
import metrics
from programs import ROOT, Command, Cost, argument_parser, run
from remeshings import Outcome, adapt_repeatedly
from tables import markdown, note

HOLE = ROOT / "examples" / "hole-3.toml"
METRICS = {
    "linear": (metrics.linear, 6),
    "polar-1": (metrics.polar_1, 8),
    "polar-2": (metrics.polar_2, 8),
}


def mpirun(ranks: int) -> list[object]:
    """Over shared memory and loopback alone."""
    return [
        *("mpirun", "-q", "-n", ranks, "--oversubscribe"),
        *("--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"),
        *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
    ]


@dataclass(frozen=True)
class Bench:
    plain: Path
    folder: Path
    scale: float
    ranks: list[int]

    def command(self, ranks: int | None, *launch: object) -> list[object]:
        if ranks is None:
            return [self.plain]
        return [*mpirun(ranks), *launch, self.plain.with_name("anisotet-mpi")]

    def cube(self) -> Path:
        medit.write_cube(self.folder / "cube.mesh", 3)
        return self.folder / "cube.mesh"

    def count(self, elements: float) -> int:
        return round(self.scale * elements)

    def adapted(self, ranks: int | None, name: str) -> Outcome:
        def remesher(mesh: Path, metric: Path, out: Path) -> Command:
            return [*self.command(ranks), "remesh", mesh, "--metric-file", metric, "-o", out]

        return adapt_repeatedly(remesher, self.cube(), *METRICS[name])

    def jobs(self, elements: float) -> dict[str, list[object]]:
        count = ("--elements", self.count(elements), "--threads", 1)
        return {
            "remesh": ["remesh", self.cube(), "-o", self.folder / "made.pvtu", *count],
            "solve": ["solve", HOLE, "--out", self.folder / "solved", *count],
        }

    def job_on_fine_mesh(self, elements: float) -> list[object]:
        """Remeshes a mesh of that size to a metric that it nearly meets."""
        mesh, metric = self.folder / "fine.meshb", self.folder / "sizes.solb"
        coarse, tensors = self.cube(), self.folder / "coarse.sol"
        for count in (elements / 100, elements / 30, elements):
            medit.write_metric(tensors, metrics.polar_2(medit.read_mesh(coarse).points))
            out = mesh if count == elements else coarse
            files = ("--metric-file", tensors, "-o", out, "--metric-out", metric)
            run([self.plain, "remesh", coarse, "--elements", self.count(count), *files])
        out = self.folder / "made.pvtu"
        return ["remesh", mesh, "--metric-file", metric, "-o", out, "--threads", 1]

    def all_jobs(self, elements: float) -> dict[str, list[object]]:
        fine = self.job_on_fine_mesh(elements)
        return self.jobs(elements) | {"remesh a mesh as fine": fine}


def meshes(bench: Bench) -> str:
    rows = []
    for name in METRICS:
        plain = bench.adapted(None, name).mesh
        row = [name, f"{plain.elements:,}, {plain.quality_mean:.3f}"]
        for ranks in bench.ranks:
            first, again = bench.adapted(ranks, name), bench.adapted(ranks, name)
            mesh = first.mesh
            row.append(
                f"{mesh.elements / plain.elements - 1:+.1%}, "
                f"{mesh.quality_mean - plain.quality_mean:+.4f}"
                + ("" if first.digest == again.digest else ", OTHER BYTES")
            )
        rows.append(row)
    return markdown(["metric", "plain", *(f"{ranks} ranks" for ranks in bench.ranks)], rows)


def seams(bench: Bench) -> str:
    """Slabs about one element thick, along each axis. The borders lie in the middle ones."""
    rows = []
    for ranks in (None, bench.ranks[-1]):
        path, count = bench.folder / "even.mesh", bench.count(1e6)
        run([*bench.command(ranks), "remesh", bench.cube(), "--elements", count, "-o", path])
        mesh, slabs = medit.read_mesh(path), round((count / 9) ** (1 / 3))
        places = (slabs * mesh.points[mesh.tets].mean(axis=1)).astype(int)
        inner = [
            metrics.conformity(
                dataclasses.replace(mesh, tets=mesh.tets[places[:, axis] == slab]),
                lambda points: np.broadcast_to(np.eye(3), (len(points), 3, 3)),
            )
            for axis in range(3)
            for slab in range(3, slabs - 3)
        ]
        means = [slab.quality_mean for slab in inner]
        counts = np.array([slab.elements for slab in inner])
        rows.append(
            [
                "plain" if ranks is None else f"{ranks} ranks",
                f"{min(means):.4f} to {max(means):.4f}",
                f"{np.abs(counts / counts.mean() - 1).max():.1%}",
            ]
        )
    return markdown(["", "mean quality of a slab", "its count is off by at most"], rows)


def answers(bench: Bench) -> str:
    rows = []
    for ranks in (None, *bench.ranks):
        found = []
        for case in (HOLE, HOLE.with_name("reservoir.toml")):
            run([*bench.command(ranks), "solve", case, "--out", bench.folder / "solved"])
            found.append(json.loads((bench.folder / "solved" / "summary.json").read_text()))
        hole, field = found
        rows.append(
            [
                "plain" if ranks is None else str(ranks),
                hole["bounds"]["verdict"],
                f"{field['wells']['well']['rate']:.0f} ± {field['accuracy']['wells']['well']:.0f}",
            ]
        )
    return markdown(["ranks", "hole-3", "the reservoir's rate"], rows)


def memory(bench: Bench) -> str:
    rows = []
    for name, job in bench.all_jobs(8e6).items():
        one, eight = (run([*bench.command(ranks), *job]).peak_bytes for ranks in (1, 8))
        rows.append([name, f"{one / 1e6:,.0f}", f"{eight / 1e6:,.0f}", f"{eight / one:.2f}"])
    return markdown(["", "MB on one rank", "on the largest of 8", "share"], rows)


def speed(bench: Bench) -> str:
    rows = []
    for name, job in bench.all_jobs(3e6).items():
        times = [[run([*bench.command(n), *job]).seconds for n in (1, 2)] for _ in range(3)]
        one, two = np.min(times, axis=0)
        rows.append([name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"])
    return markdown(["", "seconds on one rank", "on two", "times as fast"], rows)


def largest_costs(bench: Bench, ranks: int, job: list[object]) -> list[float]:
    """Seconds of work, MB held and MB sent. Open MPI counts the bytes, and so hypre's too."""
    with tempfile.TemporaryDirectory() as counts:
        settings = {"enable": 1, "enable_output": 3, "filename": f"{counts}/sent"}
        launch = [w for k, v in settings.items() for w in ("--mca", f"pml_monitoring_{k}", v)]
        cost: Cost = run([*bench.command(ranks, *launch), *job])
        sent = max(
            sum(map(int, re.findall(r"^[EI]\t\d+\t\d+\t(\d+) bytes", file.read_text(), re.M)))
            for file in Path(counts).iterdir()
        )
    seconds = float(re.findall(r"([\d.]+) s of work", cost.output)[-1])
    return [seconds, cost.peak_bytes / 1e6, sent / 1e6]


def predicted(teams: list[int], costs: medit.Floats, ranks: float) -> list[str]:
    """From 8 ranks on, each has neighbours along all axes. What grows further is put down to the
    depth of the tree of ranks at best, and to the whole surface at worst."""
    ends = []
    for law in (np.log, lambda count: np.power(count, 2 / 3)):
        slope, level = np.polyfit(law(teams[-3:]), costs[-3:], 1)
        grown = np.maximum(level + slope * law(ranks), costs[-1])
        ends.append([f"{float(f'{cost:.2g}'):,g}" for cost in grown])
    return [f"{least} to {most}" for least, most in zip(*ends, strict=True)]


def scaling(bench: Bench) -> str:
    load, teams = 250e3, [ranks for ranks in (2, 4, 8, 16, 32) if ranks <= 4 * bench.ranks[-1]]
    costs: dict[str, list[list[float]]] = {}
    for ranks in teams:
        for name, job in bench.jobs(load * ranks).items():
            costs.setdefault(name, []).append(largest_costs(bench, ranks, job))
            note(f"{name} on {ranks} ranks: {costs[name][-1]}")
    rows = []
    for name, found in costs.items():
        for ranks, row in zip(teams, found, strict=True):
            count = bench.count(load * ranks)
            rows.append([name, str(ranks), f"{count:,}", *(f"{cost:.3g}" for cost in row)])
        for elements in (1e9, 1e10):
            guess = predicted(teams, np.array(found), elements / load)
            rows.append([name, f"{elements / load:,.0f}", f"{elements:.0e}, predicted", *guess])
    return markdown(["job", "ranks", "elements", "s", "MB", "MB sent"], rows)


PARTS: dict[str, Callable[[Bench], str]] = {
    part.__name__: part for part in (meshes, seams, answers, memory, speed, scaling)
}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--ranks", nargs="+", type=int, default=[1, 2, 3, 8])
    parser.add_argument("--scale", type=float, default=1, help="a factor on the element counts")
    arguments = parser.parse_args()
    for name in arguments.only:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(
                arguments.anisotet.program, Path(folder), arguments.scale, arguments.ranks
            )
            print(f"## {name}\n\n{PARTS[name](bench)}\n", flush=True)


if __name__ == "__main__":
    main()
