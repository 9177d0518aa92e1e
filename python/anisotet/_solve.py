"""Solving a case."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from . import _core
from ._arrays import Floats, count
from ._errors import warn_of
from ._files import StrPath
from ._mesh import Mesh
from ._remesh import Progress


class Probe(NamedTuple):
    """The solution along a line or at single points; NaN outside the domain."""

    distance: Floats
    points: Floats
    u: Floats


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


def solve(
    case: StrPath | Mapping[str, Any],
    *,
    overrides: Iterable[str] = (),
    out: StrPath | None = None,
    mesh_out: StrPath | None = None,
    threads: int = 0,
    progress: Progress | None = None,
) -> Solution:
    """Solves a case file, or a dict with the same keys, whose paths start at the working folder.

    Each override is KEY=VALUE, such as "adapt.elements=20000". Nothing is written unless `out` (a
    folder) or `mesh_out` (a file) is given. `progress(phase, fraction)` may raise to stop the work.
    """
    options: dict[str, object] = {
        "overrides": [overrides] if isinstance(overrides, str) else list(overrides),
        "out": out or "",
        "mesh_out": mesh_out or "",
        "threads": count("threads", threads),
        "progress": progress,
    }
    place, text = ("", tomli_w.dumps(_plain(case))) if isinstance(case, Mapping) else (case, None)
    arrays, u, summary, probes, history, messages = _core.solve(os.fspath(place), text, options)
    warn_of(messages)
    return Solution(
        Mesh(**arrays),
        u,
        json.loads(summary),
        {name: Probe(*at) for name, at in probes.items()},
        history,
    )


def _plain(value: Any) -> Any:
    """With NumPy's numbers and arrays, and paths, as the types that TOML has."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
