"""Reading and writing mesh files."""

from os import PathLike

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, full_metric, packed_metric
from ._errors import warn_of
from ._mesh import Mesh, arrays_of

StrPath = str | PathLike[str]


def read(path: StrPath) -> Mesh:
    """Reads a .msh, .mesh, .meshb, .vtu, .vtk, .ele or .node file, or meshes a .geo file."""
    arrays, _, messages = _core.read(path, None)
    warn_of(messages)
    return Mesh(**arrays)


def read_with_metric(path: StrPath, metric_file: StrPath) -> tuple[Mesh, Floats]:
    """Reads a mesh, and from a .sol or .solb file a 3 x 3 tensor for each of its vertices."""
    arrays, metric, messages = _core.read(path, metric_file)
    warn_of(messages)
    return Mesh(**arrays), full_metric(metric)


def write(path: StrPath, mesh: Mesh) -> None:
    """Writes a .msh, .mesh, .meshb or .vtu file at full precision."""
    warn_of(_core.write(path, arrays_of(mesh)))


def write_metric(path: StrPath, metric: ArrayLike) -> None:
    """Writes a metric, in any form that `remesh` takes, to a .sol or .solb file."""
    _core.write_metric(path, packed_metric(metric))
