"""Solves one case with NGSolve on one thread, and prints its result.

Each mesh and order was tuned to its case with hindsight, and no error is estimated.
"""

import itertools
import math
import sys
from collections.abc import Callable
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing, occ
from ngsolve.meshes import MakeStructured3DMesh


def solve(
    mesh: Any,
    order: int,
    diffusion: Any,
    fixed: str,
    *,
    value: tuple[str, float] | None = None,
    source: Any = None,
    tolerance: float | None = None,
    bonus: int = 0,
) -> tuple[Any, float]:
    """Gives u and its energy. With a tolerance it iterates with BDDC, and otherwise factorises."""
    space = ng.H1(mesh, order=order, dirichlet=fixed)
    trial, test = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=order > 3)
    form += (diffusion * ng.grad(trial)) * ng.grad(test) * ng.dx(bonus_intorder=bonus)
    bddc = ng.Preconditioner(form, "bddc", inverse="sparsecholesky") if tolerance else None
    form.Assemble()
    loads = ng.LinearForm(space)
    if source is not None:
        loads += source * test * ng.dx(bonus_intorder=2)
    loads.Assemble()
    u = ng.GridFunction(space)
    if value:
        u.Set(value[1], definedon=mesh.Boundaries(value[0]))

    if bddc is None:
        inverse = form.mat.Inverse(space.FreeDofs(form.condense), inverse="sparsecholesky")
    else:
        inverse = ng.solvers.CGSolver(form.mat, bddc.mat, tol=tolerance, maxiter=3000)
    residual = loads.vec.CreateVector()
    residual.data = loads.vec
    if form.condense:
        residual.data += form.harmonic_extension_trans * residual
    residual.data -= form.mat * u.vec
    u.vec.data += inverse * residual
    energy = ng.InnerProduct(form.mat * u.vec, u.vec)
    if form.condense:
        u.vec.data += form.harmonic_extension * u.vec
        u.vec.data += form.inner_solve * loads.vec
    return u, float(energy)


def fichera() -> float:
    """Three layers of elements are graded towards the inner edges."""
    body = occ.Box((0, 0, 0), (2, 2, 2)) - occ.Box((1, 1, 1), (3, 3, 3))
    for face in body.faces:
        face.name = "cold" if face.center.x < 1e-6 else "hot" if face.center.x > 2 - 1e-6 else "w"
    for edge in body.edges:
        if math.dist(sorted([edge.center.x, edge.center.y, edge.center.z]), (1, 1, 1.5)) < 1e-6:
            edge.hpref = 1
    for vertex in body.vertices:
        if math.dist((vertex.p.x, vertex.p.y, vertex.p.z), (1, 1, 1)) < 1e-6:
            vertex.hpref = 1
    mesh = ng.Mesh(occ.OCCGeometry(body).GenerateMesh(maxh=1))
    mesh.RefineHP(3, factor=0.2)
    return solve(mesh, 5, 1, "hot|cold", value=("hot", 1), tolerance=1e-6)[1]


def hole(order: int, size: float) -> float:
    """It meshes the body squashed along D's strong axis, which stretches the elements along it."""
    axis, squashing = np.array([0.5, 0.5, 0.5**0.5]), 30
    squash = np.eye(3) + (1 / squashing - 1) * np.outer(axis, axis)
    transform = occ.gp_GTrsf(list(squash.ravel()))
    outer = transform(occ.Box((0, 0, 0), (1, 1, 1)))
    outer.faces.name = "out"
    inner = transform(occ.Box((0.4, 0.4, 0.4), (0.6, 0.6, 0.6)))
    inner.faces.name, inner.faces.maxh = "hole", size
    inner.edges.hpref = inner.vertices.hpref = 1
    mesh = ng.Mesh(occ.OCCGeometry(outer - inner).GenerateMesh(maxh=0.2, grading=0.5))
    mesh.RefineHP(2, factor=0.25)
    tensor = squashing * squash @ (np.eye(3) + 999 * np.outer(axis, axis)) @ squash
    diffusion = ng.CF(tuple(tensor.ravel()), dims=(3, 3))
    return -solve(mesh, order, diffusion, "out|hole", value=("hole", 4), tolerance=1e-3)[1] / 4


def chip() -> float:
    """On 116 graded hexahedra."""
    lines, heights = [-20, -8, -5, -2, 2, 5, 8, 20], [0, 1.6, 1.635, 1.685, 2.185]
    conductivities = {"fr4": 0.3e-3, "cu": 0.4, "glue": 0.04e-3, "die": 0.15}
    made = meshing.Mesh(dim=3)
    regions = [made.AddRegion(name, dim=3) for name in conductivities]
    bottom = made.AddRegion("bot", dim=2)
    points: dict[tuple[int, int, int], Any] = {}

    def point(i: int, j: int, k: int) -> Any:
        if (i, j, k) not in points:
            place = meshing.Pnt(lines[i], lines[j], heights[k])
            points[i, j, k] = made.Add(meshing.MeshPoint(place))
        return points[i, j, k]

    for k, i, j in itertools.product(range(4), range(7), range(7)):
        if k > 1 and max(abs(lines[i] + lines[i + 1]), abs(lines[j] + lines[j + 1])) > 10:
            continue
        square = [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)]
        corners = [point(a, b, level) for level in (k, k + 1) for a, b in square]
        made.Add(meshing.Element3D(regions[k], corners))
        if k == 0:
            made.Add(meshing.Element2D(bottom, corners[:4]))
    mesh = ng.Mesh(made)
    source = mesh.MaterialCF({"die": 0.02}, default=0)
    u, _ = solve(mesh, 2, mesh.MaterialCF(conductivities), "bot", source=source)
    return float(u(mesh(0, 0, 2.18499999)))


def closed_lines(ratio: float, cells: int, layers: int) -> float:
    x, y = math.pi * ng.x, math.pi * ng.y
    field = ng.CF((ng.cos(x) * ng.sin(y), -ng.sin(x) * ng.cos(y), 0))
    mesh = MakeStructured3DMesh(
        hexes=False,
        nx=cells,
        ny=cells,
        nz=layers,
        mapping=lambda a, b, c: (a - 0.5, b - 0.5, c / 4),
    )
    diffusion = ng.Id(3) + (ratio - 1) * ng.OuterProduct(field, field) / (field * field + 1e-300)
    source = 2 * math.pi**2 * ng.cos(x) * ng.cos(y)
    u, _ = solve(mesh, 5, diffusion, "left|right|front|back", source=source, bonus=2)
    return float(u(mesh(0, 0, 0.125)))


CASES: dict[str, Callable[[], float]] = {
    "fichera": fichera,
    "hole-3": lambda: hole(3, 0.02),
    "hole-3-fine": lambda: hole(4, 0.015),
    "chip": chip,
    "closed-lines": lambda: closed_lines(1e6, 4, 1),
    "closed-lines-1e9": lambda: closed_lines(1e9, 8, 2),
}

if __name__ == "__main__":
    ng.SetNumThreads(1)
    ng.SetHeapSize(100_000_000)
    ng.ngsglobals.msg_level = 0
    print(CASES[sys.argv[1]]())
