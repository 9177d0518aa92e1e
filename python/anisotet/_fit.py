"""Fitting a case's constants to measurements."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _core
from ._arrays import Floats
from ._errors import warn_of
from ._files import StrPath
from ._remesh import Progress
from ._solve import Solution, options_of, parts_of_case, solution_of


@dataclass(frozen=True, eq=False)
class Fit:
    """The fitted values with their standard deviations, and the case as it is solved with them.

    `summary` is the content of fit.json, and `forecast` has the columns of forecast.csv.
    """

    parameters: dict[str, float]
    deviations: dict[str, float]
    converged: bool
    summary: dict[str, Any]
    forecast: dict[str, Floats]
    solution: Solution


def fit(
    case: StrPath | Mapping[str, Any],
    *,
    overrides: Iterable[str] = (),
    out: StrPath | None = None,
    threads: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """Fits the constants that a case's "fit" names to its "measured". Takes them as `solve` does.

    A fit that does not converge gives its best values, with a warning.
    """
    place, text, objects = parts_of_case(case)
    options = options_of(overrides, out, threads, progress)
    found, forecast, solved = _core.fit(place, text, objects, options)
    warn_of(solved[-1])
    summary = json.loads(found)
    return Fit(
        {name: own["value"] for name, own in summary["parameters"].items()},
        {name: own["deviation"] for name, own in summary["parameters"].items()},
        summary["converged"],
        summary,
        forecast,
        solution_of(solved, objects),
    )
