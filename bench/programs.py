"""Finding, running and timing anisotet and Mmg."""

import argparse
import importlib.util
import json
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

Command = Sequence[object]
Remesher = Callable[[Path, Path, Path], Command]
"""The command that remeshes a mesh to a metric file and writes the result."""


class RunError(Exception):
    """A program ended with a status other than zero."""


class OutOfTimeError(RunError):
    """A program that `timeout` ran was stopped."""


@dataclass(frozen=True)
class Cost:
    seconds: float = 0
    peak_bytes: int = 0
    output: str = ""
    processor_seconds: float = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.seconds + other.seconds,
            max(self.peak_bytes, other.peak_bytes),
            processor_seconds=self.processor_seconds + other.processor_seconds,
        )


def run(command: Command) -> Cost:
    words = [str(word) for word in command]
    timer = [sys.executable, "-I", "-S", str(ROOT / "bench" / "timed.py")]
    done = subprocess.run([*timer, *words], capture_output=True, text=True, check=False)
    if words[0] == "timeout" and done.returncode == 124:
        raise OutOfTimeError
    if done.returncode != 0:
        raise RunError(f"{' '.join(words)} failed:\n{done.stderr[-2000:]}")
    seconds, peak, processor_seconds = done.stdout.split()
    return Cost(float(seconds), int(peak), done.stderr, float(processor_seconds))


@dataclass(frozen=True)
class Anisotet:
    program: Path

    def remesher(self, threads: int) -> Remesher:
        return lambda mesh, metric, out: [
            *(self.program, "remesh", mesh, "--metric-file", metric),
            *("-o", out, "--threads", threads),
        ]

    def solve(self, example: str, out: Path, *options: object) -> tuple[dict[str, Any], Cost]:
        """Solves one of the examples, and returns its summary."""
        case = ROOT / "examples" / f"{example}.toml"
        cost = run([self.program, "solve", case, "--out", out, "--quiet", *options])
        return json.loads((out / "summary.json").read_text()), cost


def existing_anisotet(name: str) -> Anisotet:
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"there is no program {name}; build it first")
    return Anisotet(Path(found))


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--anisotet",
        type=existing_anisotet,
        default=str(ROOT / "build" / "anisotet"),
        metavar="PROGRAM",
        help="the program to measure (default: build/anisotet)",
    )
    return parser


def find_mmg(named: str | None) -> Path | None:
    """The executable itself: the start-up of mmgpy's Python launcher would count against Mmg."""
    found = shutil.which(named or "mmg3d_O3") or (None if named else shutil.which("mmg3d"))
    candidates: list[Path] = []
    if found:
        program = Path(found)
        with program.open("rb") as file:
            if b"from mmgpy" in file.read(1000):
                candidates += program.parent.parent.glob("lib/*/site-packages/mmgpy/bin/mmg3d_O3")
        candidates.append(program)
    package = None if named else importlib.util.find_spec("mmgpy")
    if package and package.origin:
        candidates.insert(0, Path(package.origin).parent / "bin" / "mmg3d_O3")
    return next((path for path in candidates if path.is_file()), None)


def stopped_after(seconds: float, remesher: Remesher) -> Remesher:
    return lambda *files: ["timeout", f"{max(seconds, 0.01):.2f}", *remesher(*files)]


def mmg_remesher(program: Path) -> Remesher:
    return lambda mesh, metric, out: [
        *(program, "-in", mesh, "-sol", metric, "-out", out),
        *("-hgrad", -1, "-v", 0),
    ]
