from typing import Any

from ._arrays import Floats
from ._files import StrPath

_Arrays = dict[str, Any]
_Options = dict[str, object]

version: str

def read(path: StrPath, metric_file: StrPath | None, /) -> tuple[_Arrays, Floats, list[str]]: ...
def write(path: StrPath, mesh: _Arrays, old_msh: bool | None, /) -> list[str]: ...
def write_metric(path: StrPath, metric: Floats, /) -> None: ...
def remesh(
    mesh: _Arrays, metric: Floats, options: _Options, /
) -> tuple[
    _Arrays,
    Floats,
    dict[str, float],
    tuple[dict[str, float], dict[str, tuple[int, int]]],
    tuple[int, list[tuple[int, int, int]]] | None,
    list[str],
]: ...
def metric_from_field(mesh: _Arrays, values: Floats, options: _Options, /) -> Floats: ...
def quality(mesh: _Arrays, metric: Floats, /) -> dict[str, float]: ...

class Evaluator:
    def at(self, points: Floats, /) -> Floats: ...
    def flux_at(self, points: Floats, /) -> Floats: ...
    def gradient(self, result: str, coefficient: str, weights: Floats, /) -> Floats: ...

Solved = tuple[
    _Arrays,
    Floats,
    str,
    dict[str, tuple[Floats, Floats, Floats]],
    dict[str, Floats],
    Evaluator,
    list[str],
]

def solve(
    place: StrPath, text: str | None, objects: dict[str, object], options: _Options, /
) -> Solved: ...
def fit(
    place: StrPath, text: str | None, objects: dict[str, object], options: _Options, /
) -> tuple[str, dict[str, Floats], Solved]: ...
