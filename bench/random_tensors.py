#!/usr/bin/env python3
"""Whether `repair` and `enforce` keep the bounds for seeded random diffusion tensors.

The tensors have any orientation and eigenvalue ratios from 10 to 10,000. Needles, pancakes and
tensors with three different eigenvalues take turns, on the cube with a hole.
"""

import math
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from medit import Floats
from programs import argument_parser
from tables import markdown, note

MODES = ("report", "repair", "enforce")
LOWER, UPPER = 0, 4


def tensors(count: int, seed: int) -> Iterator[tuple[list[float], Floats]]:
    """Eigenvalues and tensor. The first three have the largest ratio."""
    generator = random.Random(seed)
    for i in range(count):
        ratio = 1e4 if i < 3 else 10 ** generator.uniform(1, 4)
        eigenvalues = [ratio, (1, ratio, ratio ** generator.random())[i % 3], 1]
        axes = np.linalg.qr([[generator.gauss(0, 1) for _ in range(3)] for _ in range(3)])[0]
        tensor = axes @ np.diag(eigenvalues) @ axes.T
        yield eigenvalues, (tensor + tensor.T) / 2


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=50, help="of tensors (default: 50)")
    parser.add_argument("--elements", type=int, default=50_000, help="default: 50000")
    parser.add_argument("--metric", choices=["dmp", "dmp+adap"], default="dmp")
    parser.add_argument("--modes", nargs="+", choices=MODES, default=MODES, help="of bounds")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    rows = []
    kept, seconds = dict.fromkeys(options.modes, 0), dict.fromkeys(options.modes, 0.0)
    with tempfile.TemporaryDirectory() as folder:
        for eigenvalues, tensor in tensors(options.count, options.seed):
            cells = []
            for mode in options.modes:
                summary, cost = options.anisotet.solve(
                    "hole-3",
                    Path(folder),
                    *("--metric", options.metric, "--elements", options.elements),
                    *("--set", f"material=[{{diffusion={tensor.tolist()}}}]"),
                    *("--set", f'adapt.bounds="{mode}"'),
                )
                excess = max(0, LOWER - summary["u_min"], summary["u_max"] - UPPER)
                within = excess <= 1e-10 * (UPPER - LOWER)
                kept[mode] += within
                seconds[mode] += cost.seconds
                cells.append("kept" if within else f"{excess:.1e}")
            shape = " : ".join(str(math.ceil(value)) for value in eigenvalues)
            rows.append([shape, f"{summary['elements']:,}", f"{summary['q_ali_l2']:.2f}", *cells])
            note(" | ".join(rows[-1]))
    rows.append(["bounds kept", "", "", *(f"{n} of {options.count}" for n in kept.values())])
    rows.append(["seconds in all", "", "", *(f"{total:.1f}" for total in seconds.values())])
    print(markdown(["eigenvalues", "elements", "Q_ali L2", *options.modes], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
