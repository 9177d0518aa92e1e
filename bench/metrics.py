"""Analytic metrics, and how closely a mesh meets one.

The metrics on the unit cube and the measures are those of the Unstructured Grid Adaptation
Working Group (UGAWG).
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from medit import Floats, Mesh

Metric = Callable[[Floats], Floats]
"""From points, one a row, to a 3 x 3 tensor for each."""


def _with_sizes(*axes: tuple[Floats, Floats]) -> Floats:
    """The tensors that ask for a size along each of three orthogonal directions."""
    scaled = np.stack([direction / size[:, None] for direction, size in axes], axis=1)
    return np.asarray(scaled.swapaxes(1, 2) @ scaled)


def _layer(coordinate: Floats) -> Floats:
    return np.asarray(0.001 + 0.198 * np.abs(coordinate - 0.5))


def linear(points: Floats) -> Floats:
    x, y, z = (np.broadcast_to(axis, points.shape) for axis in np.eye(3))
    coarse = np.full(len(points), 0.1)
    return _with_sizes((x, coarse), (y, coarse), (z, _layer(points[:, 2])))


def _polar(points: Floats, finest_around: float) -> Floats:
    radius = np.hypot(points[:, 0], points[:, 1])
    angle = np.arctan2(points[:, 1], points[:, 0])
    outward = np.column_stack([np.cos(angle), np.sin(angle), np.zeros(len(points))])
    upward = np.broadcast_to(np.eye(3)[2], points.shape)
    around = np.interp(np.abs(radius - 0.5), [0, 0.1], [finest_around, 0.1])
    return _with_sizes(
        (outward, _layer(radius)),
        (np.cross(upward, outward), around),
        (upward, np.full(len(points), 0.1)),
    )


def polar_1(points: Floats) -> Floats:
    return _polar(points, 0.1)


def polar_2(points: Floats) -> Floats:
    return _polar(points, 0.025)


def refined(metric: Metric, factor: float) -> Metric:
    """The metric with its sizes divided by `factor`."""
    return lambda points: factor**2 * metric(points)


@dataclass(frozen=True)
class Conformity:
    elements: int
    quality_min: float
    quality_mean: float
    unit_edges: float
    length_max: float


def _squared_lengths(vectors: Floats, tensors: Floats) -> Floats:
    return np.asarray(np.einsum("ni,nij,nj->n", vectors, tensors, vectors))


def conformity(mesh: Mesh, metric: Metric) -> Conformity:
    """Raises ValueError if an element is flat or inverted."""
    points, tets, tensors = mesh.points, mesh.tets, metric(mesh.points)
    pairs = list(itertools.combinations(tets.T, 2))

    six_volumes = np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]])
    if six_volumes.min() <= 0:
        raise ValueError("the mesh has an element without positive volume")
    density = np.sqrt(np.linalg.det(tensors))
    finest = np.take_along_axis(tets, density[tets].argmax(axis=1)[:, None], axis=1)[:, 0]
    squares = sum(_squared_lengths(points[a] - points[b], tensors[finest]) for a, b in pairs)
    mean_ratio = 12 * (six_volumes * density[finest] / 2) ** (2 / 3) / squares

    keys = np.unique([np.minimum(a, b) << 32 | np.maximum(a, b) for a, b in pairs])
    start, end = keys >> 32, keys & 0xFFFFFFFF
    edges = points[end] - points[start]
    at_start = np.sqrt(_squared_lengths(edges, tensors[start]))
    growth = np.log(np.sqrt(_squared_lengths(edges, tensors[end])) / at_start)
    lengths = at_start * np.divide(
        np.expm1(growth), growth, out=np.ones_like(growth), where=growth != 0
    )
    unit = np.abs(np.log2(lengths)) <= 0.5
    figures = (mean_ratio.min(), mean_ratio.mean(), unit.mean(), lengths.max())
    return Conformity(len(tets), *map(float, figures))
