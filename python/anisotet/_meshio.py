"""Conversion to and from meshio, which is imported only when needed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, warn_of
from ._mesh import Group, Mesh

_TAG_ARRAYS = ("region", "gmsh:physical", "medit:ref", "tetgen:ref", "gmsh:geometrical")
_CORNERS = {"tetra": 4, "triangle": 3, "line": 2}


def to_meshio(mesh: Mesh) -> Any:
    """A `meshio.Mesh` with the tags in the cell data "region" and the names in `field_data`.

    Triangles and edges have NaN for each cell field. Symmetric tensors are put in VTK's order.
    """
    import meshio

    blocks = [
        (kind, cells, tags)
        for kind, cells, tags in (
            ("tetra", mesh.tets, mesh.regions),
            ("triangle", mesh.triangles, mesh.triangle_tags),
            ("line", mesh.edges, mesh.edge_tags),
        )
        if len(cells) > 0
    ]
    cell_data = {
        name: [_reordered(values)]
        + [np.full((len(cells), *np.shape(values)[1:]), np.nan) for _, cells, _ in blocks[1:]]
        for name, values in mesh.cell_fields.items()
    }
    return meshio.Mesh(
        mesh.points,
        [(kind, cells) for kind, cells, _ in blocks],
        point_data={name: _reordered(rows) for name, rows in mesh.point_fields.items()},
        cell_data={**cell_data, "region": [tags for _, _, tags in blocks]},
        field_data={group.name: _group_numbers(group) for group in mesh.groups if group.name},
    )


def from_meshio(source: Any, tags: str | None = None) -> Mesh:
    """The tetrahedra, triangles and lines of a `meshio.Mesh`, with its fields and names.

    `tags` names the cell data that holds regions and tags; by default it is the first there is of
    region, gmsh:physical, medit:ref, tetgen:ref and gmsh:geometrical.
    """
    kinds = [block.type.rstrip("0123456789") for block in source.cells]
    for kind, block in zip(kinds, source.cells, strict=True):
        if block.dim == 3 and kind != "tetra":
            raise InputError(f"the mesh has {block.type} cells, but only tetrahedra can be used")
    if "tetra" not in kinds:
        raise InputError("the mesh has no tetrahedra; mesh its volume first")
    if any(block.dim == 3 and block.type != "tetra" for block in source.cells):
        warn_of(["the tetrahedra are of higher order; only their corners are used"])
    if tags is None:
        tags = next((name for name in _TAG_ARRAYS if name in source.cell_data), None)
    elif tags not in source.cell_data:
        raise InputError(f"there is no cell data {tags!r}, only {sorted(source.cell_data)}")

    def gather(kind: str, blocks: list[Any]) -> NDArray[Any]:
        parts = [rows for own, rows in zip(kinds, blocks, strict=True) if own == kind]
        return np.concatenate(parts) if parts else np.empty(0)

    def cells(kind: str) -> NDArray[Any]:
        return gather(kind, [block.data[:, : _CORNERS[kind]] for block in source.cells])

    def tags_of(kind: str) -> NDArray[Any] | None:
        return None if tags is None else gather(kind, source.cell_data[tags]).ravel()

    return Mesh(
        source.points,
        cells("tetra"),
        tags_of("tetra"),
        triangles=cells("triangle"),
        triangle_tags=tags_of("triangle"),
        edges=cells("line"),
        edge_tags=tags_of("line"),
        groups=_groups(source.field_data),
        point_fields={
            name: _reordered(values)
            for name, values in source.point_data.items()
            if not _is_bookkeeping(name)
        },
        cell_fields={
            name: _reordered(gather("tetra", blocks))
            for name, blocks in source.cell_data.items()
            if name != tags and not _is_bookkeeping(name)
        },
    )


def _is_bookkeeping(name: str) -> bool:
    return name.startswith(("gmsh:", "medit:", "tetgen:", "anisotet:"))


def _reordered(values: NDArray[Any]) -> NDArray[Any]:
    """Between our order of a symmetric tensor and VTK's, xx, yy, zz, xy, yz, xz, either way."""
    array = np.asarray(values)
    return array[:, [0, 3, 5, 1, 4, 2]] if array.shape[1:] == (6,) else array


def _group_numbers(group: Group) -> NDArray[Any]:
    """meshio's number and dimension, and then the tags unless they are just that number."""
    tags = () if group.tags == (group.number,) else group.tags
    return np.array([group.number, group.dimension, *tags])


def _groups(field_data: dict[str, Any]) -> list[Group]:
    groups = []
    for name, values in field_data.items():
        array = np.ravel(values)
        if array.dtype.kind in "iu" and len(array) >= 2 and 1 <= array[1] <= 3:
            number, dimension, *tags = array.tolist()
            groups.append(Group(dimension, number, name, tuple(tags or [number])))
    return groups
