#!/usr/bin/env python3
"""The same command lines through Mmg's mmg3d and through `anisotet mmg3d`.

Mmg's figure is in brackets. The gap is the widest between the mesh and the true surface.
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import medit
import metrics
from mmg_jobs import JOBS, Job
from programs import Command, argument_parser, find_mmg, run
from tables import markdown, note

USUAL_HAUSD = 0.01
HEADINGS = (
    "job",
    "flags",
    "elements",
    "mean quality",
    "worst",
    "gap / hausd",
    "same tags",
    "times as fast",
    "missed",
)


@dataclass(frozen=True)
class Outcome:
    fit: metrics.Conformity
    tags: tuple[set[int], set[int]]
    gap: float
    seconds: float


def write_inputs(program: Path, job: Job, folder: Path) -> Path:
    script, mesh = folder / "shape.geo", folder / "in.mesh"
    script.write_text(job.shape)
    run([program, "convert", script, mesh])
    if job.solution:
        medit.write_scalars(folder / "in.sol", job.solution(medit.read_mesh(mesh).points))
    if job.parameters:
        (folder / "in.mmg3d").write_text(job.parameters)
    if job.extension == ".msh":
        run([program, "convert", mesh, folder / "in.msh", "--msh-version", "2.2"])
    return mesh.with_suffix(job.extension)


def widest_gap(job: Job, mesh: medit.Mesh, triangles: medit.Integers) -> float:
    if job.distance is None:
        return 0
    steps = [(i, j, 6 - i - j) for i in range(7) for j in range(7 - i)]
    samples = np.einsum("sk,tkx->tsx", np.array(steps) / 6, mesh.points[triangles])
    return float(np.abs(job.distance(samples.reshape(-1, 3))).max())


def outcome_of(program: Path, command: Command, job: Job, source: Path) -> Outcome:
    seconds = run([*command, source, *job.flags.split()]).seconds
    out = source.with_name("in.o.mesh")
    if job.extension == ".msh":
        run([program, "convert", source.with_name("in.o.msh"), out])
    mesh, (triangles, tags) = medit.read_mesh(out), medit.read_triangles(out)
    fit = metrics.conformity(mesh, lambda points: np.tile(np.eye(3), (len(points), 1, 1)))
    for made in source.parent.glob("in.o.*"):
        made.unlink()
    gap = widest_gap(job, mesh, triangles[tags == job.tag])
    return Outcome(fit, (set(mesh.regions.tolist()), set(tags.tolist())), gap, seconds)


def row_of(job: Job, ours: Outcome, theirs: Outcome) -> list[str]:
    words = job.flags.split()
    hausd = float(words[words.index("-hausd") + 1]) if "-hausd" in words else USUAL_HAUSD
    speed = theirs.seconds / ours.seconds
    misses = {
        "count": abs(ours.fit.elements / theirs.fit.elements - 1) > 0.3,
        "quality": ours.fit.quality_mean < theirs.fit.quality_mean,
        "gap": ours.gap > hausd,
        "tags": ours.tags != theirs.tags,
        "speed": max(ours.fit.elements, theirs.fit.elements) > 100_000 and speed < 5,
    }
    return [
        job.name,
        f"`{job.flags}`",
        f"{ours.fit.elements:,} ({theirs.fit.elements:,})",
        f"{ours.fit.quality_mean:.3f} ({theirs.fit.quality_mean:.3f})",
        f"{ours.fit.quality_min:.2f} ({theirs.fit.quality_min:.2f})",
        f"{ours.gap / hausd:.2f} ({theirs.gap / hausd:.2f})" if job.distance else "",
        "yes" if ours.tags == theirs.tags else "no",
        f"{speed:.1f}",
        ", ".join(name for name, missed in misses.items() if missed),
    ]


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--mmg", metavar="PROGRAM", help="an mmg3d program")
    parser.add_argument("--only", nargs="+", type=int, metavar="N", help="jobs, counted from 1")
    options = parser.parse_args()
    mmg, program = find_mmg(options.mmg), options.anisotet.program
    if mmg is None:
        parser.error("found no Mmg; pip install mmgpy, or name one with --mmg")
    rows = []
    for number, job in enumerate(JOBS, 1):
        if options.only and number not in options.only:
            continue
        with tempfile.TemporaryDirectory() as folder:
            source = write_inputs(program, job, Path(folder))
            ours = outcome_of(program, [program, "mmg3d"], job, source)
            rows.append(row_of(job, ours, outcome_of(program, [mmg], job, source)))
        note(" | ".join(rows[-1]))
    print(markdown(HEADINGS, rows))
    return int(any(row[-1] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
