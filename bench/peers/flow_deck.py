"""The shale well as a deck for OPM Flow, on a grid that grows away from each fracture."""

import math
import struct
from collections.abc import Iterable
from itertools import pairwise

STAGES, SPACING, END_GAP, HALF_LENGTH, WIDTH, HEIGHT = 20, 250, 325, 350, 600, 75
PERMEABILITY, CONDUCTIVITY, APERTURE, RADIUS = 2e-4, 100, 0.01, 0.25
OUTPUTS = (3, 10, 30, 100, 365, 1000, 3650)

DRAWDOWN_SHARE = 0.01
"""Flow's liquid is linear only for a small drawdown, so its rates must be divided by this."""


def graded(length: float, first: float, growth: float) -> list[float]:
    count = max(1, round(math.log(1 + length * (growth - 1) / first, growth)))
    sizes = [growth**k for k in range(count)]
    return [size * length / sum(sizes) for size in sizes]


def step_ends(growth: float) -> list[float]:
    first = 0.02 * OUTPUTS[0]
    times = [first * k / 6 for k in range(7)]
    for start, end in pairwise((first, *OUTPUTS)):
        count = math.ceil(math.log(end / start, growth))
        times += [start * (end / start) ** (k / count) for k in range(1, count + 1)]
    return times


def column(values: Iterable[float]) -> str:
    return "\n".join(f"{value:.10g}" for value in values)


def deck(growth: float, growth_of_steps: float) -> str:
    first = growth - 1
    half = graded((SPACING - APERTURE) / 2, first, growth)
    end = graded(END_GAP - APERTURE / 2, first, growth)
    dx, fractures = end[::-1], []
    for stage in range(STAGES):
        fractures.append(len(dx) + 1)
        dx += [APERTURE, *(half + half[::-1] if stage < STAGES - 1 else end)]
    inside = graded(HALF_LENGTH, 4 * first, growth)[::-1]
    dy = inside + graded(WIDTH - HALF_LENGTH, 4 * first, growth)
    cells = len(dx) * len(dy)
    resistance = 2 / math.pi * math.log(HEIGHT / (math.pi * RADIUS)) + dy[0] / 2 / HEIGHT
    connection = 0.001127 * CONDUCTIVITY / resistance
    open_cells = (
        f"PERMY {CONDUCTIVITY / APERTURE} {i} {i} 1 {len(inside)} 1 1 /" for i in fractures
    )
    lines = [
        *("RUNSPEC", "DIMENS", f"{len(dx)} {len(dy)} 1 /", "WATER", "FIELD", "NOGRAV", "UNIFOUT"),
        *("START", "1 JAN 2020 /", "TABDIMS", "1 1 20 300 /", "WELLDIMS", f"1 {STAGES} 1 1 /"),
        *("GRID", "DXV", f"{column(dx)} /", "DYV", f"{column(dy)} /", "DZV", f"{HEIGHT} /"),
        *("TOPS", f"{cells}*5000 /", "PORO", f"{cells}*0.08 /"),
        *(f"PERM{axis}\n{cells}*{PERMEABILITY} /" for axis in "XYZ"),
        *("EQUALS", *open_cells, "/"),
        *("PROPS", "PVTW", "6000 1 2e-5 0.5 0 /", "ROCK", "6000 0 /", "DENSITY", "50 60 0.05 /"),
        *("SOLUTION", "PRESSURE", f"{cells}*6000 /"),
        *("SUMMARY", "WWPR", "/", "WWPT", "/"),
        *("SCHEDULE", "WELSPECS", f"W G {fractures[0]} 1 {5000 + HEIGHT / 2} WATER /", "/"),
        *("COMPDAT", *(f"W {i} 1 1 1 OPEN 1* {connection} 0.5 /" for i in fractures), "/"),
        *("WCONPROD", f"W OPEN BHP 5* {6000 - 4500 * DRAWDOWN_SHARE} /", "/"),
        *("TSTEP", f"{column(b - a for a, b in pairwise(step_ends(growth_of_steps)))} /", "END"),
    ]
    return "\n".join(lines) + "\n"


def last_total(summary: bytes) -> float:
    """The last number of a .UNSMRY file, before its record's end mark, is the well's total."""
    return float(struct.unpack(">f", summary[-8:-4])[0]) / DRAWDOWN_SHARE
