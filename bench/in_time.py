#!/usr/bin/env python3
"""Solves cases in time with the defaults, and holds them against their known answers."""

import csv
import json
import sys
import tempfile
from pathlib import Path

from programs import argument_parser, run
from tables import markdown, note
from time_answers import ANSWERS


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=ANSWERS, default=list(ANSWERS), help="cases")
    parser.add_argument("--order", type=int, help="of the elements (default: as the run chooses)")
    options = parser.parse_args()
    order = ["--order", options.order] if options.order else []
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        case, out = Path(folder) / "case.toml", Path(folder) / "out"
        for name in options.only:
            answer = ANSWERS[name]
            case.write_text(answer.case)
            run([options.anisotet.program, "solve", case, "--out", out, *order])
            summary = json.loads((out / "summary.json").read_text())
            with (out / "history.csv").open() as file:
                steps = list(csv.DictReader(file))
            rows.append(
                [
                    answer.name,
                    f"{max(answer.errors(summary)):.2%}",
                    f"{max(item['accuracy']['worst'] for item in summary['history']):.2%}",
                    f"{summary['bounds']['violation']:g}",
                    f"{max(abs(float(step['mass_balance'])) for step in steps):.0e}",
                    str(len(steps)),
                    f"{max(int(step['elements']) for step in steps):,}",
                ]
            )
            note(f"{', '.join(rows[-1])}, {summary['seconds']['total']:.0f} s")
    headings = ["case", "true error", "stated error", "out of bounds", "imbalance", "steps"]
    print(markdown([*headings, "most elements"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
