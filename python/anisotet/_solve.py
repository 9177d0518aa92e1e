"""Solving a case."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, count, numbers
from ._case import split_case
from ._errors import InputError, warn_of
from ._files import StrPath
from ._mesh import Mesh
from ._remesh import Progress


class Probe(NamedTuple):
    """The solution along a line or at single points; NaN outside the domain."""

    distance: Floats
    points: Floats
    u: Floats


class _Evaluation:
    """Holds the case's coefficients, and so stays in this process when a solution is pickled."""

    def __init__(self, evaluator: _core.Evaluator | None = None) -> None:
        self._evaluator = evaluator

    def core(self) -> _core.Evaluator:
        if self._evaluator is None:
            raise InputError(
                "a solution can be evaluated only in the process that has solved it; "
                "call `at` or `flux_at` there, before it is pickled"
            )
        return self._evaluator

    def __reduce__(self) -> tuple[type["_Evaluation"], tuple[()]]:
        return _Evaluation, ()

    def __deepcopy__(self, memo: object) -> "_Evaluation":
        return self


def _places(points: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
    array = np.asarray(numbers("points", points), dtype=np.float64)
    if array.shape[-1:] != (3,):
        raise InputError(f"points has the shape {array.shape}, but must have (..., 3)")
    return array.reshape(-1, 3), array.shape[:-1]


@dataclass(frozen=True, eq=False)
class Solution:
    """The final mesh with its fields, `u` at its vertices, and the content of summary.json.

    In time these describe the end, and `history` has the columns of history.csv: a value a step.
    """

    mesh: Mesh
    u: Floats
    summary: dict[str, Any]
    probes: dict[str, Probe]
    history: dict[str, Floats] = field(default_factory=dict)
    _evaluate: _Evaluation = field(default_factory=_Evaluation, repr=False)

    def at(self, points: ArrayLike) -> Floats:
        """u at the full order of the elements, for points of the shape (..., 3). NaN outside."""
        rows, shape = _places(points)
        return self._evaluate.core().at(rows).reshape(shape)

    def flux_at(self, points: ArrayLike) -> Floats:
        """The same for -D grad u, which has the shape of the points."""
        rows, shape = _places(points)
        return self._evaluate.core().flux_at(rows).reshape(*shape, 3)


def solve(
    case: StrPath | Mapping[str, Any],
    *,
    overrides: Iterable[str] = (),
    out: StrPath | None = None,
    mesh_out: StrPath | None = None,
    threads: int = 0,
    progress: Progress | None = None,
    resume: StrPath | None = None,
) -> Solution:
    """Solves a case file, or a dict with the same keys, whose paths start at the working folder.

    In a dict, "mesh" may be a Mesh. A coefficient may be an array with a row for each of its
    tetrahedra or vertices, or a function of arrays with parameters among x, y, z, t and u.

    Each override is KEY=VALUE, such as "adapt.elements=20000". Nothing is written unless `out` (a
    folder) or `mesh_out` (a file) is given. `progress(phase, fraction)` may raise to stop the work.
    `resume` is the folder of a run in time that was cut short, which must be `out` too.
    """
    options: dict[str, object] = {
        "overrides": [overrides] if isinstance(overrides, str) else list(overrides),
        "out": out or "",
        "mesh_out": mesh_out or "",
        "threads": count("threads", threads),
        "progress": progress,
        "resume": resume or "",
    }
    if isinstance(case, Mapping):
        found = _core.solve("", *split_case(case), options)
    else:
        found = _core.solve(os.fspath(case), None, {}, options)
    arrays, u, summary, probes, history, evaluator, messages = found
    warn_of(messages)
    return Solution(
        Mesh(**arrays),
        u,
        json.loads(summary),
        {name: Probe(*at) for name, at in probes.items()},
        history,
        _Evaluation(evaluator),
    )
