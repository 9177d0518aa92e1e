#!/usr/bin/env python3
"""Seeded level sets with sheets, rods and specks that are thinner than an element.

Each side must keep the volume that the piecewise linear field gives it within 2%, or a warning
must give the loss. The cases take turns at the ways to ask for a cut.
"""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import medit
import metrics
from medit import Floats
from programs import argument_parser
from tables import markdown, note

MOST_ERROR = 0.02
BELOW, ABOVE = 3, 2
HEADINGS = ("body", "cases", "largest error", "warned", "failed", "elements", "worst quality")

Shape = Callable[[np.random.Generator, Floats, float], Floats]
"""The signed distance of points, given as offsets from a place in the body, for a thickness."""


def _direction(random: np.random.Generator) -> Floats:
    """One in four lies along the mesh's own lines."""
    way = np.eye(3)[random.integers(3)] if random.random() < 0.25 else random.normal(size=3)
    return np.asarray(way / np.linalg.norm(way))


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=1))


def sheet(random: np.random.Generator, p: Floats, thickness: float) -> Floats:
    wave = random.choice([0, 0.05]) * np.sin(6 * p @ _direction(random))
    return np.asarray(np.abs(p @ _direction(random) + wave) - thickness / 2)


def shell(random: np.random.Generator, p: Floats, thickness: float) -> Floats:
    radius = random.uniform(0.2, 0.4)
    return np.abs(_length(p - radius * _direction(random)) - radius) - thickness / 2


def rod(random: np.random.Generator, p: Floats, thickness: float) -> Floats:
    return _length(np.cross(p, _direction(random))) - thickness / 2


def specks(random: np.random.Generator, p: Floats, thickness: float) -> Floats:
    centres = [np.zeros(3), *random.uniform(-0.4, 0.4, (random.integers(12), 3))]
    return np.asarray(np.min([_length(p - centre) for centre in centres], axis=0) - thickness / 2)


def ball_with_fin(random: np.random.Generator, p: Floats, thickness: float) -> Floats:
    fin = np.maximum(sheet(random, p, thickness), _length(p) - 0.45)
    return np.asarray(np.minimum(fin, _length(p) - random.uniform(0.1, 0.25)))


SHAPES: tuple[Shape, ...] = (sheet, shell, rod, specks, ball_with_fin)
WAYS = (
    "mmg3d -ls -hmax 0.15 -hmin 0.02",
    "remesh",
    "mmg3d -ls",
    "remesh --surfaces smooth",
    "mmg3d -ls -hsiz 0.1",
    "remesh --size 0.2 --surface-tolerance 0.01",
    "mmg3d -ls -hmin 0.08 -hausd 0.05",
)


def volume_below(mesh: medit.Mesh, values: Floats) -> float:
    """Of the piecewise linear field, by the shares of the edges up to its zeros."""
    p = mesh.points[mesh.tets]
    whole = np.abs(np.linalg.det(p[:, 1:] - p[:, :1])) / 6
    a, b, c, d = np.sort(values[mesh.tets], axis=1).T
    with np.errstate(all="ignore"):
        ab, ac, ad = a / (a - b), a / (a - c), a / (a - d)
        bc, bd, cd = b / (b - c), b / (b - d), c / (c - d)
        one, three = ab * ac * ad, 1 - (1 - ad) * (1 - bd) * (1 - cd)
        two = ac * ad * (1 - bd) + ac * bd * (1 - bc) + bc * bd
    return float(whole @ np.select([d <= 0, c <= 0, b <= 0, a <= 0], [1, three, two, one], 0))


def make_case(seed: int, folder: Path) -> tuple[medit.Mesh, Floats]:
    """A unit cube, regular or shaken, and a body of either sign that holds a vertex of it."""
    random = np.random.default_rng(seed)
    cells = int(random.integers(6, 13))
    medit.write_cube(folder / "in.mesh", cells)
    mesh = medit.read_mesh(folder / "in.mesh")
    is_inner = (mesh.points > 0) & (mesh.points < 1)
    shake = random.choice([0, 0.18]) / cells
    mesh.points[:] += is_inner * random.uniform(-shake, shake, mesh.points.shape)
    thickness = random.uniform(0.1, 1) / cells
    vertex = mesh.points[_length(mesh.points - random.uniform(0.3, 0.7, 3)).argmin()]
    place = vertex + random.uniform(0, 0.4) * thickness * _direction(random)
    values = SHAPES[seed % len(SHAPES)](random, mesh.points - place, thickness)
    return mesh, values if random.random() < 0.7 else -values


@dataclass(frozen=True)
class Outcome:
    shape: str
    error: float
    """The larger of the two sides', as a share of the side's volume."""
    warned: bool
    elements: int
    worst_quality: float

    @property
    def failed(self) -> bool:
        return self.error > MOST_ERROR and not self.warned


def try_case(program: Path, seed: int, folder: Path) -> Outcome:
    mesh, values = make_case(seed, folder)
    medit.write_mesh(folder / "in.mesh", mesh)
    medit.write_scalars(folder / "in.sol", values)
    command, *flags = WAYS[seed % len(WAYS)].split()
    if command == "remesh":
        flags += ["--level-set", "sol1", "--threads", "1", "-o"]
    words = [str(program), command, "in.mesh", *flags, "out.mesh"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True)
    cut = medit.read_mesh(folder / "out.mesh")
    p = cut.points[cut.tets]
    volumes = np.linalg.det(p[:, 1:] - p[:, :1]) / 6
    below = volume_below(mesh, values)
    error = max(
        abs(volumes[cut.regions == region].sum() / right - 1)
        for region, right in ((BELOW, below), (ABOVE, 1 - below))
    )
    fit = metrics.conformity(cut, lambda points: np.tile(np.eye(3), (len(points), 1, 1)))
    warned = "of the volume that the level set gives" in done.stderr
    return Outcome(SHAPES[seed % len(SHAPES)].__name__, error, warned, len(p), fit.quality_min)


def row_of(name: str, outcomes: list[Outcome]) -> list[str]:
    return [
        name.replace("_", " "),
        str(len(outcomes)),
        f"{max(outcome.error for outcome in outcomes):.2%}",
        str(sum(outcome.warned for outcome in outcomes)),
        str(sum(outcome.failed for outcome in outcomes)),
        f"{np.median([outcome.elements for outcome in outcomes]):,.0f}",
        f"{np.median([outcome.worst_quality for outcome in outcomes]):.2f}",
    ]


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--cases", type=int, default=200, metavar="N", help="(default: 200)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="(default: 0)")
    options = parser.parse_args()
    outcomes = []
    for seed in range(options.first, options.first + options.cases):
        with tempfile.TemporaryDirectory() as folder:
            outcomes.append(try_case(options.anisotet.program.resolve(), seed, Path(folder)))
        note(f"{seed}: {WAYS[seed % len(WAYS)]}: {outcomes[-1]}")
    by_shape = itertools.groupby(sorted(outcomes, key=lambda o: o.shape), lambda o: o.shape)
    rows = [row_of(shape, list(own)) for shape, own in by_shape]
    print(markdown(HEADINGS, [*rows, row_of("all", outcomes)]))
    print("\nThe counts of elements and the worst qualities are medians over the cases.")
    return int(any(outcome.failed for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
