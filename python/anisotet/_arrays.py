"""Checks on the shapes and values of arrays from the user."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]

_UPPER = np.triu_indices(3)
_FULL = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


def numbers(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} has rows of different lengths") from error
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def _rows(name: str, values: ArrayLike, row: tuple[int, ...]) -> NDArray[Any]:
    array = numbers(name, values)
    if array.shape == (0,):
        return array.reshape(0, *row)
    if array.ndim == 0 or array.shape[1:] != row:
        expected = f"(n, {row[0]})" if row else "(n,)"
        raise InputError(f"{name} has the shape {array.shape}, but must have {expected}")
    return array


def floats(name: str, values: ArrayLike, *row: int) -> Floats:
    return np.asarray(_rows(name, values, row), dtype=np.float64)


def integers(name: str, values: ArrayLike, *row: int) -> Integers:
    array = _rows(name, values, row)
    with np.errstate(invalid="ignore"):
        converted = np.asarray(array, dtype=np.int32)
    if converted is not array and not np.array_equal(converted, array):
        raise InputError(f"{name} must hold whole numbers that fit 32 bits")
    return converted


def count(name: str, value: float) -> int:
    """Also takes a float with a whole value, such as 1e5."""
    number = int(integers(name, [value])[0])
    if number < 0:
        raise InputError(f"{name} is {number}, but must not be negative")
    return number


def field_array(name: str, values: ArrayLike, rows: int, items: str) -> Floats:
    """One row for each vertex or tetrahedron."""
    array = np.asarray(numbers(f"the field {name!r}", values), dtype=np.float64)
    if array.ndim == 0 or len(array) != rows or array.size == 0:
        raise InputError(
            f"the field {name!r} has the shape {array.shape}, "
            f"but needs a row for each of {rows} {items}"
        )
    return array


def packed_metric(metric: ArrayLike | None, vertices: int | None = None) -> Floats:
    """Rows of xx, xy, xz, yy, yz, zz, from sizes, such rows or matrices. None gives no rows."""
    if metric is None:
        return np.empty((0, 6))
    array = np.asarray(numbers("metric", metric), dtype=np.float64)
    rows = array.shape[:1] if vertices is None else (vertices,)
    if array.ndim == 0 or array.shape not in (rows, (*rows, 6), (*rows, 3, 3)):
        n = "n" if vertices is None else vertices
        raise InputError(
            f"metric has the shape {array.shape}, but must have ({n}, 3, 3), ({n}, 6) or, "
            f"for sizes, ({n},)"
        )
    if array.ndim == 1:
        _require_all(np.isfinite(array) & (array > 0), "is not a positive size")
        return np.outer(array**-2.0, np.eye(3)[_UPPER])
    if array.ndim == 3:
        skew = np.abs(array - array.transpose(0, 2, 1)).max(axis=(1, 2))
        _require_all(~(skew > 1e-10 * np.abs(array).max(axis=(1, 2))), "is not symmetric")
        return array[:, _UPPER[0], _UPPER[1]]
    return array


def full_metric(packed: Floats) -> Floats:
    return packed[:, _FULL]


def _require_all(good: NDArray[np.bool_], fault: str) -> None:
    if not good.all():
        raise InputError(f"metric[{np.argmin(good)}] {fault}")
