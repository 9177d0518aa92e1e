"""From a case as a dict to TOML, and to what TOML cannot hold: a mesh, arrays and functions."""

import inspect
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import tomli_w

from ._arrays import Floats, numbers
from ._errors import InputError
from ._mesh import Mesh, arrays_of

_VARIABLES = ("x", "y", "z", "t", "u")
# An array anywhere else, such as a probe's points, is a list of numbers.
_WITH_COEFFICIENTS = ("material", "boundary", "contact", "exact", "time.initial")
_SELECTORS = (".region", ".on", ".polygon", ".between")


def split_case(case: Mapping[str, Any]) -> tuple[str, dict[str, object]]:
    """The text has a zero in the place of each object, and the objects go by their keys."""
    objects: dict[str, object] = {}

    def plain(value: Any, key: str) -> Any:
        if isinstance(value, Mapping):
            return {n: plain(item, f"{key}.{n}" if key else n) for n, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item, f"{key}[{k}]") for k, item in enumerate(value)]
        if isinstance(value, Mesh):
            if key != "mesh":
                raise InputError(f'{key}: found a mesh; give that as case["mesh"]')
            objects[key] = arrays_of(value)
        elif callable(value):
            objects[key] = _Batches(key, value)
        elif isinstance(value, np.ndarray) and _is_field(key, value):
            objects[key] = _in_rows(key, value)
        elif isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        else:
            return os.fspath(value) if isinstance(value, os.PathLike) else value
        return 0

    return tomli_w.dumps(plain(case, "")), objects


def _is_field(key: str, array: Any) -> bool:
    return (
        key.startswith(_WITH_COEFFICIENTS)
        and not key.endswith(_SELECTORS)
        and array.dtype.kind in "biuf"
        and array.shape not in ((), (3,), (3, 3))
    )


def _in_rows(key: str, array: Any) -> Floats:
    if array.ndim > 2 and array.shape[1:] != (3, 3):
        raise InputError(
            f"{key}: the shape {array.shape} is neither (n,), (n, components) nor (n, 3, 3)"
        )
    width = int(np.prod(array.shape[1:]))
    return np.asarray(array, dtype=np.float64).reshape(len(array), width)


class _Batches:
    """A function of arrays, as the solver calls it."""

    def __init__(self, key: str, function: Callable[..., Any]) -> None:
        self.key = key
        self.function = function
        self.parameters = _variables_of(key, function)
        names = {parameter.name for parameter in self.parameters}
        self.varies_in_time = "t" in names
        self.varies_in_space = bool(names - {"t", "u"})
        self.varies_with_u = "u" in names

    def __call__(self, axes: Floats, t: float) -> Floats:
        rows = axes.reshape(4 if self.varies_with_u else 3, -1)
        known: dict[str, Any] = dict(zip("xyzu", rows, strict=False), t=t)
        by_place = [known[p.name] for p in self.parameters if p.kind is p.POSITIONAL_ONLY]
        by_name = {p.name: known[p.name] for p in self.parameters[len(by_place) :]}
        return self._rows(self.function(*by_place, **by_name), rows.shape[1])

    def _rows(self, result: Any, count: int) -> Floats:
        """A list holds the components, or the rows of a matrix."""
        if isinstance(result, list | tuple) and 0 < len(result) <= 9:
            return np.hstack([self._rows(part, count) for part in result])
        array = numbers(f"the result of {self.key}", result)
        if array.ndim == 0:
            return np.full((count, 1), array, dtype=np.float64)
        if len(array) != count:
            raise InputError(
                f"{self.key}: the function gave the shape {array.shape} for {count} points; "
                "give one value or row for each point, or a list of components"
            )
        return _in_rows(self.key, array)


def _variables_of(key: str, function: Callable[..., Any]) -> list[inspect.Parameter]:
    cure = "name its parameters among x, y, z, t and u, as in lambda x, y: x * y"
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError) as error:
        raise InputError(f"{key}: this function does not tell its parameters; {cure}") from error
    for parameter in parameters:
        if parameter.name not in _VARIABLES and parameter.default is parameter.empty:
            raise InputError(f"{key}: the function has the parameter {parameter}; {cure}")
    # A u that has a default is the caller's own constant.
    return [
        parameter
        for parameter in parameters
        if parameter.name in _VARIABLES
        and (parameter.name != "u" or parameter.default is parameter.empty)
    ]
