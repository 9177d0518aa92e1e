#!/usr/bin/env python3
"""Solves a manufactured problem in seeded solids of spheres, cylinders, tori and fillets.

The source is even, so that the total outflow tells the volume, which a mesh of Gmsh's gives.
The elements that the run writes are checked by their Jacobians, as VTK evaluates them.
"""

import contextlib
import itertools
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCell, vtkQuadraticTetra
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import accuracy
from known import PART, Floats, Known, Random, direction, log_uniform
from programs import Anisotet, RunError, argument_parser
from tables import markdown, note

MARGIN = 0.02  # Between a probe and the surface.


@dataclass(frozen=True)
class Solid:
    script: str  # Makes the volume of the given number.
    depth: Callable[[Floats], float]  # Below the surface, or less than that; negative outside.


def listed(*parts: Floats | float) -> str:
    return "{" + ", ".join(str(x) for x in np.hstack(parts)) + "}"


def sphere(random: Random, number: int, centre: Floats, size: float) -> Solid:
    radius = size * random.uniform(0.7, 1)
    return Solid(
        f"Sphere({number}) = {listed(centre, radius)};\n",
        lambda p: radius - float(np.linalg.norm(p - centre)),
    )


def along_and_across(p: Floats, axis: Floats) -> tuple[float, float]:
    return float(p @ axis), float(np.linalg.norm(np.cross(p, axis)))


def cylinder(random: Random, number: int, centre: Floats, size: float) -> Solid:
    axis = direction(random)
    half, radius = size * random.uniform(0.5, 2), size * random.uniform(0.4, 0.9)

    def depth(p: Floats) -> float:
        along, across = along_and_across(p - centre, axis)
        return min(half - abs(along), radius - across)

    return Solid(
        f"Cylinder({number}) = {listed(centre - half * axis, 2 * half * axis, radius)};\n", depth
    )


def torus(random: Random, number: int, centre: Floats, size: float) -> Solid:
    axis, tube = direction(random), size * random.uniform(0.2, 0.5)
    turn = f"{listed(np.cross([0, 0, 1], axis))}, {listed(centre)}, {math.acos(axis[2])}"

    def depth(p: Floats) -> float:
        along, across = along_and_across(p - centre, axis)
        return tube - math.hypot(along, across - size)

    return Solid(
        f"Torus({number}) = {listed(centre, size, tube)};\n"
        f"Rotate{{{turn}}}{{Volume{{{number}}};}}\n",
        depth,
    )


def filleted_box(random: Random, number: int, centre: Floats, size: float) -> Solid:
    half, radius = size * random.uniform(0.5, 1, 3), size * log_uniform(random, 0.05, 0.4)
    edges = sorted(random.choice(np.arange(1, 13), random.integers(1, 13), replace=False).tolist())
    return Solid(
        f"Box({number}) = {listed(centre - half, 2 * half)};\n"
        f"Fillet{{{number}}}{{{str(edges)[1:-1]}}}{{{radius}}}\n",
        lambda p: float(np.min(half - abs(p - centre))) - radius / 2,
    )


def combined(first: Solid, second: Solid, adds: bool) -> Solid:
    operation = "BooleanUnion" if adds else "BooleanDifference"
    return Solid(
        f"{first.script}earlier[] = Volume{{:}};\n{second.script}"
        f"{operation}{{Volume{{earlier[]}}; Delete;}}{{Volume{{100}}; Delete;}}\n",
        lambda p: (
            max(first.depth(p), second.depth(p)) if adds else min(first.depth(p), -second.depth(p))
        ),
    )


def point_inside(random: Random, solid: Solid) -> Floats:
    tries = (random.uniform(-2, 2, 3) for _ in itertools.count())
    return next(p for p in tries if solid.depth(p) > MARGIN)


def random_solid(random: Random) -> Solid:
    shapes = [sphere, cylinder, torus, filleted_box]
    solid = shapes[random.integers(4)](random, 1, np.zeros(3), 1)
    for _ in range(random.integers(1, 3)):
        centre, size = point_inside(random, solid), random.uniform(0.2, 0.6)
        tool = shapes[random.integers(3)](random, 100, centre, size)
        solid = combined(solid, tool, random.random() < 0.4)
    return solid


def jacobians(cell: vtkCell, places: Floats, points: list[Floats]) -> Floats:
    """At each point, for each element whose nodes have these places."""
    slopes = np.zeros((len(points), 3 * places.shape[1]))
    for point, own in zip(points, slopes, strict=True):
        cell.InterpolateDerivs(point.tolist(), own)
    return np.array([np.linalg.det(own.reshape(3, -1) @ places) for own in slopes])


def volume_of(script: str, folder: Path) -> float | None:
    """Of Gmsh's fine quadratic mesh, since OpenCASCADE's own can be 0.1% off. None if it fails."""
    file, made = folder / "volume.geo", folder / "volume.msh"
    settings = "Mesh.MeshSizeFromCurvature = 36; Mesh.MeshSizeExtendFromBoundary = 0;"
    file.write_text(f'SetFactory("OpenCASCADE");\n{script}{settings}\n')
    words = ["gmsh", str(file), "-3", "-order", "2", "-bin", "-o", str(made)]
    if subprocess.run(words, capture_output=True, check=False).returncode != 0:
        return None
    with contextlib.redirect_stdout(None):
        mesh = meshio.read(made)
    places = mesh.points[mesh.get_cells_type("tetra10")]
    # This rule is exact for the cubic Jacobian.
    points = [np.full(3, 1 / 4), np.full(3, 1 / 6), *(1 / 6 + np.eye(3) / 3)]
    means = np.dot([-0.8, 0.45, 0.45, 0.45, 0.45], jacobians(vtkQuadraticTetra(), places, points))
    return float(means.sum() / 6) or None


def known_problem(seed: int, folder: Path) -> Known:
    """With u = 9 - x²/2 + exp(a.x) cos(b.x), where x, a and b are scaled by the root of D."""
    random = np.random.default_rng(seed)
    solid = random_solid(random)
    while (volume := volume_of(solid.script, folder)) is None:
        solid = random_solid(random)
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    roots = np.sqrt([1, log_uniform(random, 1, 10), log_uniform(random, 1, 100)])
    tensor, scaling = axes * roots**2 @ axes.T, (axes / roots).T
    a, b = random.uniform(0.5, 1.5) * np.linalg.qr(random.normal(size=(3, 3)))[0][:2] @ scaling

    def linear(row: Floats) -> str:
        return "({}*x + {}*y + {}*z)".format(*row)

    square = " + ".join(f"{linear(row)}^2" for row in scaling)
    known = Known(
        PART
        + f"""[[material]]
diffusion = {((tensor + tensor.T) / 2).tolist()}
source = 3
[[boundary]]
name = "surface"
on = "all"
value = "9 - ({square})/2 + exp{linear(a)}*cos{linear(b)}"
""",
        {"patches.surface": 3 * volume},
        geometry=solid.script,
    )
    for p in (point_inside(random, solid) for _ in range(3)):
        known.probe(
            p, 9 - float(np.sum((scaling @ p) ** 2)) / 2 + math.exp(a @ p) * math.cos(b @ p)
        )
    return known


def least_jacobian(file: Path) -> float:
    """On a fine lattice in each element, over the mean there."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(file))
    reader.Update()
    grid = reader.GetOutput()
    cell = grid.GetCell(0)
    count = cell.GetNumberOfPoints()
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, count)
    places = vtk_to_numpy(grid.GetPoints().GetData())[nodes]
    lattice = [np.array(p) / 8 for p in itertools.product(range(9), repeat=3) if sum(p) <= 8]
    found = jacobians(cell, places, lattice)
    return float(np.min(found / abs(found.mean(axis=0))))


def try_solid(anisotet: Anisotet, seed: int, folder: Path) -> tuple[accuracy.Outcome, float]:
    tolerance = [1e-2, 1e-3, 1e-4][seed % 3]
    setting = f"--tolerance {tolerance} --set adapt.most_elements=60000"
    outcome = accuracy.solve(anisotet, known_problem(seed, folder), setting, folder)
    return outcome, least_jacobian(folder / "high-order.vtu")


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()

    outcomes, invalid, failed = [], 0, 0
    for seed in range(options.first_seed, options.first_seed + options.count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                outcome, jacobian = try_solid(options.anisotet, seed, Path(folder))
            except RunError as error:
                note(f"{seed}: {error}")
                failed += 1
                continue
        outcomes.append(outcome)
        invalid += jacobian <= 0
        facts = {key: outcome.summary[key] for key in ("order", "elements", "warnings")}
        note(f"{seed}: Jacobian {jacobian:.2g}, miss {outcome.miss}, {json.dumps(facts)}")
    row = [*accuracy.figures(outcomes)[:-1], str(invalid), str(failed)]
    print(markdown([*accuracy.HEADINGS[:-1], "invalid meshes", "failed runs"], [row]))
    return 1 if invalid or any((outcome.miss or 0) > 1 for outcome in outcomes) else 0


if __name__ == "__main__":
    sys.exit(main())
