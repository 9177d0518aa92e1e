"""Every operator and function of the case file's expressions, against Python's."""

import math
import random

import pytest

import anisotet

UNARY = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log log2 log10 sqrt"
FUNCTIONS = {name: (getattr(math, name), 1) for name in f"{UNARY} floor ceil erf erfc".split()} | {
    "ln": (math.log, 1),
    "abs": (abs, 1),
    "sign": (lambda a: (a > 0) - (a < 0), 1),
    "atan2": (math.atan2, 2),
    "pow": (math.pow, 2),
    "hypot": (math.hypot, 2),
    "mod": (lambda a, b: a % b, 2),
    "min": (min, 3),
    "max": (max, 2),
}
NUMBERS = [
    "0.0",
    "0.1",
    "0.5",
    "1.0",
    "2.0",
    "3.0",
    "8.0",
    "1e-9",
    "1e9",
    "4294967296.0",
    "pi",
    "e",
]
PLACE = {"x": 0.375, "y": -2.5, "z": 7.0}
NAMES = {name: f for name, (f, _) in FUNCTIONS.items()} | PLACE | {"pi": math.pi, "e": math.e}


def term(rng, depth):
    """Our text and Python's. They differ only where ours gives 1 for true, and in a ? b : c."""
    kind = rng.choice(
        ["call"] * 4 + ["sum", "compare", "logic", "not", "choice"] if depth else [""]
    )
    if kind == "":
        return (rng.choice(NUMBERS + 2 * list(PLACE)),) * 2
    parts = [chain(rng, depth - 1) for _ in range(3)]
    if kind == "call":
        name = rng.choice(list(FUNCTIONS))
        call = f"{name}({', '.join(['{}'] * FUNCTIONS[name][1])})"
        forms = (call, f"checked({call})")
    elif kind == "compare":
        form = f"({{}} {rng.choice(['<', '<=', '>', '>=', '==', '!='])} {{}})"
        forms = (form, f"float{form}")
    elif kind == "logic":
        words = [rng.choice(["and", "or"]) for _ in range(2)]
        forms = (f"({{}} {words[0]} {{}} {words[1]} {{}})",)
        forms += (f"float(bool{forms[0]})",)
    else:
        forms = {
            "sum": ("({})", "checked({})"),
            "not": ("not({})", "float(not {})"),
            "choice": ("({0} ? {1} : {2})", "({1} if {0} else {2})"),
        }[kind]
    return tuple(form.format(*(part[k] for part in parts)) for k, form in enumerate(forms))


def chain(rng, depth):
    """With no parentheses, so that precedence counts."""
    ours = theirs = ""
    for k in range(rng.choice([1, 1, 2, 3])):
        joint = rng.choice([" + ", " - ", "*", "/", "**", "^"]) if k else ""
        joint += rng.choice(["", "", "-"])
        texts = term(rng, depth)
        ours += joint + texts[0]
        theirs += joint.replace("^", "**") + texts[1]
    return ours, f"checked({theirs})"


def in_python(text, nudge=0.0):
    def checked(value):
        if not math.isfinite(value):
            raise ValueError
        return float(value) * (1 + nudge)

    try:
        return eval(text, NAMES | {"checked": checked})
    except (ArithmeticError, ValueError, TypeError):
        return None


def in_anisotet(text):
    """At the far corner of a box of one cell, where the boundary's value is the solution."""
    corner = list(PLACE.values())
    solution = anisotet.solve(
        {
            "mesh": {"box": {"min": [c - 2**-30 for c in corner], "max": corner, "cells": 1}},
            "material": [{"diffusion": 1}],
            "boundary": [{"on": "all", "value": "x < 0.375 ? 0 : y < -2.5 ? 0 : z < 7 ? 0 : v"}],
            "constants": {"v": text},
            "solver": {"estimate": False},
        }
    )
    return solution.u[(solution.mesh.points == corner).all(axis=1)][0]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.5 and 1", 1),
        ("0 or 0.25", 1),
        ("4294967296 and x", 1),
        ("asinh(-1e9)", math.asinh(-1e9)),
        ("acosh(1e200)", math.acosh(1e200)),
        ("atanh(1e-20)", 1e-20),
        ("floor(log2(2^29))", 29),
        ("mod(1, 0.1)", 1 % 0.1),
        ("mod(-y, -2)", 2.5 % -2),
    ],
)
def test_awkward_values(text, value):
    assert in_anisotet(text) == pytest.approx(value, rel=1e-15, abs=0)


@pytest.mark.filterwarnings("ignore")
def test_random_expressions_agree_with_python():
    rng = random.Random(1)
    texts = []
    while len(texts) < 600:
        ours, theirs = chain(rng, rng.choice([0, 1, 1, 2]))
        value, nudged = in_python(theirs), in_python(theirs, 1e-15)
        # Where the last digit of a part decides, two right answers may differ.
        if value is None or nudged != pytest.approx(value, rel=1e-11, abs=0) or abs(value) > 1e100:
            continue
        assert in_anisotet(ours) == pytest.approx(value, rel=1e-9, abs=1e-300), ours
        texts.append(ours)
    assert [name for name in FUNCTIONS if not any(f"{name}(" in text for text in texts)] == []
