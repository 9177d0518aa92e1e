"""Writes decks of one phase and one well for OPM Flow, in field units, and reads their results."""

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from peers import gas

TOP, RADIUS = 5000, 0.25
COMMAND = ("flow", "--threads-per-process=1")


def graded(length: float, first: float, growth: float) -> list[float]:
    count = max(1, round(math.log(1 + length * (growth - 1) / first, growth)))
    sizes = [growth**k for k in range(count)]
    return [size * length / sum(sizes) for size in sizes]


def growing_steps(outputs: Sequence[float], growth: float) -> list[float]:
    """The times at which they end."""
    first = 0.02 * outputs[0]
    times = [first * k / 6 for k in range(1, 7)]
    for start, end in pairwise((first, *outputs)):
        count = math.ceil(math.log(end / start, growth))
        times += [start * (end / start) ** (k / count) for k in range(1, count + 1)]
    return times


def column(values: Iterable[float]) -> str:
    return "\n".join(f"{value:.10g}" for value in values) + " /"


@dataclass(frozen=True)
class Deck:
    cells: tuple[list[float], list[float], list[float]]  # Their sizes along each axis.
    permeability: float
    porosity: float
    pressure: float  # At the start, in every cell.
    connections: list[tuple[int, int, int, float | None]]  # Each with its factor, or Peaceman's.
    control: str  # As in WCONPROD, after the well's status.
    steps: list[float]
    water: tuple[float, float] | None = None  # Its compressibility and viscosity. Otherwise gas.
    has_gravity: bool = False
    modulus: float = 0
    equals: Sequence[str] = ()

    def fluid(self) -> list[str]:
        if self.water:
            return ["PVTW", "{} 1 {} {} 0 /".format(self.pressure, *self.water)]
        # Flow has no gas without oil, which here fills none of the pores.
        rows = (
            f"{p} {gas.volume_factor(p):.8g} {gas.viscosity(p):.8g}" for p in range(200, 4600, 25)
        )
        oil = ("PVDO", "100 1.0001 1", "5000 1 1 /", "SGOF", "0 0 1 0", "1 1 0 0 /")
        return ["PVDG", *rows, "/", *oil]

    def rock(self) -> list[str]:
        if not self.modulus:
            return ["ROCK", f"{self.pressure} 0 /"]
        factors = {p: math.exp(self.modulus * (p - self.pressure)) for p in range(200, 4600, 25)}
        return ["ROCKTAB", *(f"{p} 1 {factor:.8g}" for p, factor in factors.items()), "/"]

    def text(self) -> str:
        counts = [len(sizes) for sizes in self.cells]
        cells, phase = math.prod(counts), "WATER" if self.water else "GAS"
        head = self.connections[0]
        lines = [
            *("RUNSPEC", "DIMENS", "{} {} {} /".format(*counts), "FIELD", "UNIFOUT"),
            *(["WATER"] if self.water else ["GAS", "OIL"]),
            *([] if self.has_gravity else ["NOGRAV"]),
            *(["ROCKCOMP", "REVERS 1 /"] if self.modulus else []),
            *("START", "1 JAN 2020 /", "TABDIMS", "1 1 20 300 /"),
            *("WELLDIMS", f"1 {len(self.connections)} 1 1 /", "GRID"),
            *(f"D{axis}V\n{column(sizes)}" for axis, sizes in zip("XYZ", self.cells, strict=True)),
            *("TOPS", f"{counts[0] * counts[1]}*{TOP} /", "PORO", f"{cells}*{self.porosity} /"),
            *(f"PERM{axis}\n{cells}*{self.permeability} /" for axis in "XYZ"),
            *(["EQUALS", *self.equals, "/"] if self.equals else []),
            *("PROPS", *self.fluid(), *self.rock(), "DENSITY", "50 60 0.05 /"),
            *("SOLUTION", "PRESSURE", f"{cells}*{self.pressure} /"),
            *([] if self.water else ["SGAS", f"{cells}*1 /"]),
            *("SUMMARY", f"W{phase[0]}PR", "/", f"W{phase[0]}PT", "/", "WBHP", "/"),
            *("SCHEDULE", "WELSPECS", f"W G {head[0]} {head[1]} {TOP} {phase} /", "/", "COMPDAT"),
            *(
                f"W {i} {j} {k} {k} OPEN 1* {factor or '1*'} {2 * RADIUS} /"
                for i, j, k, factor in self.connections
            ),
            *("/", "WCONPROD", f"W OPEN {self.control} /", "/"),
            *("TSTEP", column(b - a for a, b in pairwise([0, *self.steps])), "END"),
        ]
        return "\n".join(lines) + "\n"


def arrays(file: Path, name: bytes) -> list[bytes]:
    """Those of one name in a binary file. Each must fit in the one record after its header."""
    data, records = memoryview(file.read_bytes()), []
    while data:
        size = int.from_bytes(data[:4], "big")
        records.append(bytes(data[4 : 4 + size]))
        data = data[size + 8 :]
    return [body for header, body in pairwise(records) if header.startswith(name)]


def well_at(deck: Path, time: float) -> dict[str, float]:
    """The well's rate, cumulative and pressure at the end of the step that is nearest to a time."""
    names = arrays(deck.with_suffix(".SMSPEC"), b"KEYWORDS")[0].decode().split()
    rows = [
        dict(zip(names, struct.unpack(f">{len(names)}f", row), strict=True))
        for row in arrays(deck.with_suffix(".UNSMRY"), b"PARAMS")
    ]
    row = min(rows, key=lambda own: abs(own["TIME"] - time))
    phase = "G" if "WGPR" in row else "W"
    return {"rate": row[f"W{phase}PR"], "cumulative": row[f"W{phase}PT"], "pressure": row["WBHP"]}
