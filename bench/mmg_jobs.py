"""Jobs for Mmg's command line, on shapes whose true surfaces are known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from medit import Floats

Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Job:
    name: str
    shape: str
    """A script for Gmsh."""
    flags: str
    distance: Function | None = None
    """From a point to the true curved surface, which has the tag below."""
    tag: int = 1
    solution: Function | None = None
    parameters: str = ""
    extension: str = ".mesh"


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=1))


def _solid(script: str, size: float) -> str:
    sizes = f"MeshSize{{Point{{:}}}} = {size}; Mesh.MeshSizeMax = {size};"
    return f'SetFactory("OpenCASCADE");\n{script}\n{sizes}\n'


def cube(size: float) -> str:
    return _solid("Box(1) = {0, 0, 0, 1, 1, 1};", size)


def ball(size: float) -> str:
    return _solid(
        "Sphere(1) = {0, 0, 0, 1};\nPhysical Volume(1) = {1}; Physical Surface(1) = {1};", size
    )


def torus(size: float) -> str:
    return _solid(
        "Torus(1) = {0, 0, 0, 1, 0.4};\nPhysical Volume(1) = {1}; Physical Surface(1) = {1};", size
    )


def two_blocks(size: float) -> str:
    script = """Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.5, 1, 1}; Coherence;
Physical Volume(1) = {1}; Physical Volume(2) = {2};
Physical Surface(1) = {1}; Physical Surface(2) = {2}; Physical Surface(3) = {3:11};"""
    return _solid(script, size)


def drilled_cube(size: float) -> str:
    script = """Box(1) = {0, 0, 0, 1, 1, 1}; Cylinder(2) = {0.5, 0.5, -1, 0, 0, 3, 0.25};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
wall() = Surface In BoundingBox{0.2, 0.2, -1, 0.8, 0.8, 2};
sides() = Surface{:}; sides() -= wall();
Physical Volume(1) = {3}; Physical Surface(1) = {wall()}; Physical Surface(2) = {sides()};"""
    return _solid(script, size)


def from_ball(p: Floats) -> Floats:
    return _length(p) - 1


def from_torus(p: Floats) -> Floats:
    return np.asarray(np.hypot(_length(p[:, :2]) - 1, p[:, 2]) - 0.4)


def from_bore(p: Floats) -> Floats:
    return _length(p[:, :2] - 0.5) - 0.25


def from_inner_ball(p: Floats) -> Floats:
    return _length(p - 0.5) - 0.33


def ball_and_speck(p: Floats) -> Floats:
    return np.minimum(from_inner_ball(p), _length(p - 0.12) - 0.05)


def fine_centre(p: Floats) -> Floats:
    return np.where(_length(p - 0.5) < 0.15, 0.015, 0.2)


JOBS = [
    Job(
        "level set", cube(0.03), "-ls -hausd 0.002 -hmax 0.04", from_inner_ball, 10, from_inner_ball
    ),
    Job(
        "two materials, a speck",
        two_blocks(0.04),
        "-ls 0 -rmc 0.002 -hausd 0.003 -hmax 0.1",
        from_inner_ball,
        10,
        ball_and_speck,
        "LSReferences\n2\n1 11 12\n2 21 22\n",
    ),
    Job("curvature", ball(0.25), "-hausd 0.0005", from_ball),
    Job("gradation", cube(0.05), "-hgrad 1.1", solution=fine_centre),
    Job("one size", drilled_cube(0.1), "-hsiz 0.035", from_bore),
    Job("own sizes", torus(0.06), "-optim", from_torus),
    Job("frozen surface", ball(0.1), "-nosurf -hmax 0.07", from_ball),
    Job("no ridges", torus(0.15), "-nr -hmax 0.1 -hausd 0.002", from_torus),
    Job(
        "local parameters",
        two_blocks(0.15),
        "-hmax 0.2",
        parameters="Parameters\n2\n1 Triangles 0.001 0.02 0.01\n2 Tetrahedra 0.001 0.05 0.01\n",
    ),
    Job("Gmsh file", drilled_cube(0.1), "-hmax 0.08 -hausd 0.001", from_bore, extension=".msh"),
]
