"""Seeded problems with curved or thin bodies, narrow sources, pulses and short wells."""

import math

import numpy as np

from known import PART, Family, Known, Random, box, direction, log_uniform, roots
from known_answers import rectangle_green
from screen import far_field, screen_conductance


def coated_ball(random: Random) -> Known:
    """A hollow ball in a coat of another material, which is cooled outside."""
    inner, middle = random.uniform(0.2, 0.6), random.uniform(0.7, 0.9)
    coat, transfer = log_uniform(random, 0.02, 50), log_uniform(random, 1, 30)
    flow = 4 * math.pi / (1 / inner - 1 / middle + (1 / middle - 1) / coat + 1 / transfer)
    known = Known(
        PART
        + f"""[[material]]
diffusion = 1
[[material]]
region = "coat"
diffusion = {coat}
[[boundary]]
on = "hot"
value = 1
[[boundary]]
on = "cold"
robin = {{ coefficient = {transfer}, value = 0 }}
""",
        {"outflow.cold": flow},
        geometry=f"""Sphere(1) = {{0, 0, 0, {inner}}}; Sphere(2) = {{0, 0, 0, {middle}}};
Sphere(3) = {{0, 0, 0, 1}};
BooleanFragments{{Volume{{1:3}}; Delete;}}{{}}
Delete{{Volume{{1}};}}
Physical Volume("core") = {{2}}; Physical Volume("coat") = {{3}};
Physical Surface("hot") = {{1}}; Physical Surface("cold") = {{3}};
""",
    )
    r = random.uniform(inner, middle)
    known.probe(r * direction(random), 1 - flow / (4 * math.pi) * (1 / inner - 1 / r))
    return known


def thin_pipe(random: Random) -> Known:
    """Heat that passes along the thin wall of a pipe with a source in it."""
    wall, length = log_uniform(random, 0.01, 0.1), random.uniform(1, 3)
    area, source = math.pi * (1 - (1 - wall) ** 2), random.uniform(1, 4)
    known = Known(
        PART
        + f"""[[material]]
diffusion = 1
source = "{source}*cos(pi*z/{2 * length})"
[[boundary]]
name = "end"
on = "all"
where = "z > {length - 1e-6}"
value = 0
""",
        {"patches.end": area * source * 2 * length / math.pi},
        geometry=f"""Cylinder(1) = {{0, 0, 0, 0, 0, {length}, 1}};
Cylinder(2) = {{0, 0, 0, 0, 0, {length}, {1 - wall}}};
BooleanDifference{{Volume{{1}}; Delete;}}{{Volume{{2}}; Delete;}}
""",
    )
    angle, z, wave = random.uniform(0, 6), random.uniform(0, 0.7) * length, math.pi / 2 / length
    at = np.array([(1 - wall / 2) * math.cos(angle), (1 - wall / 2) * math.sin(angle), z])
    known.probe(at, source / wave**2 * math.cos(wave * z))
    return known


def plate_fin(random: Random) -> Known:
    """A long thin plate that is cooled on both faces, by its series."""
    half, length = log_uniform(random, 0.005, 0.05), random.uniform(0.6, 1.5)
    transfer, width = half * log_uniform(random, 3, 300), 0.5
    turns = math.pi * np.arange(4000, dtype=np.float64)
    angles = roots(
        lambda a: a * np.sin(a) - transfer * half * np.cos(a), turns, turns + math.pi / 2
    )
    waves, weights = angles / half, 4 * np.sin(angles) / (2 * angles + np.sin(2 * angles))
    flow = 2 * width * float(weights * np.sin(angles) @ np.tanh(waves * length))
    known = Known(
        box([length, width, 2 * half], [10, 4, 2])
        + f"""[[material]]
diffusion = 1
[[boundary]]
on = "xmin"
value = 1
[[boundary]]
on = ["zmin", "zmax"]
robin = {{ coefficient = {transfer}, value = 0 }}
""",
        {"outflow.xmin": -flow},
    )
    x = random.uniform(0.02, 0.15) * length
    along = (np.exp(-waves * x) + np.exp(waves * (x - 2 * length))) / (
        1 + np.exp(-2 * waves * length)
    )
    known.probe(np.array([x, 0.2, half]), float(weights @ along))
    return known


def narrow_source(random: Random) -> Known:
    """A Gaussian source, far narrower than the elements, beside an even one."""
    centre, width = random.uniform(0.2, 0.8, 3), log_uniform(random, 0.002, 0.02)
    total = log_uniform(random, 0.2, 5)
    squares = " + ".join(f"({name} - {c})^2" for name, c in zip("xyz", centre, strict=True))
    text = (
        box([1, 1, 1], [6, 6, 6])
        + f"""[[material]]
diffusion = 1
source = "1 + {total / (width * math.sqrt(math.pi)) ** 3}*exp(-({squares})/{width**2})"
[[boundary]]
on = ["xmin", "xmax"]
value = 0
"""
    )
    share = float(centre[0])
    return Known(
        text, {"outflow.xmin": 0.5 + total * (1 - share), "outflow.xmax": 0.5 + total * share}
    )


def thin_skin(random: Random) -> Known:
    """Light that is absorbed just under a sealed face, more strongly on one side."""
    depth, across = log_uniform(random, 3e-4, 2e-2), log_uniform(random, 0.1, 10)
    wave = math.pi * math.sqrt(across)
    known = Known(
        box([1, 0.5, 1], [6, 3, 6])
        + f"""[[material]]
diffusion = [{across}, 1, 1]
source = "(1 + cos(pi*x))*exp(-z/{depth})/{depth}"
[[boundary]]
on = "zmax"
value = 0
""",
        {"outflow.zmax": 0.5},
    )
    for x, z in zip(random.uniform(0.05, 0.7, 2), [0, random.uniform(0.05, 0.6)], strict=True):
        skin = depth * math.exp(-z / depth)
        mode = math.sinh(wave * (1 - z)) / (wave * math.cosh(wave))
        value = 1 - z - skin + math.cos(math.pi * x) * (mode - skin) / (1 - (wave * depth) ** 2)
        known.probe(np.array([x, 0.2, z]), value)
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


def source_pulse(random: Random) -> Known:
    """A short Gaussian pulse of a source, which excites one mode of a sealed bar."""
    moment, span = random.uniform(0.3, 0.9), log_uniform(random, 5e-4, 2e-2)
    diffusion = log_uniform(random, 0.05, 0.5)
    decay = diffusion * math.pi**2
    known = Known(
        box([1, 0.3, 0.3], [6, 2, 2])
        + f"""[[material]]
diffusion = {diffusion}
source = "(1 + cos(pi*x))*exp(-((t - {moment})/{span})^2)/{span * math.sqrt(math.pi)}"
[time]
end = 1
outputs = [1]
initial = 0
"""
    )
    amplitude = math.exp(-decay * (1 - moment) + (decay * span / 2) ** 2)
    for x in random.uniform(0.05, 0.7, 2):
        known.probe(np.array([x, 0.1, 0.2]), 1 + amplitude * math.cos(math.pi * x))
    return known


def short_screen(random: Random) -> Known:
    """An upright screen of a few radii, deep inside rock that is held at the exact pressure."""
    radius = random.uniform(0.08, 0.2)
    length, middle = radius * log_uniform(random, 6, 150), random.uniform(-10, 10, 3)
    start, end = middle - [0, 0, length / 2], middle + [0, 0, length / 2]
    rate = 100 * screen_conductance(length, radius)
    text = f"""[reservoir]
units = "SI"
viscosity = 1
box = {{ min = [-100, -100, -100], max = [100, 100, 100] }}
permeability = 1
[[well]]
name = "W"
path = {[start.tolist(), end.tolist()]}
radius = {radius}
pressure = 100
[[boundary]]
on = "all"
pressure = "200 - {rate}*{far_field(start, end, np.ones(3))}"
"""
    return Known(text, {"wells.W": rate})


FAMILIES: list[Family] = [
    *(coated_ball, thin_pipe, plate_fin, narrow_source, source_pulse, short_screen),
    *(thin_skin, buried_wire, strip_heater),
]
