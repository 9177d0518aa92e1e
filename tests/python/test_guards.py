"""Signals, limits and mistakes end a run cleanly, and the library leaves its host alone."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import anisotet

ENDLESS = "For i In {1:1e12}\nEndFor\n"


def processes_naming(word):
    found = []
    for file in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            found += [line] if os.fsencode(word) in (line := file.read_bytes()) else []
        except OSError:
            continue
    return found


def wait_until(condition):
    """The patience is for a busy machine, and is no measure of speed."""
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("host", ["program", "python"])
def test_a_signal_ends_gmsh_and_leaves_nothing(program, tmp_path, number, host):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    (tmp_path / "a.geo").write_text(ENDLESS)
    # A wrapper, as the Gmsh from PyPI is one.
    (tmp_path / "wrapper").write_text('#!/bin/sh\ngmsh "$@"\nexit $?\n')
    (tmp_path / "wrapper").chmod(0o755)
    commands = {
        "program": [program, "convert", "a.geo", "a.vtu"],
        "python": [sys.executable, "-c", "import anisotet; anisotet.read('a.geo')"],
    }
    with subprocess.Popen(
        commands[host],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch), "ANISOTET_GMSH": str(tmp_path / "wrapper")},
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        started = wait_until(lambda: len(processes_naming(scratch)) >= 3)
        process.send_signal(number)
        assert process.wait(60) == -number
    assert started
    assert wait_until(lambda: not processes_naming(scratch) and not any(scratch.iterdir()))
    assert not (tmp_path / "a.vtu").exists()


def test_gmsh_says_why_it_cannot_start(run, tmp_path):
    (tmp_path / "a.geo").write_text(ENDLESS)
    (tmp_path / "broken").write_text("#!/bin/sh\necho 'libGLU.so.1: cannot open' >&2\nexit 127\n")
    (tmp_path / "broken").chmod(0o755)
    assert "libGLU.so.1" in run("check", "a.geo", status=2, ANISOTET_GMSH="./broken").stderr


def run_limited(program, folder, limit, words):
    command = ["sh", "-c", f'ulimit {limit}; exec "$0" {words}', program]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_limits_of_the_shell_give_messages(program, cube, tmp_path):
    anisotet.write(tmp_path / "a.vtu", cube)
    done = run_limited(program, tmp_path, "-f 4", "remesh a.vtu --size 0.2 -o b.vtu")
    assert (done.returncode, "ulimit -f" in done.stderr) == (1, True)
    assert os.listdir(tmp_path) == ["a.vtu"]
    done = run_limited(program, tmp_path, "-d 1000000", "remesh a.vtu --elements 2e7 -o b.vtu")
    assert (done.returncode, "1.02 GB of memory" in done.stderr) == (2, True)


def test_a_count_in_time_is_refused_by_what_a_step_needs(program, tmp_path):
    (tmp_path / "case.toml").write_text(
        "mesh.box.cells = 1\nmaterial = [{ diffusion = 1 }]\ntime = { end = 1, initial = 0 }\n"
    )
    done = run_limited(program, tmp_path, "-d 1000000", "solve case.toml --elements 300000")
    assert (done.returncode, "need about 1.8 GB" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "words", ["mmg -hmax 1", "mmg --help", "-hmax 1", "remesh a.mesh -o b.mesh -hausd 1"]
)
def test_a_mistake_is_no_call_for_help(run, words):
    assert "is not expected" in run(*words.split(), status=2).stderr


# Diffusion along lines that cross the elements, for which the program turns to hypre.
SLOW_FOR_MULTIGRID = """
mesh.box.cells = 24
solver.estimate = false
material = [{ diffusion = { parallel = 1e6, perpendicular = 1, along = [3, 2, 1] } }]
boundary = [{ on = "xmin", value = "y" }]
"""


def test_mpi_starts_whatever_other_processes_do_to_its_usual_folder(run, tmp_path):
    (tmp_path / "case.toml").write_text(SLOW_FOR_MULTIGRID)
    (tmp_path / "tmp").mkdir()
    usual = tmp_path / "tmp" / f"ompi.{os.uname().nodename.split('.')[0]}.{os.getuid()}"
    usual.write_text("no folder can be made here")
    chosen = ["--set", "solver.preconditioner=hypre", "--set", "mesh.box.cells=3"]
    run("solve", "case.toml", *chosen, TMPDIR=str(usual.parent))
    assert list(usual.parent.iterdir()) == [usual]


def test_a_failed_start_of_mpi_is_told(run, tmp_path):
    (tmp_path / "case.toml").write_text(SLOW_FOR_MULTIGRID)
    assert "but MPI does not start" in run("solve", "case.toml", OMPI_MCA_pml="none").stderr


def test_the_library_starts_no_mpi_unasked(run, tmp_path):
    (tmp_path / "case.toml").write_text(SLOW_FOR_MULTIGRID)
    script = (
        "import anisotet; print(anisotet.solve('case.toml').summary['solver']['preconditioner']);"
        "print('libmpi' in open('/proc/self/maps').read())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "hypre" not in done.stdout
    assert done.stdout.endswith("False\n")
