"""Seeded pairs of an awkward geometry and an awkward metric."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from medit import Floats, Mesh

GEOMETRIES = ("box", "thin", "ball", "bent", "regions", "slivers", "rounded")
METRICS = ("layer", "constant", "turning", "point", "rough", "count", "own")


@dataclass(frozen=True)
class Shape:
    """A mesh about one unit across, with each vertex's depth below a wall, and its normal."""

    mesh: Mesh
    depth: Floats
    normal: Floats
    digits: int = 17


@dataclass(frozen=True)
class Pair:
    name: str
    mesh: Mesh
    digits: int
    metric: Floats | None
    options: list[str] = field(default_factory=list)


def _between(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _rotation(rng: Generator) -> Floats:
    axes = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    return np.asarray(axes * np.sign(np.linalg.det(axes)))


def _cube(cells: int) -> Mesh:
    grid = np.array(list(itertools.product(range(cells + 1), repeat=3)))
    strides = np.array([(cells + 1) ** 2, cells + 1, 1])
    firsts = grid[(grid < cells).all(axis=1)] @ strides
    tets = []
    for order in itertools.permutations(range(3)):
        path = np.cumsum([0, *strides[list(order)]])
        odd = np.linalg.det(np.eye(3)[list(order)]) < 0
        tets.append(firsts[:, None] + (path[[1, 0, 2, 3]] if odd else path))
    return Mesh(grid / cells, np.vstack(tets), np.ones(6 * cells**3, dtype=np.int64))


def _shape(kind: str, rng: Generator) -> Shape:
    cells = {"ball": 2 * rng.integers(2, 5), "rounded": 2 * rng.integers(1, 4)}.get(
        kind, rng.integers(1 if kind in ("box", "thin") else 3, 7)
    )
    cube = _cube(int(cells))
    points, regions, digits = cube.points.copy(), cube.regions, 17
    depth, normal = points[:, 2].copy(), np.tile([0.0, 0.0, 1.0], (len(points), 1))
    inner = ((points > 0) & (points < 1)).all(axis=1)
    if kind == "thin":
        points[:, 2] *= _between(rng, 1e-4, 0.1)
        depth = points[:, 2]
    elif kind == "ball":
        offset = points - 0.5 + 1e-12
        normal = offset / np.linalg.norm(offset, axis=1, keepdims=True)
        depth = (0.5 - np.abs(points - 0.5).max(axis=1)).round(9)
        points = (0.5 - depth[:, None]) * normal
    elif kind == "bent":
        angle, radius = rng.uniform(0.3, 0.4 * cells) * points[:, 0], 0.4 + 0.5 * points[:, 2]
        normal = np.column_stack([np.sin(angle), 0 * angle, np.cos(angle)])
        points, depth = radius[:, None] * normal + points * [0, 1, 0], radius - 0.4
    elif kind == "regions":
        seeds, centres = rng.random((rng.integers(2, 30), 3)), points[cube.tets].mean(axis=1)
        regions = 1 + np.linalg.norm(centres[:, None] - seeds, axis=2).argmin(axis=1)
        points[inner] += rng.uniform(-0.1, 0.1, (inner.sum(), 3)) / cells
    elif kind == "slivers":
        for axis in range(3):
            widths = np.where(rng.random(cells) < 0.3, _between(rng, 1e-5, 0.03), 1)
            widths[rng.integers(cells)] = 1
            planes = np.cumsum([0, *widths]) / widths.sum()
            points[:, axis] = planes[np.rint(cube.points[:, axis] * cells).astype(int)]
        depth = points[:, 2]
    elif kind == "rounded":
        points[:, 2] *= 1 - rng.uniform(0.05, 0.6) * np.abs(points[:, 0] - 0.5)
        depth, digits = points[:, 2], int(rng.integers(6, 10))
    return Shape(Mesh(points, cube.tets, regions), depth, normal, digits)


def _across(normal: Floats, thin: Floats, wide: float) -> Floats:
    outer = normal[:, :, None] * normal[:, None, :]
    return np.asarray(outer / thin[:, None, None] ** 2 + (np.eye(3) - outer) / wide**2)


def _layer(shape: Shape, rng: Generator) -> Floats:
    wide = _between(rng, 0.15, 1)
    thin = wide / _between(rng, 10, 1e6) + rng.uniform(0.2, 0.6) * shape.depth
    return _across(shape.normal, np.minimum(thin, wide), wide)


def _constant(shape: Shape, rng: Generator) -> Floats:
    """The longest size may be far larger than the domain."""
    least, aspect = _between(rng, 0.01, 0.1), _between(rng, 3, 1e6)
    sizes = np.array([least, max(least * aspect ** rng.random(), 0.003 / least), least * aspect])
    axes = _rotation(rng)
    return np.tile(axes * sizes**-2.0 @ axes.T, (len(shape.depth), 1, 1))


def _turning(shape: Shape, rng: Generator) -> Floats:
    first, second, axis = _rotation(rng)
    angle = (rng.uniform(0.3, 4) * shape.mesh.points @ axis)[:, None]
    thin = np.full(len(angle), _between(rng, 0.015, 0.08))
    return _across(np.cos(angle) * first + np.sin(angle) * second, thin, _between(rng, 0.2, 3))


def _point(shape: Shape, rng: Generator) -> Floats:
    sizes = np.full(len(shape.depth), _between(rng, 0.15, 0.6))
    sizes[rng.integers(len(sizes))] = _between(rng, 1e-6, 1e-2)
    return np.asarray(np.eye(3) / sizes[:, None, None] ** 2)


def _rough(shape: Shape, rng: Generator) -> Floats:
    """Each vertex has a tensor of its own."""
    spread, axes = _between(rng, 1.5, 30), np.array([_rotation(rng) for _ in shape.depth])
    sizes = _between(rng, 0.1, 0.3) * spread ** rng.uniform(-0.5, 0.5, (len(axes), 1, 3))
    return np.asarray(axes / sizes**2 @ axes.swapaxes(1, 2))


_TENSORS: dict[str, Callable[[Shape, Generator], Floats]] = {
    "layer": _layer,
    "constant": _constant,
    "turning": _turning,
    "point": _point,
    "rough": _rough,
    "count": _turning,
}


def random_pair(seed: int) -> Pair:
    """Any 49 seeds in a row hold every kind of geometry with every kind of metric."""
    rng = np.random.default_rng(seed)
    geometry, kind = GEOMETRIES[seed % 7], METRICS[seed // 7 % 7]
    shape = _shape(geometry, rng)
    metric = _TENSORS[kind](shape, rng) if kind in _TENSORS else None
    options = ["--elements", str(round(_between(rng, 500, 5000)))] if kind == "count" else []
    if kind in ("point", "rough") and rng.random() < 0.5:
        options = ["--gradation", f"{rng.uniform(1.5, 3):.2f}"]

    turn = _rotation(rng) if rng.random() < 0.75 else np.eye(3)
    scale = _between(rng, 1e-4, 1e4)
    shift = rng.uniform(-1, 1, 3) * (rng.choice([0, 1, 100]) if shape.digits == 17 else 1)
    points = scale * (shape.mesh.points @ turn.T + shift)
    metric = None if metric is None else turn @ metric @ turn.T / scale**2
    mesh = Mesh(points, shape.mesh.tets, shape.mesh.regions)
    return Pair(f"{geometry}, {kind}", mesh, shape.digits, metric, options)
