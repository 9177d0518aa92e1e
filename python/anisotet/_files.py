"""Reading and writing mesh files."""

from os import PathLike

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, full_metric, packed_metric
from ._errors import InputError, warn_of
from ._mesh import Mesh, arrays_of

StrPath = str | PathLike[str]


def read(path: StrPath) -> Mesh:
    """Reads a Gmsh, Medit, VTK or TetGen mesh, or has Gmsh mesh a .geo, STEP or STL file."""
    arrays, _, messages = _core.read(path, None)
    warn_of(messages)
    return Mesh(**arrays)


def read_with_metric(path: StrPath, metric_file: StrPath) -> tuple[Mesh, Floats]:
    """Reads a mesh, and from a .sol or .solb file a 3 x 3 tensor for each of its vertices."""
    arrays, metric, messages = _core.read(path, metric_file)
    warn_of(messages)
    return Mesh(**arrays), full_metric(metric)


def write(path: StrPath, mesh: Mesh, *, msh_version: str | float | None = None) -> None:
    """Writes a .msh, .msh2, .mesh, .meshb or .vtu file at full precision.

    `msh_version` is 2.2 or 4.1, the default, for a .msh file.
    """
    if msh_version is not None and str(msh_version) not in ("2.2", "4.1"):
        raise InputError(f"msh_version is {msh_version!r}; give 2.2 or 4.1")
    old_msh = None if msh_version is None else str(msh_version) == "2.2"
    warn_of(_core.write(path, arrays_of(mesh), old_msh))


def write_metric(path: StrPath, metric: ArrayLike) -> None:
    """Writes a metric, in any form that `remesh` takes, to a .sol or .solb file."""
    _core.write_metric(path, packed_metric(metric))
