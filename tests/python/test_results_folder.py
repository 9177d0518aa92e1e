"""A folder of results holds those of one run, however that run ends."""

import os
import signal
import subprocess
from contextlib import contextmanager

import pytest

SERIES = """
mesh.box.cells = 1
material = [{ diffusion = 1 }]
boundary = [{ on = "xmin", value = 1 }]
probe = [{ name = "p", at = [0.5, 0.5, 0.5] }]
adapt.metric = "none"
solver.estimate = false
time = { end = 1, initial = 0, outputs = 6 }
"""
SOLVE = ["solve", "case.toml", "--out", "out"]


@pytest.fixture(autouse=True)
def _case(tmp_path):
    (tmp_path / "case.toml").write_text(SERIES)


@contextmanager
def after_first_output(program, folder):
    """A run that has a million steps to take before its second output, and is then killed."""
    words = [program, *SOLVE, "--set", "time.outputs=[1e-6]", "--set", "time.longest_step=1e-6"]
    with subprocess.Popen(words, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "time" in process.stderr.readline()
            yield
        finally:
            process.kill()


def test_a_second_run_is_refused_until_the_first_has_gone(program, run, tmp_path):
    with after_first_output(program, tmp_path):
        assert "another run is writing" in run(*SOLVE, status=2).stderr
    run(*SOLVE)


def test_a_killed_run_leaves_nothing_of_an_earlier_one(program, run, tmp_path):
    run(*SOLVE)
    (tmp_path / "out/solution-0003.vtu").unlink()
    (tmp_path / "out/notes.txt").write_text("the user's own")
    with after_first_output(program, tmp_path):
        pass
    left = sorted(os.listdir(tmp_path / "out"))
    own = ["resume-solution-0001.vtu", "resume.bin", "solution-0001.vtu", "solution.pvd"]
    assert left == ["history.csv", "notes.txt", *own]


def test_a_steady_run_takes_the_series_away(run, tmp_path):
    run(*SOLVE)
    (tmp_path / "case.toml").write_text(SERIES.split("time =")[0])
    run(*SOLVE)
    assert not [*(tmp_path / "out").glob("solution-*"), *(tmp_path / "out").glob("history*")]


def test_what_is_written_grows_as_the_outputs_do(program, tmp_path):
    def bytes_written(outputs):
        words = [program, *SOLVE, "--quiet", "--set", f"time.outputs={outputs}"]
        with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
            with open(f"/proc/{process.pid}/io") as counts:
                return int(dict(line.split(":") for line in counts)["wchar"])

    assert bytes_written(600) < 4.5 * bytes_written(150)


def test_a_signal_ends_a_run_that_is_blocked(program, tmp_path):
    (tmp_path / "out").mkdir()
    os.mkfifo(tmp_path / "out/summary.json")
    (tmp_path / "case.toml").write_text(SERIES.split("time =")[0])
    os.mkfifo(tmp_path / "out/report.html")
    with (
        subprocess.Popen([program, *SOLVE], cwd=tmp_path) as process,
        open(tmp_path / "out/report.html", "rb") as report,
    ):
        # Nothing reads the summary, which follows the report.
        assert any(b"</html>" in line for line in report)
        process.send_signal(signal.SIGTERM)
        try:
            assert process.wait(timeout=60) == -signal.SIGTERM
        finally:
            process.kill()
    assert sorted(os.listdir(tmp_path / "out")) == ["report.html", "summary.json"]


def test_more_probes_than_open_files(program, tmp_path):
    probes = ", ".join(f'{{ name = "p{k}", at = [0.5, 0.5, 0.5] }}' for k in range(200))
    command = ["sh", "-c", 'ulimit -n 64; exec "$@"', "-", program, *SOLVE]
    subprocess.run([*command, "--set", f"probe=[{probes}]"], cwd=tmp_path, check=True)
    assert len([*(tmp_path / "out").glob("p*.csv")]) == 200


def test_a_fault_at_a_late_time_keeps_the_outputs_before_it(run, tmp_path):
    assert "NaN" in run(*SOLVE, "--set", 'material.source="sqrt(0.6 - t)"', status=2).stderr
    assert len([*(tmp_path / "out").glob("solution-*")]) == 3
