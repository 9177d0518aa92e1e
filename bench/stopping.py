"""The longest time for which each of some large jobs could not be stopped.

It needs the Python module, whose progress callback is called wherever a stop would be heeded.
"""

import argparse
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import anisotet

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
Progress = Callable[[str, float], None]


def box(cells: int) -> anisotet.Mesh:
    case = {
        "mesh": {"box": {"cells": cells}},
        "material": [{"diffusion": 1}],
        "boundary": [{"on": "xmin", "value": 0}],
        "solver": {"estimate": False},
    }
    return anisotet.solve(case).mesh


def noise_cut(progress: Progress) -> None:
    mesh = box(8)
    mesh.point_fields["noise"] = np.random.default_rng(1).normal(size=len(mesh.points))
    progress("start", 0)
    anisotet.remesh(mesh, level_set="noise", surfaces="smooth", progress=progress)


def solving(example: str, *overrides: str) -> Callable[[Progress], object]:
    def job(progress: Progress) -> None:
        with tempfile.TemporaryDirectory() as out:
            anisotet.solve(
                EXAMPLES / f"{example}.toml", overrides=overrides, out=out, progress=progress
            )

    return job


JOBS: dict[str, Callable[[Progress], object]] = {
    "fine": lambda progress: anisotet.remesh(box(2), size=0.014, progress=progress),
    "noise": noise_cut,
    "repair": solving("hole-3", "adapt.elements=1000000"),
    "factors": solving("plasma", "adapt={elements = 30000}", "solver.order=2"),
    "reservoir": solving("reservoir", "adapt.tolerance=0.001"),
    "time": solving("build-up", "adapt={elements = 150000, iterations = 1}", "time.outputs=[1e-3]"),
}


class OutOfTimeError(Exception):
    """The job has been watched for long enough."""


def longest_silence(job: Callable[[Progress], object], seconds: float) -> tuple[float, str]:
    """With the phase that it fell in. The last silence lasts until the call has returned."""
    reports: list[tuple[float, str]] = []

    def progress(phase: str, _: float) -> None:
        reports.append((time.monotonic(), phase))
        if reports[-1][0] - reports[0][0] > seconds:
            raise OutOfTimeError

    try:
        job(progress)
    except OutOfTimeError:
        reports[-1] = (reports[-1][0], "stopping")
    ends = [moment for moment, _ in reports[1:]] + [time.monotonic()]
    return max((end - start, phase) for (start, phase), end in zip(reports, ends, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--seconds", type=float, default=60, help="after which a job is stopped")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in options.only:
        silence, phase = longest_silence(JOBS[name], options.seconds)
        print(f"{name:10} {silence:5.2f} s, in {phase}", flush=True)


if __name__ == "__main__":
    main()
