"""Anisotropic diffusion in 3D on adapted tetrahedral meshes."""

from . import _core
from ._errors import AnisotetWarning, Error, InputError
from ._files import read, read_with_metric, write, write_metric
from ._fit import Fit, fit
from ._level_set import LevelSet
from ._mesh import Group, Mesh
from ._meshio import from_meshio, to_meshio
from ._remesh import LocalLimits, Quality, RemeshResult, metric_from_field, quality, remesh
from ._solve import Probe, Solution, solve

__version__ = _core.version
__all__ = [
    "AnisotetWarning",
    "Error",
    "Fit",
    "Group",
    "InputError",
    "LevelSet",
    "LocalLimits",
    "Mesh",
    "Probe",
    "Quality",
    "RemeshResult",
    "Solution",
    "fit",
    "from_meshio",
    "metric_from_field",
    "quality",
    "read",
    "read_with_metric",
    "remesh",
    "solve",
    "to_meshio",
    "write",
    "write_metric",
]
