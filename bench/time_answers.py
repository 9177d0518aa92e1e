"""Cases in time whose answers are known, and how far a run is from them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Summary = dict[str, Any]

DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5  # m3/day, from mD, m, bar and cP.
EULER = 0.5772156649015329
SQUARE_SHAPE_FACTOR = 30.8828  # Dietz's, for a well in the middle of a square.


@dataclass(frozen=True)
class TimeAnswer:
    name: str
    case: str
    errors: Callable[[Summary], list[float]]  # Relative, for each output time.


def exponential_integral(x: float) -> float:
    """E1, by its series, which serves for the small arguments here."""
    series = sum((-x) ** k / (k * math.factorial(k)) for k in range(1, 40))
    return -EULER - math.log(x) - series


def drawdown_errors(summary: Summary, start: float, exact: Callable[[float], float]) -> list[float]:
    return [
        abs((start - item["wells"]["W"]["pressure"]) / exact(item["time"]) - 1)
        for item in summary["history"]
    ]


def layer(half_width: float, permeability: str, control: str, outputs: list[float]) -> str:
    return f"""
[reservoir]
units = "metric"
box = {{ min = [-{half_width}, -{half_width}, 0], max = [{half_width}, {half_width}, 10] }}
permeability = {permeability}
porosity = 0.2
compressibility = 1e-4
initial_pressure = 300
[[well]]
name = "W"
from = [0, 0, 0]
to = [0, 0, 10]
model = "line"
radius = 0.1
skin = 2
{control}
[time]
end = {outputs[-1]}
outputs = {outputs}
"""


def theis() -> TimeAnswer:
    """Four decades of flow and four of shut-in. The hole is an ellipse where the rock is even."""
    mobility, radius = 20 * DARCY, 0.1 * (math.sqrt(2) + 1 / math.sqrt(2)) / 2

    def since(time: float) -> float:
        if time <= 0:
            return 0
        well_function = exponential_integral(radius**2 * 2e-5 / (4 * mobility * time))
        return 50 / (4 * math.pi * mobility * 10) * (well_function + 2 * 2)

    schedule = "schedule = [{ from = 0, rate = 50 }, { from = 100, rate = 0 }]"
    outputs = [0.01, 0.1, 1, 10, 100, 100.01, 100.1, 101, 110, 200]
    return TimeAnswer(
        "Theis, with a shut-in",
        layer(10000, "[40, 10, 2]", schedule, outputs),
        lambda summary: drawdown_errors(summary, 300, lambda t: since(t) - since(t - 100)),
    )


def sealed_box() -> TimeAnswer:
    shape = math.log(4 * 400**2 / (math.exp(EULER) * SQUARE_SHAPE_FACTOR * 0.1**2)) / 2
    below_mean = 20 / (2 * math.pi * 20 * DARCY * 10) * (shape + 2)
    return TimeAnswer(
        "decline in a sealed box",
        layer(200, "20", "rate = 20", [5, 20, 60, 100]),
        lambda summary: drawdown_errors(
            summary, 300, lambda t: below_mean + 20 * t / (400**2 * 10 * 2e-5)
        ),
    )


# Dimensionless pressures at the times 0.01 to 100, by boundary elements in Laplace space.
FRACTURED_WELL = {
    "infinite": (1e9, [0.1697, 0.4904, 1.2082, 2.2615, 3.4016]),
    "10π": (10 * math.pi, [0.2038, 0.5284, 1.2514, 2.3067, 3.4470]),
    "0.2π": (0.2 * math.pi, [0.9278, 1.5350, 2.4302, 3.5333, 4.6795]),
}


def fractured_well(name: str) -> TimeAnswer:
    """The numbers are such that the time and the drawdown are the dimensionless ones."""
    conductivity, pressures = FRACTURED_WELL[name]
    times = [0.01, 0.1, 1, 10, 100]
    case = f"""
[reservoir]
units = "SI"
viscosity = 1
box = {{ min = [-6000, -6000, 0], max = [6000, 6000, 20] }}
permeability = 1
porosity = 1
compressibility = 1e-4
initial_pressure = 10
[[well]]
name = "W"
from = [0, 0, 0]
to = [0, 0, 20]
model = "line"
radius = 0.1
rate = "2*pi*20"
[[fracture]]
center = [0, 0, 10]
half_length = 100
height = 20
strike = 90
conductivity = {100 * conductivity}
[time]
end = 100
outputs = {times}
"""
    return TimeAnswer(
        f"fractured well, conductivity {name}",
        case,
        lambda summary: drawdown_errors(summary, 10, lambda t: pressures[times.index(t)]),
    )


def pulse() -> TimeAnswer:
    """Its largest error at 729 points around it, as a share of its peak at that time."""
    axes = [
        [1 / math.sqrt(3)] * 3,
        [-1 / math.sqrt(2), 1 / math.sqrt(2), 0],
        [1 / math.sqrt(6), 1 / math.sqrt(6), -2 / math.sqrt(6)],
    ]
    steps = range(-4, 5)
    offsets = [(0.17 * i, 0.037 * j, 0.033 * k) for i in steps for j in steps for k in steps]
    points = [
        [sum(way * axis[c] for way, axis in zip(offset, axes, strict=True)) for c in range(3)]
        for offset in offsets
    ]

    def exact(offset: tuple[float, float, float], time: float) -> float:
        widths = [0.005 + 4 * diffusion * time for diffusion in (1000, 10, 1)]
        return math.prod(
            math.exp(-(way**2) / width) * math.sqrt(0.005 / width)
            for way, width in zip(offset, widths, strict=True)
        )

    def errors(summary: Summary) -> list[float]:
        return [
            max(
                abs(found - exact(offset, item["time"]))
                for found, offset in zip(item["probes"]["cloud"], offsets, strict=True)
            )
            / exact((0, 0, 0), item["time"])
            for item in summary["history"]
        ]

    case = f"""
[mesh]
box = {{ min = [-1, -1, -1], max = [1, 1, 1], cells = 6 }}
[[material]]
diffusion = {{ eigenvalues = [1000, 10, 1], phi = "acos(1/sqrt(3))", theta = "pi/4" }}
[time]
end = 5e-5
outputs = [2e-6, 1e-5, 5e-5]
initial = "exp(-(x^2 + y^2 + z^2)/0.005)"
[[probe]]
name = "cloud"
at = {points}
"""
    return TimeAnswer("Gaussian pulse, 1000:10:1", case, errors)


def ring() -> TimeAnswer:
    """Sharma and Hammett's hot patch on circular field lines. Only its heat is known exactly."""
    case = """
[mesh]
box = { min = [-1, -1, 0], max = [1, 1, 0.1], cells = [20, 20, 1] }
[constants]
r = "hypot(x, y)"
[[material]]
diffusion = { along = ["-y", "x", 0], parallel = 0.01, perpendicular = 0 }
[time]
end = 200
outputs = [25, 75, 200]
initial = "r > 0.5 and r < 0.7 and abs(atan2(y, -x)) < pi/12 ? 12 : 10"
"""
    heat = 2 * 0.1 * math.pi / 12 * (0.7**2 - 0.5**2)
    return TimeAnswer(
        "ring, its heat",
        case,
        lambda summary: [abs((item["content"] - 4) / heat - 1) for item in summary["history"]],
    )


ANSWERS = {
    "theis": theis(),
    "box": sealed_box(),
    **{f"fracture-{k + 1}": fractured_well(name) for k, name in enumerate(FRACTURED_WELL)},
    "pulse": pulse(),
    "ring": ring(),
}
