"""The mesh as NumPy arrays."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Integers, field_array, floats, integers
from ._errors import InputError


class Group(NamedTuple):
    """A named set of regions (dimension 3), surface tags (2) or edge tags (1).

    `tags` is `(number,)` unless a file puts one entity in several groups.
    """

    dimension: int
    number: int
    name: str
    tags: tuple[int, ...]


class Mesh:
    """A tetrahedral mesh. Indices count from zero, and tags that are left out are zero.

    `triangles` are the tagged faces, and `edges` the lines that remeshing keeps. The `required_`
    arrays hold the positions of what it must leave as it is. A field has a value or a row for each
    vertex or tetrahedron; a row of six is a symmetric tensor: xx, xy, xz, yy, yz, zz.
    `point_tags` are Medit's vertex references: one for each vertex, or none. A row of
    `curved_edges` has the centre of an edge and the mid-edge node that a smooth surface passes.
    """

    def __init__(
        self,
        points: ArrayLike,
        tets: ArrayLike,
        regions: ArrayLike | None = None,
        *,
        triangles: ArrayLike = (),
        triangle_tags: ArrayLike | None = None,
        edges: ArrayLike = (),
        edge_tags: ArrayLike | None = None,
        required_points: ArrayLike = (),
        required_edges: ArrayLike = (),
        required_triangles: ArrayLike = (),
        required_tets: ArrayLike = (),
        groups: Iterable[tuple[int, int, str, Iterable[int]]] = (),
        point_fields: Mapping[str, ArrayLike] | None = None,
        cell_fields: Mapping[str, ArrayLike] | None = None,
        point_tags: ArrayLike = (),
        curved_edges: ArrayLike = (),
    ) -> None:
        self.points: Floats = floats("points", points, 3)
        self.tets: Integers = integers("tets", tets, 4)
        self.regions: Integers = _tags("regions", regions, len(self.tets))
        self.triangles: Integers = integers("triangles", triangles, 3)
        self.triangle_tags: Integers = _tags("triangle_tags", triangle_tags, len(self.triangles))
        self.edges: Integers = integers("edges", edges, 2)
        self.edge_tags: Integers = _tags("edge_tags", edge_tags, len(self.edges))
        self.required_points: Integers = integers("required_points", required_points)
        self.required_edges: Integers = integers("required_edges", required_edges)
        self.required_triangles: Integers = integers("required_triangles", required_triangles)
        self.required_tets: Integers = integers("required_tets", required_tets)
        self.groups: list[Group] = [_group(*group) for group in groups]
        self.point_fields: dict[str, Floats] = _fields(point_fields, len(self.points), "vertices")
        self.cell_fields: dict[str, Floats] = _fields(cell_fields, len(self.tets), "tetrahedra")
        self.point_tags: Integers = integers("point_tags", point_tags)
        self.curved_edges: Floats = floats("curved_edges", curved_edges, 6)

    def __repr__(self) -> str:
        fields = [*self.point_fields, *self.cell_fields]
        return f"<Mesh: {len(self.points)} vertices, {len(self.tets)} tetrahedra, fields {fields}>"


def arrays_of(mesh: Mesh) -> dict[str, Any]:
    """The mesh as the compiled module takes it, checked again since it may have been changed."""
    if not isinstance(mesh, Mesh):
        raise TypeError(
            f"expected an anisotet.Mesh, not {type(mesh).__module__}.{type(mesh).__name__}"
        )
    arrays = vars(Mesh(**vars(mesh)))
    for key in ("point_fields", "cell_fields"):
        arrays[key] = {name: rows.reshape(len(rows), -1) for name, rows in arrays[key].items()}
    return arrays


def _tags(name: str, tags: ArrayLike | None, count: int) -> Integers:
    array = np.zeros(count, np.int32) if tags is None else integers(name, tags)
    if len(array) != count:
        raise InputError(f"{name} has {len(array)} entries, but needs one for each of {count}")
    return array


def _group(dimension: int, number: int, name: str, tags: Iterable[int]) -> Group:
    if dimension not in (1, 2, 3):
        raise InputError(f"the group {name!r} has the dimension {dimension}; give 1, 2 or 3")
    first, *rest = integers(f"the group {name!r}", [number, *tags]).tolist()
    return Group(int(dimension), first, str(name), tuple(rest))


def _fields(fields: Mapping[str, ArrayLike] | None, count: int, items: str) -> dict[str, Floats]:
    return {
        str(name): field_array(name, values, count, items)
        for name, values in (fields or {}).items()
    }
