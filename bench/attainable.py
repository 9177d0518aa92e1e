"""Whether any mesh of a domain can meet a metric, judged from the input alone.

A mesh meets a metric if its elements are close to regular with unit edges. Three things rule that
out, whatever the remesher does.
"""

import numpy as np

from medit import Floats, Mesh
from random_pairs import Pair

LEAST_WIDTH = 0.5
"""Of a region, in the metric. A regular element with the shortest unit edges is this wide."""
LEAST_SOLID_ANGLE = 0.055
"""Of a region at a vertex, in the metric: a tenth of that in a regular element."""
MOST_CHANGE = 4.0
"""Of any size within one unit of length: twice the range of unit edges."""
ELEMENTS_OF_UNIT_VOLUME = 6 * np.sqrt(2)


def _mapped(tensors: Floats, power: float) -> Floats:
    """Their power, or for a power of zero their logarithm."""
    values, axes = np.linalg.eigh(tensors)
    mapped = values**power if power else np.log(values)
    return np.asarray(axes * mapped[..., None, :] @ axes.swapaxes(-1, -2))


def _from_logarithms(logarithms: Floats, power: float) -> Floats:
    values, axes = np.linalg.eigh(logarithms)
    return np.asarray(axes * np.exp(power * values)[..., None, :] @ axes.swapaxes(-1, -2))


def scaled_to_count(mesh: Mesh, metric: Floats, elements: int) -> Floats:
    volumes = np.linalg.det(mesh.points[mesh.tets[:, 1:]] - mesh.points[mesh.tets[:, :1]]) / 6
    volume = volumes @ np.sqrt(np.linalg.det(metric))[mesh.tets].mean(axis=1)
    return np.asarray(metric * (elements / (ELEMENTS_OF_UNIT_VOLUME * volume)) ** (2 / 3))


def least_width(mesh: Mesh, metric: Floats) -> float:
    """Of any region along its principal axes, in the metric of any of its vertices."""
    least = np.inf
    for region in np.unique(mesh.regions):
        own = np.unique(mesh.tets[mesh.regions == region])
        points = (mesh.points[own] - mesh.points[own].mean(axis=0)) @ _mapped(metric[own], 0.5)
        axes = np.linalg.svd(points, full_matrices=False)[2]
        least = min(least, np.ptp(points @ axes.swapaxes(1, 2), axis=1).min())
    return float(least)


def least_solid_angle(mesh: Mesh, metric: Floats) -> float:
    """Of any region at any vertex, by Van Oosterom and Strackee's formula."""
    roots = _mapped(metric, 0.5)
    angles = np.zeros((len(mesh.points), mesh.regions.max() + 1))
    for corner in range(4):
        apex, others = mesh.tets[:, corner], np.delete(mesh.tets, corner, axis=1)
        rays = (mesh.points[others] - mesh.points[apex, None]) @ roots[apex]
        rays /= np.linalg.norm(rays, axis=2, keepdims=True)
        cosines = (rays * np.roll(rays, 1, axis=1)).sum(axis=(1, 2))
        np.add.at(
            angles, (apex, mesh.regions), 2 * np.arctan2(abs(np.linalg.det(rays)), 1 + cosines)
        )
    return float(angles[angles > 0].min())


def largest_change(mesh: Mesh, metric: Floats) -> float:
    """Of any size, along one unit edge from the centre of any element that stays inside it."""
    corners, logarithms = mesh.points[mesh.tets], _mapped(metric, 0)[mesh.tets]
    centre = logarithms.mean(axis=1)
    values, axes = np.linalg.eigh(centre)
    steps = (axes * np.exp(-values / 2)[:, None, :]).swapaxes(1, 2)
    shares = steps @ np.linalg.inv(corners[:, 1:] - corners[:, :1])
    shares = np.concatenate([-shares.sum(axis=2, keepdims=True), shares], axis=2)
    shares /= np.maximum(1, abs(shares).max(axis=2, keepdims=True))
    change = np.einsum("tak,tkij->taij", shares / 2, logarithms)
    ends = [_from_logarithms(centre[:, None] + s * change, s / 2) for s in (1, -1)]
    ratios = np.linalg.svd(ends[0] @ ends[1], compute_uv=False)
    return float(np.maximum(ratios, 1 / ratios).max())


def is_attainable(pair: Pair) -> bool:
    """Without a metric the sizes are the mesh's own, and a gradation limits their change."""
    metric = pair.metric
    if metric is None:
        return True
    if "--elements" in pair.options:
        metric = scaled_to_count(pair.mesh, metric, int(pair.options[1]))
    return (
        least_width(pair.mesh, metric) >= LEAST_WIDTH
        and least_solid_angle(pair.mesh, metric) >= LEAST_SOLID_ANGLE
        and ("--gradation" in pair.options or largest_change(pair.mesh, metric) <= MOST_CHANGE)
    )
