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

    def __init__(
        self, evaluator: _core.Evaluator | None = None, widths: Mapping[str, int] | None = None
    ) -> None:
        self._evaluator = evaluator
        self._widths = widths or {}

    def width_of(self, coefficient: str) -> int:
        """The number of components of the case's array of this key or name, if there is one."""
        own = [w for key, w in self._widths.items() if coefficient in (key, key.split(".")[-1])]
        return max(own, default=1)

    def core(self) -> _core.Evaluator:
        if self._evaluator is None:
            raise InputError(
                "a solution can be evaluated only in the process that has solved it; "
                "call `at`, `flux_at` or `gradient` there, before it is pickled"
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


def _by_components(rows: Floats, width: int) -> Floats:
    """From the derivatives by xx, xy, xz, yy, yz and zz."""
    if width == 6:
        return rows
    matrices = rows[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]] * (1 + np.eye(3)) / 2
    diagonals = rows[:, [0, 3, 5]]
    return np.asarray({9: matrices, 3: diagonals}.get(width, diagonals.sum(axis=1)))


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

    def gradient(self, result: str, coefficient: str, weights: ArrayLike = ()) -> Floats:
        """The derivative of a steady result by a coefficient in each cell of the starting mesh.

        The result is such as "outflow.xmax" or "probes.P", and the coefficient is "diffusion",
        "source" or "reaction". A diffusion that was an array of tensors gets the shape of that.
        A probe of several points needs `weights`, and gives the gradient of their weighted sum.
        """
        own = np.asarray(numbers("weights", weights), dtype=np.float64).ravel()
        values = self._evaluate.core().gradient(result, coefficient, own)
        if not coefficient.endswith("diffusion"):
            return values
        return _by_components(values.reshape(-1, 6), self._evaluate.width_of(coefficient))


def solve(
    case: StrPath | Mapping[str, Any],
    *,
    overrides: Iterable[str] = (),
    out: StrPath | None = None,
    mesh_out: StrPath | None = None,
    threads: int = 0,
    progress: Progress | None = None,
    resume: StrPath | None = None,
    sensitivities: Iterable[str] = (),
) -> Solution:
    """Solves a case file, or a dict with the same keys, whose paths start at the working folder.

    In a dict, "mesh" may be a Mesh. A coefficient may be an array with a row for each of its
    tetrahedra or vertices, or a function of arrays with parameters among x, y, z, t and u.

    Each override is KEY=VALUE, such as "adapt.elements=20000". Nothing is written unless `out` (a
    folder) or `mesh_out` (a file) is given. `progress(phase, fraction)` may raise to stop the work.
    `resume` is the folder of a run in time that was cut short, which must be `out` too.
    `sensitivities` names constants, by which the summary then has the derivatives of all results.
    """
    options = options_of(overrides, out, threads, progress) | {
        "mesh_out": mesh_out or "",
        "resume": resume or "",
        "sensitivities": _texts(sensitivities),
    }
    place, text, objects = parts_of_case(case)
    solved = _core.solve(place, text, objects, options)
    warn_of(solved[-1])
    return solution_of(solved, objects)


def _texts(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def options_of(
    overrides: Iterable[str], out: StrPath | None, threads: int, progress: Progress | None
) -> dict[str, object]:
    return {
        "overrides": _texts(overrides),
        "out": out or "",
        "threads": count("threads", threads),
        "progress": progress,
    }


def parts_of_case(case: StrPath | Mapping[str, Any]) -> tuple[str, str | None, dict[str, object]]:
    """Its file, or else its text and its objects."""
    return ("", *split_case(case)) if isinstance(case, Mapping) else (os.fspath(case), None, {})


def solution_of(solved: "_core.Solved", objects: Mapping[str, object]) -> Solution:
    arrays, u, summary, probes, history, evaluator, _ = solved
    widths = {key: own.shape[1] for key, own in objects.items() if isinstance(own, np.ndarray)}
    return Solution(
        Mesh(**arrays),
        u,
        json.loads(summary),
        {name: Probe(*at) for name, at in probes.items()},
        history,
        _Evaluation(evaluator, widths),
    )
