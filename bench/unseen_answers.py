"""Seeded problems that were written after the estimate's constants were fixed.

They vouch for those constants only as long as nothing is tuned on them.
"""

import math

import numpy as np

from known import PART, Family, Floats, Known, Random, box, direction, log_uniform, roots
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


def inclusion(random: Random) -> Known:
    """A ball of another material, which a `where` gives, in an even gradient (Maxwell)."""
    centre, radius = random.uniform(0.4, 0.6, 3), random.uniform(0.1, 0.3)
    contrast = log_uniform(random, 0.01, 100)
    dipole = (1 - contrast) / (2 + contrast)
    square = " + ".join(f"({name} - {c})^2" for name, c in zip("xyz", centre, strict=True))
    known = Known(
        box([1, 1, 1], [6, 6, 6])
        + f"""[[material]]
diffusion = 1
[[material]]
where = "{square} < {radius**2}"
cut = true
diffusion = {contrast}
[[boundary]]
on = "all"
value = "1 + (x - {centre[0]})*(1 + {dipole * radius**3}/({square})^1.5)"
"""
    )
    for share in (random.uniform(0.3, 0.9), random.uniform(1.05, 1.3)):
        offset = share * radius * direction(random)
        known.probe(centre + offset, 1 + offset[0] * (1 + dipole / max(share, 1) ** 3))
    return known


def slab_green(waves: Floats, source: float, at: float) -> Floats:
    """Of -u'' + wave² u in the unit interval, with u = 0 at its ends."""
    low, high = sorted((source, at))
    waves = np.maximum(waves, 1e-9)
    ends = np.expm1(-2 * waves * low) * np.expm1(-2 * waves * (1 - high)) / -np.expm1(-2 * waves)
    return np.asarray(np.exp(-waves * (high - low)) * ends / (2 * waves))


def hot_sheet(random: Random) -> Known:
    """A thin Gaussian sheet of a source, which varies along itself, between two held sides."""
    place, width = random.uniform(0.3, 0.7), log_uniform(random, 5e-4, 1e-2)
    along = log_uniform(random, 0.1, 10)
    waves = np.array([0, math.pi * math.sqrt(along)])
    known = Known(
        box([1, 1, 0.4], [6, 6, 3])
        + f"""[[material]]
diffusion = [1, {along}, 1]
source = "(1 + cos(pi*y))*exp(-((x - {place})/{width})^2)/{width * math.sqrt(math.pi)}"
[[boundary]]
on = ["xmin", "xmax"]
value = 0
""",
        {"outflow.xmax": 0.4 * place},
    )
    x, y = place + random.uniform(0.06, 0.2), random.uniform(0.1, 0.7)
    modes = slab_green(waves, place, x) * np.exp((waves * width / 2) ** 2)
    known.probe(np.array([x, y, 0.1]), float(modes @ [1, math.cos(math.pi * y)]))
    return known


def laser_spot(random: Random) -> Known:
    """A Gaussian beam on the top of a block that stands on a cold plate, by its series."""
    centre, width = random.uniform(0.3, 0.7, 2), log_uniform(random, 0.004, 0.05)
    height, upwards = random.uniform(0.2, 0.6), log_uniform(random, 0.1, 10)
    squares = f"(x - {centre[0]})^2 + (y - {centre[1]})^2"
    known = Known(
        box([1, 1, height], [6, 6, 3])
        + f"""[[material]]
diffusion = [1, 1, {upwards}]
[[boundary]]
on = "zmin"
value = 0
[[boundary]]
on = "zmax"
inflow = "exp(-({squares})/{width**2})/{math.pi * width**2}"
""",
        {"outflow.zmin": 1},
    )
    waves = math.pi * np.arange(1000)
    decays = np.maximum(np.hypot(*np.meshgrid(waves, waves)) / math.sqrt(upwards), 1e-9)
    at = centre + random.uniform(-1, 1, 2) * width
    along_x, along_y = (
        (1 + (waves > 0))
        * np.cos(waves * c)
        * np.cos(waves * x)
        * np.exp(-((waves * width) ** 2) / 4)
        for c, x in zip(centre, at, strict=True)
    )
    value = along_x @ (np.tanh(decays * height) / (upwards * decays)) @ along_y
    known.probe(np.append(at, height), float(value))
    return known


def hot_grain(random: Random) -> Known:
    """A small Gaussian source in endless anisotropic rock, whose far field the sides have."""
    centre, width = random.uniform(0.35, 0.65, 3), log_uniform(random, 0.002, 0.02)
    roots_of_d = np.sqrt([1, log_uniform(random, 0.3, 3), log_uniform(random, 0.1, 3)])
    square = " + ".join(
        f"(({name} - {c})/{root})^2"
        for name, c, root in zip("xyz", centre, roots_of_d, strict=True)
    )
    known = Known(
        box([1, 1, 1], [6, 6, 6])
        + f"""[[material]]
diffusion = {(roots_of_d**2).tolist()}
source = "{4 / math.sqrt(math.pi) / width**3}*exp(-({square})/{width**2})"
[[boundary]]
name = "sides"
on = "all"
value = "({square})^-0.5"
""",
        {"patches.sides": 4 * math.pi * float(np.prod(roots_of_d))},
    )
    r = width * random.uniform(0.3, 3)
    known.probe(centre + r * roots_of_d * direction(random), math.erf(r / width) / r)
    return known


FAMILIES: list[Family] = [
    *(eccentric_pipe, thin_dome, pin_fin, flash_on_ball, screen_in_beds),
    *(inclusion, hot_sheet, laser_spot, hot_grain),
]
