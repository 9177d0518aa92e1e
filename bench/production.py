#!/usr/bin/env python3
"""Gas wells: results beside those of OPM Flow, and the cost of daily pressures and of a pad.

Flow is run on two grids, if `flow` is on the PATH. Times are those of the processor, on one thread.
"""

import json
import math
import random
import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from peers import flow_deck
from peers.flow_deck import Deck
from peers.flow_shale import WELLS
from programs import ROOT, Anisotet, Cost, argument_parser, run
from tables import markdown, note

CASES = ROOT / "bench/cases"
SIDE = 2000


def vertical_well(
    height: float, first_cell: float, layers: int, times: list[float], fineness: int, **more: Any
) -> Deck:
    """In the middle of a square."""
    outwards = flow_deck.graded((SIDE - first_cell) / 2, first_cell, 1 + 0.4 / fineness)
    across, middle = [*outwards[::-1], first_cell, *outwards], len(outwards) + 1
    return Deck(
        (across, across, [height / layers] * layers),
        connections=[(middle, middle, k + 1, None) for k in range(layers)],
        steps=flow_deck.growing_steps(times, 1 + 0.03 / fineness),
        **more,
    )


def with_limit(fineness: int) -> Deck:
    rock = {"permeability": 1, "porosity": 0.1, "pressure": 3800}
    return vertical_well(50, 4, 1, [100, 1500], fineness, **rock, control="GRAT 2* 3000 2* 1000")


def with_gravity(fineness: int) -> Deck:
    rock = {"permeability": 10, "porosity": 0.2, "pressure": 3000, "control": "BHP 5* 2880"}
    fluid = {"water": (1e-5, 1), "has_gravity": True}
    return vertical_well(300, 20, 6 * fineness, [2, 30], fineness, **rock, **fluid)


def with_compaction(fineness: int) -> Deck:
    """Flow takes each permeability upstream, which no grid mends in the cell of a well. So this
    well draws through a fracture that conducts well."""
    grids = {"own": (1 + 0.2 / fineness, 1 + 0.03 / fineness)}
    well = replace(WELLS["shale-gas"], stages=1, conductivity=100, modulus=4e-4, grids=grids)
    return well.deck("own")


# For each case of bench/cases, its deck, and the times and keys of the results to compare.
COMPARISONS: dict[str, tuple[Callable[[int], Deck], list[tuple[float, str]]]] = {
    "gas-limit": (with_limit, [(100, "pressure"), (1500, "rate"), (1500, "cumulative")]),
    "gravity": (with_gravity, [(2, "rate"), (30, "rate"), (30, "cumulative")]),
    "compaction": (with_compaction, [(30, "rate"), (3650, "rate"), (3650, "cumulative")]),
}


def solve(anisotet: Anisotet, file: Path, folder: Path) -> tuple[dict[str, Any], Cost]:
    cost = run([anisotet.program, "solve", file, "--out", folder, "--quiet", "--threads", 1])
    return json.loads((folder / "summary.json").read_text()), cost


def compare(anisotet: Anisotet, name: str, with_flow: bool, folder: Path) -> list[list[str]]:
    make_deck, results = COMPARISONS[name]
    history = {
        at["time"]: at for at in solve(anisotet, CASES / f"{name}.toml", folder)[0]["history"]
    }
    decks = [folder / f"GRID{fineness}.DATA" for fineness in (1, 2) if with_flow]
    for fineness, deck in enumerate(decks, 1):
        deck.write_text(make_deck(fineness).text())
        run([*flow_deck.COMMAND, deck])
    rows = []
    for time, key in results:
        ours = history[time]["wells"]["W"][key]
        error = history[time]["accuracy"]["cumulative" if key == "cumulative" else "wells"]["W"]
        theirs = [flow_deck.well_at(deck, time)[key] for deck in decks] or [math.nan] * 2
        # A pressure is judged by its drawdown.
        level = make_deck(1).pressure if key == "pressure" else 0
        difference = f"{(ours - theirs[1]) / (theirs[1] - level):+.2%}"
        figures = [f"{ours:.5g} ± {error:.2g}", *(f"{value:.5g}" for value in theirs)]
        rows.append([name, f"{key} at {time:g} days", *figures, difference])
        note(", ".join(rows[-1]))
    return rows


def with_daily_pressures(well: str, folder: Path) -> str:
    """The pressure falls over the first year to that of the line, and is noisy throughout."""
    noise = random.Random(1)
    rows = (f"{d},{1000 + 1500 * math.exp(-d / 100) + noise.gauss(0, 20):.1f}" for d in range(3650))
    (folder / "daily.csv").write_text("\n".join(["Day,Pressure (psia)", *rows]))
    return well.replace("pressure = 1000", 'schedule = "daily.csv"')


def as_pad(well: str, _: Path) -> str:
    """Three such wells side by side, each with both wings. The third starts two years late."""
    first, last = well.index("[[well]]"), well.index("[time]")
    wells = [
        well[first:last]
        .replace('name = "gas"', f'name = "gas-{k}"\nstart = {start}')
        .replace('well = "gas"', f'well = "gas-{k}"')
        .replace('"stage"', f'"stage-{k}"')
        .replace(", 0, 0]", f", {500 + 600 * k}, 0]")
        for k, start in enumerate((0, 0, 730))
    ]
    return well[:first].replace("[3600, 500,", "[3600, 2200,") + "".join(wells) + well[last:]


VARIANTS: dict[str, Callable[[str, Path], str]] = {"daily": with_daily_pressures, "pad": as_pad}


def costs(anisotet: Anisotet, names: list[str], folder: Path) -> list[list[str]]:
    well = (CASES / "shale-gas.toml").read_text()
    texts = {"one pressure": well} | {name: VARIANTS[name](well, folder) for name in names}
    rows, seconds = [], []
    for name, text in texts.items():
        (folder / "case.toml").write_text(text)
        summary, cost = solve(anisotet, folder / "case.toml", folder / "out")
        seconds.append(cost.processor_seconds)
        figures = (f"{seconds[-1]:.1f} s", f"{seconds[-1] / seconds[0]:.1f}")
        met = "met" if summary["accuracy"]["met"] else "not met"
        rows.append([name, *figures, f"{cost.peak_bytes / 1e9:.2f} GB", met])
        note(", ".join(rows[-1]))
    return rows


def main() -> int:
    parser = argument_parser(__doc__)
    names = [*COMPARISONS, *VARIANTS]
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="cases")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if chosen := [name for name in options.only if name in COMPARISONS]:
            flow = not options.no_peers and shutil.which("flow") is not None
            rows = [row for name in chosen for row in compare(options.anisotet, name, flow, folder)]
            headings = ["case", "result", "anisotet", "Flow", "Flow, twice as fine", "difference"]
            print(markdown(headings, rows))
        if chosen := [name for name in options.only if name in VARIANTS]:
            headings = ["the shale gas well", "time", "ratio", "memory", "tolerance"]
            print(markdown(headings, costs(options.anisotet, chosen, folder)))
    return 0


if __name__ == "__main__":
    sys.exit(main())
