"""How the names and files in tests/released are taken from a build."""

import inspect
import json
import re
import subprocess
from pathlib import Path

import numpy as np

import anisotet

RELEASED = Path(__file__).parents[1] / "released"
SECOND = RELEASED / "second"
COMMANDS = ["solve", "remesh", "convert", "check", "study", "upscale", "init"]
SMALL = ["--elements", 600, "--iterations", 1]
RUNS = {
    "solve": ["solve", RELEASED / "every-key.toml"],
    "reservoir": ["solve", RELEASED / "every-key-reservoir.toml"],
    "study": ["study", RELEASED / "examples/bump.toml", "--metrics", "none,adap", *SMALL],
    "upscale": ["upscale", RELEASED / "examples/starter.toml", *SMALL],
    "time": ["solve", SECOND / "every-key-time.toml"],
    "wells": ["solve", SECOND / "every-key-wells.toml"],
    "tolerance": ["solve", SECOND / "slab.toml", "--tolerance", 0.1],
}


def part():
    """A mesh with all that a file can hold, and a metric on it."""
    points = np.array([[x, y, z] for z in (0.0, 1) for y in (0, 1) for x in (0, 1)])
    mesh = anisotet.Mesh(
        points,
        [[0, 1, 2, 4], [1, 3, 2, 7], [1, 4, 5, 7], [2, 4, 7, 6], [1, 2, 4, 7]],
        [7, 7, 7, 7, 8],
        triangles=[[0, 2, 1], [1, 2, 3]],
        triangle_tags=[3, 3],
        edges=[[0, 1]],
        edge_tags=[5],
        required_points=[7],
        groups=[(2, 3, "côté bas", [3]), (3, 7, "rock & sand", [7])],
        point_fields={"u": points @ [0.1, 1 / 3, 7e-19], "v": points / 7},
        cell_fields={"k": np.outer(np.arange(1, 6) / 3, [4, 1, 0.5, 3, 0.25, 2])},
    )
    return mesh, np.multiply.outer(np.arange(1, 9) / 7, [[4, 1, 0.5], [1, 3, 0.25], [0.5, 0.25, 2]])


def output_of(program, *words):
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def flags(program, command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", output_of(program, command, "-h"))))


def parameters(name):
    """Each with its kind and default, in their order; nothing for an exception."""
    thing = getattr(anisotet, name)
    if isinstance(thing, type) and issubclass(thing, Exception):
        return []
    listed = inspect.signature(thing).parameters.values()
    return [f"{p.name} {p.kind.name} {p.default!r}" for p in listed]


def keys(value, path=""):
    """The path and the type of each value in a JSON document."""
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in keys(item, f"{path}/{name}")}
    if isinstance(value, list):
        return {path} | {
            key for item in value if isinstance(item, dict) for key in keys(item, path)
        }
    number = isinstance(value, int | float) and not isinstance(value, bool)
    return {f"{path}: {'number' if number else type(value).__name__}"}


def outputs(program, run, folder):
    """The files of a run, with the keys or columns of each."""
    output_of(program, *RUNS[run], "--out", folder)
    found = set()
    for file in folder.iterdir():
        found.add(file.name)
        if file.suffix == ".json":
            found |= keys(json.loads(file.read_text()), file.name)
        elif file.suffix == ".csv":
            found.add(f"{file.name}: {file.read_text().splitlines()[0]}")
        elif file.suffix == ".vtu":
            mesh = anisotet.read(file)
            found |= {f"{file.name}: {name}" for name in mesh.point_fields | mesh.cell_fields}
    return sorted(found)


def check_keys(program):
    words = [RELEASED / "written/part.vtu", "--case", RELEASED / "every-key.toml", "--json"]
    return sorted(keys(json.loads(output_of(program, "check", *words))))
