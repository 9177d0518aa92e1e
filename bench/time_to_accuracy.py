#!/usr/bin/env python3
"""The processor time to an accuracy, on one thread, beside an earlier build and two tuned peers.

anisotet is given only the tolerance. NGSolve is used if this Python has it, and OPM Flow if `flow`
is on the PATH. Each figure is that of whole processes, and has the true error in brackets.
"""

import csv
import importlib.util
import json
import os
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from peers import flow_deck, flow_shale
from programs import ROOT, Anisotet, Cost, argument_parser, existing_anisotet, run
from tables import markdown, note

HERE = ROOT / "bench"


@dataclass(frozen=True)
class Case:
    file: Path
    result: str  # A path into the summary, or a probe.
    right: float
    options: tuple[str, ...] = ()
    level: float = 0  # From which the result is counted.
    is_for_earlier: bool = True

    def error(self, value: float) -> str:
        return f"{abs((value - self.right) / (self.right - self.level)):.3%}"


def own(name: str, result: str, right: float, tolerance: float) -> Case:
    return Case(HERE / "cases" / f"{name}.toml", result, right, ("--tolerance", str(tolerance)))


CLOSED_LINES = own("closed-lines", "probes.c", 1, 0.01)
CASES = {
    "fichera": own("fichera", "outflow.xmin", 1.621088, 1e-4),
    "hole-3": own("hole-3", "outflow.hole1", -976.3, 0.01),
    "hole-3-fine": own("hole-3", "outflow.hole1", -976.3, 0.001),
    "chip": own("chip", "probes.j", 23.3279, 0.001),
    "closed-lines": CLOSED_LINES,
    "closed-lines-1e9": Case(
        CLOSED_LINES.file,
        CLOSED_LINES.result,
        1,
        (*CLOSED_LINES.options, "--set", "constants.ratio=1e9"),
        is_for_earlier=False,
    ),
    "shale-well": Case(ROOT / "examples/shale-well.toml", "wells.shale.cumulative", 124300),
    "shale-gas": Case(
        HERE / "cases/shale-gas.toml", "wells.gas.cumulative", 768000, is_for_earlier=False
    ),
    "build-up": Case(
        ROOT / "examples/build-up.toml", "history.2.wells.test.pressure", 161.08, level=250
    ),
    "jump-in-d": own("jump-in-d", "probes.p", 0.446824, 0.01),
    "daily-rates": Case(
        HERE / "cases/daily-rates.toml", "wells.W.pressure", 215.23, level=250, is_for_earlier=False
    ),
}


def solve(anisotet: Anisotet, file: Path, case: Case, folder: Path) -> Cost:
    words = [anisotet.program, "solve", file, "--out", folder / "out", "--quiet"]
    return run([*words, "--threads", 1, *case.options])


def figure(anisotet: Anisotet, case: Case, folder: Path) -> tuple[Cost, str]:
    cost = solve(anisotet, case.file, case, folder)
    summary = json.loads((folder / "out/summary.json").read_text())
    for probe in (folder / "out").glob("*.csv"):
        row = next(csv.DictReader(probe.read_text().splitlines()))
        summary.setdefault("probes", {})[probe.stem] = float(row.get("u", "nan"))
    value = reduce(
        lambda part, key: part[int(key) if key.isdigit() else key], case.result.split("."), summary
    )
    missed = "" if summary["accuracy"]["met"] else ", not met"
    return cost, f"{cost.processor_seconds:.2f} s ({case.error(value)}{missed})"


def peers(name: str, case: Case, folder: Path) -> list[tuple[str, Cost, float]]:
    if (well := flow_shale.WELLS.get(name)) and shutil.which("flow"):
        found = []
        for grid in well.grids:
            deck = folder / "WELL.DATA"
            deck.write_text(well.deck(grid).text())
            cost = run([*flow_deck.COMMAND, deck])
            total = flow_deck.well_at(deck, well.outputs[-1])["cumulative"]
            found.append((f"OPM Flow, {grid}", cost, total / well.drawdown_share))
        return found
    if "[time]" in case.file.read_text() or not importlib.util.find_spec("ngsolve"):
        return []
    cost = run([sys.executable, HERE / "peers/ngsolve_cases.py", name])
    return [("NGSolve", cost, float(cost.output.split()[-1]))]


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES), help="cases")
    parser.add_argument("--earlier", type=existing_anisotet, metavar="PROGRAM", help="a build")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    rows = []
    for name in options.only:
        case = CASES[name]
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            ours, text = figure(options.anisotet, case, folder)
            others: list[tuple[str, Cost, str]] = []
            if options.earlier and case.is_for_earlier:
                others.append(("earlier build", *figure(options.earlier, case, folder)))
            for peer, cost, value in [] if options.no_peers else peers(name, case, folder):
                others.append((peer, cost, f"{cost.processor_seconds:.2f} s ({case.error(value)})"))
            if name == "daily-rates":
                steady = re.sub(r"(?m)^schedule = .*", "rate = 100", case.file.read_text())
                (folder / "case.toml").write_text(steady)
                cost = solve(options.anisotet, folder / "case.toml", case, folder)
                others.append(("the same with one rate", cost, f"{cost.processor_seconds:.2f} s"))
        for other, cost, theirs in others:
            speed = cost.processor_seconds / ours.processor_seconds
            memory = ours.peak_bytes / cost.peak_bytes
            rows.append([name, text, other, theirs, f"{speed:.3g}", f"{memory:.2g}"])
            note(", ".join(rows[-1]))
        if not others:
            rows.append([name, text, "", "", "", ""])
    headings = ["case", "anisotet", "beside", "its time", "times as fast", "share of its memory"]
    print(markdown(headings, rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
