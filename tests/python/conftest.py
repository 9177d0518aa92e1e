import os
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import anisotet


@pytest.fixture(scope="session")
def program():
    """The program that pip installed beside the module."""
    return Path(sysconfig.get_path("scripts")) / "anisotet"


@pytest.fixture
def run(program, tmp_path):
    def run(*words, status=0, **environment):
        done = subprocess.run(
            [program, *map(str, words)],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def cube():
    """The unit cube in five tetrahedra and two regions, with a named bottom and one edge."""
    return anisotet.Mesh(
        np.array([[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)]),
        [[0, 1, 2, 4], [1, 3, 2, 7], [1, 4, 5, 7], [2, 4, 7, 6], [1, 2, 4, 7]],
        [7, 7, 7, 7, 8],
        triangles=[[0, 2, 1], [1, 2, 3]],
        triangle_tags=[3, 3],
        edges=[[0, 1]],
        edge_tags=[5],
        groups=[(2, 3, "côté bas", [3]), (3, 7, "rock & <sand>", [7])],
    )
