#!/usr/bin/env python3
"""Reruns the five tables of Li and Huang's paper, and prints our figures beside theirs.

Each row is one `anisotet solve` of an example, at the published element count.
"""

import math
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import tomllib

from programs import ROOT, Anisotet, argument_parser
from tables import markdown, note

PAGE = ROOT / "docs" / "validation.md"
TITLES = {
    "l2_error": "L2 error",
    "u_min": "u_min",
    "u_max": "u_max",
    "q_ali_l2": "Q_ali L2",
    "q_ali_max": "Q_ali max",
    "q_eq_l2": "Q_eq L2",
}
RANGES = {"reservoir": (1000, 3800)}
HOLE_RANGE = (0, 4)


def options_for(case: str, metric: str, elements: int) -> list[object] | None:
    """None for the one mesh that the paper does not describe well enough to make again."""
    if metric != "none":
        return ["--metric", metric, "--elements", elements]
    if case == "reservoir":
        return None
    filled = 1 if case == "bump" else 1 - 0.2**3
    cells = round((elements / (6 * filled)) ** (1 / 3))
    return ["--metric", "none", "--set", f"mesh.box.cells={cells}"]


def is_behind(case: str, key: str, ours: float, published: float) -> bool:
    """Whether our figure is worse by more than the published one's rounding."""
    lower, upper = RANGES.get(case, HOLE_RANGE)
    if key == "u_min":
        ours, published = lower - ours, lower - published
    if key == "u_max":
        ours, published = ours - upper, published - upper
    return ours > max(1.005 * published, 1e-10 * (upper - lower))


def shown(key: str, value: float) -> str:
    if key.startswith("q_") or key == "u_max":
        return f"{value:.2f}"
    return "0" if value == 0 else f"{value:.2e}"


def table(anisotet: Anisotet, case: str, published: dict[str, Any], most: float, out: Path) -> str:
    keys = [key for key in published["none"] if key != "elements"]
    rows = []
    for metric, figures in published.items():
        for i, elements in enumerate(figures["elements"]):
            options = options_for(case, metric, elements)
            if elements > most or options is None:
                continue
            summary, _ = anisotet.solve(case, out, *options)
            row = [f"`{metric}`", f"{summary['elements']:,} ({elements:,})"]
            for key in keys:
                mark = "**" if is_behind(case, key, summary[key], figures[key][i]) else ""
                row.append(
                    f"{mark}{shown(key, summary[key])}{mark} ({shown(key, figures[key][i])})"
                )
            rows.append(row)
            note(f"{case}: {' | '.join(row)}")
    if not rows:
        return ""
    return f"### {case}\n\n{markdown(['metric', 'elements', *(TITLES[k] for k in keys)], rows)}\n\n"


def main() -> int:
    published = tomllib.loads((ROOT / "bench" / "published.toml").read_text())
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=published, default=published, help="cases")
    parser.add_argument(
        "--most", type=int, default=math.inf, help="leave out rows of more elements"
    )
    parser.add_argument("--update", action="store_true", help="rewrite docs/validation.md's tables")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        tables = "".join(
            table(options.anisotet, case, published[case], options.most, Path(folder))
            for case in options.only
        )
    print(tables, end="")
    if options.update:
        command = "bench/paper_tables.py" + (
            f" --most {options.most:.0f}" if options.most < math.inf else ""
        )
        block = f"<!-- tables -->\nMade by `{command}`.\n\n{tables}<!-- end of tables -->"
        old = re.compile(r"<!-- tables -->.*<!-- end of tables -->", re.DOTALL)
        PAGE.write_text(old.sub(lambda _: block, PAGE.read_text()))
    return 0


if __name__ == "__main__":
    sys.exit(main())
