"""Follows each tutorial as a reader would. docs/tutorials/README.md gives the rules for a page."""

import os
import re
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

TUTORIALS = Path(__file__).parents[2] / "docs" / "tutorials"
PAGES = sorted(set(TUTORIALS.glob("*.md")) - {TUTORIALS / "README.md"})

BLOCK = re.compile(r"(?:Save\s+this\s+as\s+`([^`]+)`:\s+)?^```(\w*)\n(.*?)^```", re.S | re.M)
FIGURE = re.compile(r"([-−]?\d[\d,]*(?:\.\d+)?)<!-- = (.*?)(?: ± (.*?))? -->")


def follow(page, program):
    """Runs the page's blocks in the current folder, and returns the variables of its Python."""
    text = page.read_text("utf-8")
    path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    variables = {}
    for name in re.findall(r"Copy\s+\[([^]]+)\]", text):
        shutil.copy(page.with_name(name), name)
    for block in BLOCK.finditer(text):
        name, language, code = block.groups()
        line = text.count("\n", 0, block.start(3))
        if name:
            Path(name).write_text(code, "utf-8")
        elif language == "sh":
            shell = ["bash", "-e", "-o", "pipefail", "-c", code]
            subprocess.run(shell, env=os.environ | {"PATH": path}, check=True)
        else:
            assert language == "python", f"{page.name}:{line}: this block is neither saved nor run"
            # The blank lines make a traceback point to the page's own line.
            exec(compile("\n" * line + code, page, "exec"), variables)
    return variables


def wrong_figures(text, variables):
    """The figures that differ from their expression by more than their error and rounding."""
    figures = FIGURE.findall(text)
    assert len(figures) == len(re.findall(r"<!--\s*=", text)), "a check follows no figure"
    wrong = []
    for figure, expression, error in figures:
        quoted = Decimal(figure.replace("−", "-").replace(",", ""))
        allowed = 10.0 ** quoted.as_tuple().exponent / 2 + eval(error or "0", variables)
        value = eval(expression, variables)
        if not abs(float(quoted) - value) <= allowed:
            wrong.append(f"{figure} is quoted, but {expression} is {value}")
    return wrong


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_tutorial_runs_and_its_figures_hold(page, program, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    assert re.search(r"^ *assert ", text, re.M), "the page checks none of its results"
    assert FIGURE.search(text), "the page quotes no checked figure"
    monkeypatch.chdir(tmp_path)
    assert wrong_figures(text, follow(page, program)) == []


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("3.14<!-- = x -->", True),
        ("3.15<!-- = x -->", False),
        ("3.140<!-- = x -->", False),
        ("−3,142<!-- = -1000 * x -->", True),
        ("3.2<!-- = x ± 0.01 -->", True),
        ("3.3<!-- = x ± 0.01 -->", False),
        ("3<!-- = float('nan') -->", False),
    ],
)
def test_a_figure_is_held_to_its_last_digit_and_its_error(text, holds):
    assert (wrong_figures(text, {"x": 3.14159}) == []) == holds


def test_each_tutorial_is_listed_and_has_its_pictures():
    listed = re.findall(r"\]\(([\w-]+\.md)\)", (TUTORIALS / "README.md").read_text("utf-8"))
    assert PAGES
    assert sorted(TUTORIALS / name for name in listed) == PAGES
    for page in PAGES:
        pictures = re.findall(r"!\[[^]]+\]\((.*?)\)", page.read_text("utf-8"))
        assert pictures, page.name
        assert [name for name in pictures if not (TUTORIALS / name).is_file()] == []
