"""Seeded problems on boxes whose rates and values mathematics gives."""

import math

import numpy as np

from known import Family, Floats, Known, Random, box, log_uniform

METRIC_DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5  # m3/day for each mD m bar / cP


def rectangle_green(size: Floats, source: Floats, at: Floats) -> float:
    """Of a unit source in a rectangle held at zero: a strip's closed form, and its images."""
    z, w = (complex(*p) * math.pi / (2 * size[0]) for p in (at, source))
    total = 0.0
    for image in range(-12, 13):
        for sign, centre in ((1, w), (-1, w.conjugate())):
            centre += 1j * math.pi * image * size[1] / size[0]
            ratio = np.sin(z + centre.conjugate()) / np.sin(z - centre)
            total += sign * math.log(abs(ratio)) / (2 * math.pi)
    return total


def well(random: Random) -> Known:
    """A borehole right through a box, along any axis, with a fixed pressure or a fixed rate."""
    plane, length = random.uniform(300, 900, 2), random.uniform(10, 60)
    place, radius = plane * random.uniform(0.25, 0.75, 2), random.uniform(0.08, 0.4)
    k, along = log_uniform(random, 1, 100), log_uniform(random, 0.01, 10)
    axis, fixed_rate = int(random.integers(3)), random.random() < 0.4

    def turned(pair: Floats, third: float) -> Floats:
        return np.roll([*pair, third], axis + 1)

    wall = np.mean([rectangle_green(plane, place, place + [r, 0]) for r in (radius, -radius)])
    rate = float(METRIC_DARCY * k * length * 100 / wall)
    sides = [f"{name}{end}" for name in "xyz".replace("xyz"[axis], "") for end in ("min", "max")]
    known = Known(
        f"""[reservoir]
units = "metric"
box = {{ min = [0, 0, 0], max = {turned(plane, length).tolist()} }}
permeability = {turned(np.array([k, k]), k * along).tolist()}
[[well]]
name = "W"
from = {turned(place, 0).tolist()}
to = {turned(place, length).tolist()}
radius = {radius}
{f"rate = {rate}" if fixed_rate else "pressure = 100"}
[[boundary]]
on = {sides}
pressure = 200
""",
        {"wells.W": 100 if fixed_rate else rate},
    )
    if not fixed_rate:
        known.flow, known.flow_key = rate, "wells.W"
    at = place + random.uniform(15, 60) * np.array([0.6, 0.8])
    known.probe(turned(at, length / 3), float(200 - 100 * rectangle_green(plane, place, at) / wall))
    return known


def electrodes(random: Random) -> Known:
    """A square conducts as its sheet if a quarter turn swaps its electrodes and sealed arcs."""
    kx, ky, kz = 1.0, log_uniform(random, 0.05, 20), log_uniform(random, 1e-3, 1e3)
    cells, height = int(random.choice([8, 12])), random.uniform(0.2, 1)
    a, depth = int(random.integers(2, cells - 1)) / cells, math.sqrt(ky / kx)
    flow = math.sqrt(kx * ky) * height
    text = (
        box([1, depth, height], [cells, cells, 3])
        + f"""[[material]]
diffusion = {[kx, ky, kz]}
[[boundary]]
on = ["ymin", "xmax"]
where = "x > {a} and y < {a * depth}"
value = 1
[[boundary]]
name = "sink"
on = ["ymax", "xmin"]
where = "x < {1 - a} and y > {(1 - a) * depth}"
value = 0
"""
    )
    return Known(text, {"patches.sink": flow}, flow, "patches.sink")


def crack(random: Random) -> Known:
    """The root of r at the edge of a held half-plane, with the exact values on the other sides."""
    height, kz = random.uniform(0.3, 1), log_uniform(random, 1e-2, 1e2)
    a = int(random.integers(2, 7)) / 8
    known = Known(
        box([1, 1, height], [8, 8, 4])
        + f"""[[material]]
diffusion = [1, 1, {kz}]
[[boundary]]
on = ["xmin", "xmax", "ymax"]
value = "sqrt((hypot(x - {a}, y) - (x - {a}))/2)"
[[boundary]]
name = "held"
on = "ymin"
where = "x > {a}"
value = 0
""",
        {"patches.held": height * math.sqrt(1 - a)},
    )
    for at in random.uniform(0.05, 0.95, (2, 3)) * [1, 0.5, height]:
        known.probe(at, (complex(at[0] - a, at[1]) ** 0.5).imag)
    return known


def checkerboard(random: Random) -> Known:
    """Two materials that meet crosswise conduct as their geometric mean (Keller, 1964)."""
    contrast, height = log_uniform(random, 2, 50), random.uniform(0.2, 1)
    cells = int(random.choice([6, 10]))
    flow = math.sqrt(contrast) * height
    text = (
        box([1, 1, height], [cells, cells, 3])
        + f"""[[material]]
diffusion = 1
[[material]]
where = "(x - 0.5)*(y - 0.5) > 0"
diffusion = {contrast}
[[boundary]]
on = "xmin"
value = 1
[[boundary]]
on = "xmax"
value = 0
"""
    )
    return Known(text, {"outflow.xmax": flow}, flow, "outflow.xmax")


def interface(random: Random) -> Known:
    """One cosine mode through two layers, a fracture or barrier between them, and a Robin side."""
    below, above = 1.0, log_uniform(random, 1e-3, 1e3)
    wave, transfer = math.pi * int(random.integers(1, 3)), log_uniform(random, 0.3, 30) * above
    is_barrier = random.random() < 0.5
    permeability = min(below, above) * 0.003 if is_barrier else max(below, above) * 30
    aperture = 0.01
    resistance = aperture / permeability if is_barrier else 0

    def across(k: float, distance: float) -> Floats:
        """From the value and k times the slope at one level to those further up."""
        c, s = math.cosh(wave * distance), math.sinh(wave * distance)
        return np.array([[c, s / (k * wave)], [k * wave * s, c]])

    # A barrier conducts half along each of its sides.
    side = np.array([[1, 0], [aperture * permeability * wave**2 / 2, 1]])
    sheet = side @ np.array([[1, resistance], [0, 1]]) @ side

    def mode(z: float) -> Floats:
        return across(below, z) if z < 0.5 else across(above, z - 0.5) @ sheet @ across(below, 0.5)

    top = np.array([transfer, 1]) @ mode(1)
    start = np.array([1, -top[0] / top[1]])
    series = 0.5 / below + resistance + 0.5 / above + 1 / transfer
    known = Known(
        f"""[reservoir]
units = "SI"
viscosity = 1
box = {{ min = [0, 0, 0], max = [1, 0.5, 1] }}
permeability = {below}
[[layer]]
z = [0.5, 1]
permeability = {above}
[[fracture]]
polygon = [[0, 0, 0.5], [1, 0, 0.5], [1, 0.5, 0.5], [0, 0.5, 0.5]]
aperture = {aperture}
permeability = {permeability}
[[boundary]]
on = "zmin"
pressure = "1 + cos({wave}*x)"
[[boundary]]
on = "zmax"
robin = {{ coefficient = {transfer}, value = 0 }}
""",
        {"outflow.zmax": 0.5 / series},
    )
    for at in random.uniform(0.05, 0.95, (2, 3)) * [1, 0.5, 0.7]:
        z = at[2]
        passed = z / below if z < 0.5 else 0.5 / below + resistance + (z - 0.5) / above
        known.probe(at, 1 - passed / series + (mode(z) @ start)[0] * math.cos(wave * at[0]))
    return known


def oblique(random: Random) -> Known:
    """A wave across the strong direction of a tensor of any orientation."""
    ratio = float(random.choice([1e1, 1e2, 1e3, 1e4, 1e6]))
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0].T
    wave = random.uniform(3, 7) * axes[1]
    tensor = np.eye(3) + (ratio - 1) * np.outer(axes[0], axes[0])
    phase = "({}*x + {}*y + {}*z)".format(*wave)
    known = Known(
        box([1, 1, 1], [8, 8, 8])
        + f"""[[material]]
diffusion = {((tensor + tensor.T) / 2).tolist()}
source = "{wave @ wave}*sin{phase}"
[[boundary]]
on = "all"
value = "2 + sin{phase}"
"""
    )
    for at in random.uniform(0.1, 0.9, (3, 3)):
        known.probe(at, 2 + math.sin(wave @ at))
    return known


def closed_lines(random: Random) -> Known:
    """Heat between nested field lines, which no ratio changes (Sovinec et al., 2004)."""
    ratio = float(random.choice([1e2, 1e3, 1e4, 1e5, 1e6]))
    width, height = random.uniform(1, 1.5), random.uniform(0.04, 0.08)
    cells, a = int(random.integers(20, 33)), math.pi / width
    known = Known(
        box([width, 1, height], [cells, cells, 1])
        + f"""[[material]]
source = "{a * a + math.pi**2}*sin({a}*x)*sin(pi*y)"
[material.diffusion]
along = ["pi*sin({a}*x)*cos(pi*y)", "-{a}*cos({a}*x)*sin(pi*y)", 0]
parallel = {ratio}
perpendicular = 1
[[boundary]]
on = ["xmin", "xmax", "ymin", "ymax"]
value = 0
""",
        {"outflow.xmin": 2 * a * height / math.pi},
    )
    for at in random.uniform(0.2, 0.8, (2, 3)) * [width, 1, height]:
        known.probe(at, math.sin(a * at[0]) * math.sin(math.pi * at[1]))
    return known


def spot(random: Random) -> Known:
    """A narrow Gaussian hill inside a cube."""
    centre, sharpness = random.uniform(0.4, 0.6, 3), random.uniform(30, 150)
    k = np.array([1, log_uniform(random, 0.1, 10), log_uniform(random, 0.01, 100)])
    squares = [f"({name} - {c})^2" for name, c in zip("xyz", centre, strict=True)]
    hill = f"exp(-{sharpness}*({' + '.join(squares)}))"
    bend = " + ".join(f"{d}*(2 - {4 * sharpness}*{s})" for d, s in zip(k, squares, strict=True))
    known = Known(
        box([1, 1, 1], [10, 10, 10])
        + f"""[[material]]
diffusion = {k.tolist()}
source = "{sharpness}*({bend})*{hill}"
[[boundary]]
on = "all"
value = "{hill}"
"""
    )
    for offset in random.normal(size=(2, 3)) * 0.4 / math.sqrt(sharpness):
        known.probe(centre + offset, math.exp(-sharpness * offset @ offset))
    return known


FAMILIES: list[Family] = [
    *(well, electrodes, crack, checkerboard, interface, oblique, closed_lines, spot)
]
