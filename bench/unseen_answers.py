"""Seeded problems that were written after the estimate's constants were fixed.

They vouch for those constants only as long as nothing is tuned on them.
"""

import math

import numpy as np

from known import PART, Family, Floats, Known, Random, box, direction, log_uniform, roots
from known_answers import rectangle_green
from screen import far_field, screen_conductance


def bessel(order: int, x: Floats) -> Floats:
    """By Bessel's integral, for arguments up to 2,000."""
    angles = (np.arange(1200) + 0.5) * math.pi / 1200
    return np.asarray(np.cos(order * angles - np.outer(x, np.sin(angles))).mean(axis=1))


def eccentric_pipe(random: Random) -> Known:
    """A hot pipe that lies off the axis of its lagging, by two line sources."""
    radius, length = log_uniform(random, 0.05, 0.5), random.uniform(0.3, 2)
    offset = random.uniform(0.2, 0.9) * (1 - radius)
    mean = (1 + offset**2 - radius**2) / (2 * offset)
    pole = mean - math.sqrt(mean**2 - 1)

    def potential(at: complex) -> float:
        return math.log(abs((1 - pole * at) / (at - pole)))

    wall = potential(offset + radius)
    known = Known(
        PART
        + f"""[[material]]
diffusion = [1, 1, {log_uniform(random, 0.01, 100)}]
[[boundary]]
on = "pipe"
value = 1
[[boundary]]
on = "outside"
value = 0
""",
        {"outflow.outside": 2 * math.pi * length / wall},
        geometry=f"""Circle(1) = {{0, 0, 0, 1}}; Circle(2) = {{{offset}, 0, 0, {radius}}};
Curve Loop(1) = {{1}}; Curve Loop(2) = {{2}}; Plane Surface(1) = {{1, 2}};
made[] = Extrude{{0, 0, {length}}}{{Surface{{1}};}};
Physical Volume("lagging") = {{made[1]}};
Physical Surface("outside") = {{made[2]}}; Physical Surface("pipe") = {{made[3]}};
""",
    )
    way = np.exp(1j * random.uniform(0, 2 * math.pi))
    share = random.uniform(0.1, 0.7)
    at = (1 - share) * (offset + radius * way) + share * way
    known.probe(np.array([at.real, at.imag, length / 3]), potential(at) / wall)
    return known


def thin_dome(random: Random) -> Known:
    """Heat that passes down a thin dome, from a hole in its top to its rim."""
    inner = 1 - log_uniform(random, 0.01, 0.1)
    top, rim = random.uniform(0.15, 0.6), random.uniform(1.1, 2.2)

    def potential(angle: float) -> float:
        return math.log(math.tan(rim / 2) / math.tan(angle / 2))

    corners = [(inner, top), (1, top), (1, rim), (inner, rim)]
    points = "".join(
        f"Point({k + 1}) = {{{r * math.sin(angle)}, 0, {r * math.cos(angle)}}};\n"
        for k, (r, angle) in enumerate([*corners, (0, 0)])
    )
    known = Known(
        PART
        + """[[material]]
diffusion = 1
[[boundary]]
on = "top"
value = 1
[[boundary]]
on = "rim"
value = 0
""",
        {"outflow.rim": 2 * math.pi * (1 - inner) / potential(top)},
        geometry=points
        + """Line(1) = {1, 2}; Circle(2) = {2, 5, 3}; Line(3) = {3, 4}; Circle(4) = {4, 5, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
made[] = Extrude{{0, 0, 1}, {0, 0, 0}, 2*Pi}{Surface{1};};
Physical Volume("dome") = {1};
sides[] = Abs(Boundary{Volume{1};});
Physical Surface("top") = {sides[0]}; Physical Surface("rim") = {sides[2]};
""",
    )
    angle, turn = top + random.uniform(0.1, 0.7) * (rim - top), random.uniform(0, 2 * math.pi)
    way = [math.sin(angle) * math.cos(turn), math.sin(angle) * math.sin(turn), math.cos(angle)]
    known.probe((1 + inner) / 2 * np.array(way), potential(angle) / potential(top))
    return known


def pin_fin(random: Random) -> Known:
    """A round pin that is cooled along its side, by its series."""
    radius, biot = log_uniform(random, 0.03, 0.2), log_uniform(random, 0.005, 1)
    turns = math.pi * np.arange(300, dtype=np.float64)
    zeros = roots(lambda a: a * bessel(1, a) - biot * bessel(0, a), turns, turns + 2.4)
    waves, weights = zeros / radius, 2 * biot / (zeros**2 + biot**2)
    # Far terms fall as the inverse cube, so the tail is half their number times the last.
    terms = weights * np.tanh(waves) / zeros
    flow = 2 * math.pi * radius * biot * float(terms.sum() + terms[-1] * len(terms) / 2)
    known = Known(
        PART
        + f"""[[material]]
diffusion = 1
[[boundary]]
on = "foot"
value = 1
[[boundary]]
on = "side"
robin = {{ coefficient = {biot / radius}, value = 0 }}
""",
        {"outflow.side": flow},
        geometry=f"""Cylinder(1) = {{0, 0, 0, 0, 0, 1, {radius}}};
Physical Volume("pin") = {{1}}; Physical Surface("side") = {{1}}; Physical Surface("foot") = {{3}};
""",
    )
    r, z = random.uniform(0, 0.9) * radius, random.uniform(0.3, 2) * radius
    along = (np.exp(-waves * z) + np.exp(waves * (z - 2))) / (1 + np.exp(-2 * waves))
    across = bessel(0, waves * r) / bessel(0, zeros)
    known.probe(np.array([0.6 * r, 0.8 * r, z]), float(weights * across @ along))
    return known


def buried_wire(random: Random) -> Known:
    """A narrow Gaussian tube of a source, which acts as a line outside itself."""
    plane, width = random.uniform(0.7, 1.5, 2), log_uniform(random, 0.002, 0.03)
    place = plane * random.uniform(0.3, 0.7, 2)
    squares = f"(x - {place[0]})^2 + (z - {place[1]})^2"
    known = Known(
        box(np.insert(plane, 1, 0.4).tolist(), [6, 3, 6])
        + f"""[[material]]
diffusion = 1
source = "exp(-({squares})/{width**2})/{math.pi * width**2}"
[[boundary]]
name = "sides"
on = ["xmin", "xmax", "zmin", "zmax"]
value = 0
""",
        {"patches.sides": 0.4},
    )
    at = place + random.uniform(0.14, 0.2) * np.array([0.8, -0.6])
    known.probe(np.array([at[0], 0.1, at[1]]), rectangle_green(plane, place, at))
    return known


def strip_heater(random: Random) -> Known:
    """A narrow Gaussian strip of inflow on a block whose ends are held, by its series."""
    centre, width = random.uniform(0.2, 0.8), log_uniform(random, 0.001, 0.03)
    height, upwards = random.uniform(0.2, 0.6), log_uniform(random, 0.1, 10)
    known = Known(
        box([1, 0.5, height], [6, 3, 3])
        + f"""[[material]]
diffusion = [1, 1, {upwards}]
[[boundary]]
on = ["xmin", "xmax"]
value = 0
[[boundary]]
on = "zmax"
inflow = "exp(-((x - {centre})/{width})^2)/{width * math.sqrt(math.pi)}"
""",
        {"outflow.xmax": 0.5 * centre},
    )
    waves = math.pi * np.arange(1, 5000)
    decays = waves / math.sqrt(upwards)
    strengths = 2 * np.sin(waves * centre) * np.exp(-((waves * width / 2) ** 2))
    x = centre + random.uniform(-3, 3) * width
    modes = np.sin(waves * x) / (upwards * decays * np.tanh(decays * height))
    known.probe(np.array([x, 0.2, height]), float(strengths @ modes))
    return known


def flash_on_ball(random: Random) -> Known:
    """A short Gaussian pulse of heat into the whole surface of a ball, by its series."""
    moment, span = random.uniform(0.3, 0.8), log_uniform(random, 1e-3, 2e-2)
    diffusion = log_uniform(random, 0.1, 0.5)
    turns = math.pi * np.arange(1, 16, dtype=np.float64)
    waves = roots(lambda a: a * np.cos(a) - np.sin(a), turns, turns + math.pi / 2)
    decays = diffusion * waves**2
    amplitudes = 2 * np.exp(-decays * (1 - moment) + (decays * span / 2) ** 2) / np.sin(waves)
    known = Known(
        PART
        + f"""[[material]]
diffusion = {diffusion}
[[boundary]]
on = "all"
inflow = "exp(-((t - {moment})/{span})^2)/{span * math.sqrt(math.pi)}"
[time]
end = 1
outputs = [1]
initial = 0
""",
        geometry="Sphere(1) = {0, 0, 0, 1};\n",
    )
    for r in random.uniform(0.5, 0.95, 2):
        known.probe(r * direction(random), 3 + float(amplitudes @ np.sin(waves * r)) / r)
    return known


def screen_in_beds(random: Random) -> Known:
    """A short screen across the beds of anisotropic rock, with a fixed pressure or a fixed rate."""
    radius, along = random.uniform(0.05, 0.15), log_uniform(random, 0.05, 2)
    axis, fixed_rate = np.eye(3)[random.integers(3)], random.random() < 0.5
    permeability = 1 + (along - 1) * axis
    scaled_length, middle = radius * log_uniform(random, 12, 150), random.uniform(-10, 10, 3)
    half = scaled_length * math.sqrt(along) / 2 * axis
    strength = 100 * screen_conductance(scaled_length, radius)
    rate = strength * math.sqrt(along)
    text = f"""[reservoir]
units = "SI"
viscosity = 1
box = {{ min = [-100, -100, -100], max = [100, 100, 100] }}
permeability = {permeability.tolist()}
[[well]]
name = "W"
path = {[(middle - half).tolist(), (middle + half).tolist()]}
radius = {radius}
{f"rate = {rate}" if fixed_rate else "pressure = 100"}
[[boundary]]
on = "all"
pressure = "200 - {strength}*{far_field(middle - half, middle + half, permeability**-0.5)}"
"""
    return Known(text, {"wells.W": 100 if fixed_rate else rate})


FAMILIES: list[Family] = [
    *(eccentric_pipe, thin_dome, pin_fin, buried_wire, strip_heater, flash_on_ball, screen_in_beds)
]
