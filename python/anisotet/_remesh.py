"""Remeshing to a metric."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, count, floats, full_metric, packed_metric
from ._errors import InputError, warn_of
from ._mesh import Mesh, arrays_of

Progress = Callable[[str, float], object]


@dataclass(frozen=True)
class Quality:
    """How closely a mesh meets a metric.

    An element's quality is its mean ratio, 1 at best. Lengths are those of the edges in the metric,
    and `unit_edges` is the share between 1/sqrt(2) and sqrt(2). `q_ali` and `q_eq` are Li and
    Huang's measures of alignment and equidistribution, each 1 at best.
    """

    quality_min: float
    quality_mean: float
    length_min: float
    length_max: float
    unit_edges: float
    q_ali_l2: float
    q_ali_max: float
    q_eq_l2: float
    q_eq_max: float


@dataclass(frozen=True, eq=False)
class RemeshResult:
    """The new mesh, the metric on it after scaling and limits, and how well they agree.

    `seconds` has the time of each phase, and `operators` how often each was tried and succeeded.
    """

    mesh: Mesh
    metric: Floats
    quality: Quality
    seconds: dict[str, float] = dataclasses.field(default_factory=dict)
    operators: dict[str, tuple[int, int]] = dataclasses.field(default_factory=dict)


def remesh(
    mesh: Mesh,
    metric: ArrayLike | None = None,
    *,
    size: float | None = None,
    field: str | None = None,
    elements: int = 0,
    hmin: float | None = None,
    hmax: float | None = None,
    gradation: float | None = None,
    aspect: float | None = None,
    sharp_angle: float = 40,
    surface_tolerance: float | None = None,
    exact_surfaces: bool = False,
    frozen_surfaces: Iterable[int] = (),
    frozen_regions: Iterable[int] = (),
    threads: int = 0,
    progress: Progress | None = None,
) -> RemeshResult:
    """Makes a new mesh with the same tags, groups and fields.

    Give at most one of `metric` (for each vertex a 3 x 3 tensor, a row of xx, xy, xz, yy, yz, zz,
    or a size), `size` (one edge length) and `field` (the vertex field to interpolate well).
    `elements` scales any of them to that count; alone, it gives a uniform mesh. With none of the
    four, the mesh is improved at its own sizes. `progress(phase, fraction)` may raise to stop it.
    """
    if sum(target is not None for target in (metric, size, field)) > 1:
        raise InputError("give only one of metric, size and field")
    options: dict[str, object] = {
        "size": size,
        "field": field,
        "elements": count("elements", elements),
        "hmin": hmin,
        "hmax": hmax,
        "gradation": gradation,
        "aspect": aspect,
        "sharp_angle": sharp_angle,
        "surface_tolerance": surface_tolerance,
        "exact_surfaces": exact_surfaces,
        "frozen_surfaces": list(frozen_surfaces),
        "frozen_regions": list(frozen_regions),
        "threads": count("threads", threads),
        "progress": progress,
    }
    arrays, tensors, figures, timings, messages = _core.remesh(
        arrays_of(mesh), packed_metric(metric, len(mesh.points)), options
    )
    warn_of(messages)
    return RemeshResult(Mesh(**arrays), full_metric(tensors), Quality(**figures), *timings)


def metric_from_field(
    mesh: Mesh,
    values: ArrayLike,
    *,
    elements: int = 0,
    hmin: float | None = None,
    hmax: float | None = None,
    gradation: float | None = None,
    aspect: float | None = None,
) -> Floats:
    """The tensors whose mesh of about `elements` (zero: as now) interpolates vertex values best."""
    options: dict[str, object] = {
        "elements": count("elements", elements),
        "hmin": hmin,
        "hmax": hmax,
        "gradation": gradation,
        "aspect": aspect,
    }
    return full_metric(_core.metric_from_field(arrays_of(mesh), floats("values", values), options))


def quality(mesh: Mesh, metric: ArrayLike | None = None) -> Quality:
    """With no metric, shapes are measured as they are, and lengths against the mean element's."""
    return Quality(**_core.quality(arrays_of(mesh), packed_metric(metric, len(mesh.points))))
