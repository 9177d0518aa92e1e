"""ASCII Medit files, as far as the benchmarks need them."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Mesh:
    points: Floats
    tets: Integers
    regions: Integers


def _section(text: bytes, keyword: bytes, columns: int) -> Floats:
    start = text.index(keyword) + len(keyword)
    rows = int(text[start : start + 40].split()[0])
    numbers = np.fromstring(text[start:], sep=" ", count=1 + rows * columns)
    return numbers[1:].astype(np.float64).reshape(rows, columns)


def read_mesh(path: Path) -> Mesh:
    text = path.read_bytes()
    rows = _section(text, b"\nTetrahedra", 5).astype(np.int64)
    return Mesh(_section(text, b"\nVertices", 4)[:, :3], rows[:, :4] - 1, rows[:, 4])


def read_triangles(path: Path) -> tuple[Integers, Integers]:
    """Their vertices and their tags."""
    rows = _section(path.read_bytes(), b"\nTriangles", 4).astype(np.int64)
    return rows[:, :3] - 1, rows[:, 3]


def write_scalars(path: Path, values: Floats) -> None:
    header = f"MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{len(values)}\n1 1"
    np.savetxt(path, values, "%.17g", header=header, footer="End", comments="")


def write_mesh(path: Path, mesh: Mesh, digits: int = 17) -> None:
    with path.open("w") as file:
        file.write(f"MeshVersionFormatted 2\nDimension 3\nVertices\n{len(mesh.points)}\n")
        np.savetxt(file, mesh.points, f"%.{digits}g %.{digits}g %.{digits}g 0")
        file.write(f"Tetrahedra\n{len(mesh.tets)}\n")
        np.savetxt(file, np.column_stack([mesh.tets + 1, mesh.regions]), "%d")
        file.write("End\n")


def read_metric(path: Path) -> Floats:
    """A 3 x 3 tensor for each vertex."""
    words = path.read_text().split("SolAtVertices")[1].split()[3:-1]
    return np.array(words, dtype=np.float64).reshape(-1, 6)[:, [[0, 1, 3], [1, 2, 4], [3, 4, 5]]]


def write_metric(path: Path, metric: Floats) -> None:
    """`metric` holds a 3 x 3 tensor for each vertex."""
    rows, columns = np.tril_indices(3)
    header = f"MeshVersionFormatted 2\nDimension 3\nSolAtVertices\n{len(metric)}\n1 3"
    np.savetxt(path, metric[:, rows, columns], "%.17g", header=header, footer="End", comments="")


def write_cube(path: Path, cells: int) -> None:
    """The unit cube in cells^3 cubes of six tetrahedra, with one tag on each face."""
    grid = list(itertools.product(range(cells + 1), repeat=3))
    number = {node: i + 1 for i, node in enumerate(grid)}
    tets, triangles = [], []
    for corner in itertools.product(range(cells), repeat=3):
        for steps in itertools.permutations(np.eye(3, dtype=np.int64)):
            nodes = np.cumsum([corner, *steps], axis=0)
            if np.linalg.det(np.array(steps)) < 0:
                nodes = nodes[[1, 0, 2, 3]]
            tets.append([*(number[tuple(node)] for node in nodes), 1])
            for outward in ([1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]):
                face = nodes[outward]
                for tag, (axis, side) in enumerate(itertools.product(range(3), (0, cells)), 1):
                    if (face[:, axis] == side).all():
                        triangles.append([*(number[tuple(node)] for node in face), tag])
    vertices = [[*(i / cells for i in node), 0] for node in grid]
    lines = ["MeshVersionFormatted 2", "Dimension 3"]
    for keyword, rows in (("Vertices", vertices), ("Triangles", triangles), ("Tetrahedra", tets)):
        lines += [keyword, str(len(rows)), *(" ".join(map(str, row)) for row in rows)]
    path.write_text("\n".join([*lines, "End", ""]))
