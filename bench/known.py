"""What the families of problems with known answers are made of."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Random = np.random.Generator
PART = '[mesh]\nfile = "part.geo"\n'


@dataclass
class Known:
    """A case, and its exact results by their place in the summary's `accuracy`."""

    text: str
    answers: dict[str, float] = field(default_factory=dict)
    flow: float | None = None  # Between two fixed values.
    flow_key: str = ""  # The rate that equals it.
    geometry: str = ""  # The script part.geo, for OpenCASCADE.

    def probe(self, at: Floats, value: float) -> None:
        name = f"p{len(self.answers)}"
        self.text += f'[[probe]]\nname = "{name}"\nat = {at.tolist()}\n'
        self.answers[f"probes.{name}"] = value


Family = Callable[[Random], Known]


def box(size: list[float], cells: list[int]) -> str:
    return f"[mesh]\nbox = {{ min = [0, 0, 0], max = {size}, cells = {cells} }}\n"


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(math.exp(random.uniform(math.log(low), math.log(high))))


def direction(random: Random) -> Floats:
    way = random.normal(size=3)
    return np.asarray(way / np.linalg.norm(way))


def roots(function: Callable[[Floats], Floats], lows: Floats, highs: Floats) -> Floats:
    """By bisection, one between each low and high."""
    for _ in range(60):
        middles = (lows + highs) / 2
        is_beyond = np.sign(function(middles)) == np.sign(function(lows))
        lows, highs = np.where(is_beyond, middles, lows), np.where(is_beyond, highs, middles)
    return lows
