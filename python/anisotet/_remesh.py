"""Remeshing to a metric."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, count, floats, full_metric, packed_metric
from ._errors import InputError, warn_of
from ._level_set import LevelSet, options_of, with_numbers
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


@dataclass(frozen=True, kw_only=True)
class LocalLimits:
    """What stands in for the general limits in one `region` or on one `surface`, by its tag."""

    region: int | None = None
    surface: int | None = None
    hmin: float | None = None
    hmax: float | None = None
    surface_tolerance: float | None = None


def _local_options(local: LocalLimits) -> dict[str, object]:
    if (local.region is None) == (local.surface is None):
        raise InputError("local limits need either a region or a surface")
    dimension, tag = (2, local.surface) if local.region is None else (3, local.region)
    return {**vars(local), "dimension": dimension, "tag": tag}


@dataclass(frozen=True, eq=False)
class RemeshResult:
    """The new mesh, the metric on it after scaling and limits, and how well they agree.

    `seconds` has the time of each phase, and `operators` how often each was tried and succeeded.
    `level_set` has all the numbers that a cut has given.
    """

    mesh: Mesh
    metric: Floats
    quality: Quality
    seconds: dict[str, float] = dataclasses.field(default_factory=dict)
    operators: dict[str, tuple[int, int]] = dataclasses.field(default_factory=dict)
    level_set: LevelSet | None = None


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
    surfaces: Literal["facets", "smooth"] = "facets",
    level_set: str | LevelSet | None = None,
    level: float | None = None,
    local: Iterable[LocalLimits] = (),
    insert: bool = True,
    swap: bool = True,
    move: bool = True,
    periodic: str = "",
    threads: int = 0,
    progress: Progress | None = None,
) -> RemeshResult:
    """Makes a new mesh with the same tags, groups and fields.

    Give at most one of `metric` (for each vertex a 3 x 3 tensor, a row of xx, xy, xz, yy, yz, zz,
    or a size), `size` (one edge length) and `field` (the vertex field to interpolate well).
    `elements` scales any of them to that count; alone, it gives a uniform mesh. With none of the
    four, the mesh is improved at its own sizes. `progress(phase, fraction)` may raise to stop it.

    `level_set` is the vertex field along whose `level` the mesh is cut first, or a LevelSet.
    `periodic` has the letters of the axes across which opposite faces stay matched, such as "xy".
    """
    if set(periodic) - set("xyz"):
        raise InputError(f"periodic is {periodic!r}; give some of the letters xyz")
    if sum(target is not None for target in (metric, size, field)) > 1:
        raise InputError("give only one of metric, size and field")
    if surfaces not in ("facets", "smooth"):
        raise InputError(f'surfaces is {surfaces!r}; give "facets" or "smooth"')
    cut = LevelSet(level_set) if isinstance(level_set, str) else level_set
    if level is not None:
        if cut is None:
            raise InputError("a level needs a level_set: the name of a vertex field")
        cut = dataclasses.replace(cut, level=level)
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
        "periodic": [axis in periodic for axis in "xyz"],
        "frozen_surfaces": list(frozen_surfaces),
        "frozen_regions": list(frozen_regions),
        "smooth": surfaces == "smooth",
        "level_set": options_of(cut) if cut else None,
        "local": [_local_options(limits) for limits in local],
        "insert": insert,
        "swap": swap,
        "move": move,
        "threads": count("threads", threads),
        "progress": progress,
    }
    arrays, tensors, figures, timings, numbers, messages = _core.remesh(
        arrays_of(mesh), packed_metric(metric, len(mesh.points)), options
    )
    warn_of(messages)
    made = with_numbers(cut, *numbers) if cut and numbers else None
    return RemeshResult(Mesh(**arrays), full_metric(tensors), Quality(**figures), *timings, made)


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
