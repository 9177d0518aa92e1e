#!/usr/bin/env python3
"""The elements of `anisotet mmg3d -ls` over those of Mmg, for spheres in a cube."""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np

import medit
from mmg_jobs import cube
from programs import Command, argument_parser, find_mmg, run
from tables import markdown, note

RADII = (0.1, 0.33)
FLAGS = ("", "-hausd 0.002", "-hmax 0.08", "-hmin 0.02", "-hmin 0.05 -hmax 0.2", "-hsiz 0.05")


def count_of(command: Command, source: Path, flags: str) -> int:
    out = source.with_name("out.mesh")
    run([*command, source, "-ls", "0", *flags.split(), "-out", out])
    return len(medit.read_mesh(out).tets)


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--mmg", metavar="PROGRAM", help="an mmg3d program")
    options = parser.parse_args()
    mmg, program = find_mmg(options.mmg), options.anisotet.program
    if mmg is None:
        parser.error("found no Mmg; pip install mmgpy, or name one with --mmg")
    rows = []
    with tempfile.TemporaryDirectory() as name:
        structured, unstructured = Path(name) / "structured.mesh", Path(name) / "unstructured.mesh"
        medit.write_cube(structured, 20)
        unstructured.with_suffix(".geo").write_text(cube(0.05))
        run([program, "convert", unstructured.with_suffix(".geo"), unstructured])
        for source, radius in itertools.product((structured, unstructured), RADII):
            distance = np.linalg.norm(medit.read_mesh(source).points - 0.503, axis=1)
            medit.write_scalars(source.with_suffix(".sol"), distance - radius)
            ratios = [
                count_of([program, "mmg3d"], source, flags) / count_of([mmg], source, flags)
                for flags in FLAGS
            ]
            rows.append([source.stem, f"{radius}", *(f"{ratio:.2f}" for ratio in ratios)])
            note(" | ".join(rows[-1]))
    print(markdown(["input", "radius", *(f"`{f}`" if f else "no flag" for f in FLAGS)], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
