"""Seeded nonlinear and advective problems with manufactured solutions and rotated tensors.

Each lies in the unit cube, and has the exact values on its boundary unless it says otherwise.
"""

import math
from dataclasses import dataclass

import numpy as np

from known import Floats, Known, Random, box, direction, log_uniform


def linear(vector: Floats) -> str:
    return f"({vector[0]}*x + {vector[1]}*y + {vector[2]}*z)"


@dataclass
class Rotated:
    """A tensor that is `ratio` times as large along a direction as across it."""

    along: Floats
    ratio: float

    @property
    def matrix(self) -> Floats:
        return np.asarray(np.eye(3) + (self.ratio - 1) * np.outer(self.along, self.along))

    def times(self, factor: str) -> str:
        along, parallel = self.along.tolist(), f"{self.ratio}*({factor})"
        keys = f'along = {along}, parallel = "{parallel}", perpendicular = "{factor}"'
        return f"[[material]]\ndiffusion = {{ {keys} }}\n"


def rotated(random: Random) -> Rotated:
    return Rotated(direction(random), log_uniform(random, 3, 100))


def in_cube(material: str, value: str, more: str = "") -> Known:
    boundary = f'[[boundary]]\non = "all"\nvalue = "{value}"\n'
    return Known(box([1, 1, 1], [4, 4, 4]) + material + boundary + more)


def inner_points(random: Random) -> Floats:
    return random.uniform(0.1, 0.9, (3, 3))


def point_source_of_power_law(random: Random) -> Known:
    """D is u to a power times a tensor. Its Kirchhoff transform falls off from a pole outside."""
    tensor, power = rotated(random), random.uniform(0.5, 3)
    pole = np.array([-random.uniform(0.15, 0.5), *random.uniform(0, 1, 2)])
    offset = f"({linear(tensor.along)} - {tensor.along @ pole})"
    square = " + ".join(f"({axis} - {at})^2" for axis, at in zip("xyz", pole, strict=True))
    distance = f"({square} - {1 - 1 / tensor.ratio}*{offset}^2)"
    known = in_cube(tensor.times(f"u^{power}"), f"{distance}^{-0.5 / (power + 1)}")
    for at in inner_points(random):
        squared = (at - pole) @ np.linalg.solve(tensor.matrix, at - pole)
        known.probe(at, float(squared ** (-0.5 / (power + 1))))
    return known


def exponential_conductor(random: Random) -> Known:
    """D grows as exp(growth u), and a source keeps a wave in u."""
    tensor, growth = rotated(random), random.uniform(1, 5)
    wave = random.uniform(2, 6) * direction(random)
    sine, cosine = f"sin{linear(wave)}", f"cos{linear(wave)}"
    exact = f"(1 + {sine}/2)"
    strength = wave @ tensor.matrix @ wave
    source = f"{strength}*exp({growth}*{exact})*({sine}/2 - {growth / 4}*{cosine}^2)"
    known = in_cube(tensor.times(f"exp({growth}*u)") + f'source = "{source}"\n', exact)
    for at in inner_points(random):
        known.probe(at, 1 + math.sin(wave @ at) / 2)
    return known


def second_order_reaction(random: Random) -> Known:
    """u falls as the inverse square of the distance from a plane outside."""
    tensor, way, gap = rotated(random), np.abs(direction(random)), log_uniform(random, 0.1, 0.5)
    reaction = f'reaction = "{6 * way @ tensor.matrix @ way}*u"\n'
    known = in_cube(tensor.times("1") + reaction, f"({linear(way)} + {gap})^-2")
    for at in inner_points(random):
        known.probe(at, float((way @ at + gap) ** -2))
    return known


def radiating_side(random: Random) -> Known:
    """The side at x = 1 radiates, and has the inflow that keeps a wave in u."""
    tensor, emissivity = rotated(random), random.uniform(0.3, 1)
    wave, conduction = random.uniform(2, 5) * direction(random), log_uniform(random, 1, 30)
    exact = f"(900 + 300*sin{linear(wave)})"
    source = f"{300 * conduction * wave @ tensor.matrix @ wave}*sin{linear(wave)}"
    slope = 300 * conduction * (tensor.matrix @ wave)[0]
    inflow = f"{slope}*cos{linear(wave)} + {emissivity * 5.670374419e-8}*({exact}^4 - 300^4)"
    side = f"""[[boundary]]
on = "xmax"
inflow = "{inflow}"
radiation = {{ emissivity = {emissivity}, ambient = 300 }}
"""
    known = in_cube(tensor.times(str(conduction)) + f'source = "{source}"\n', exact, side)
    for at in (*inner_points(random)[:2], np.array([1, *random.uniform(0.2, 0.8, 2)])):
        known.probe(at, 900 + 300 * math.sin(wave @ at))
    return known


def layer_at_an_outlet(random: Random) -> Known:
    """A slanted flow ends in a layer at x = 1, with a Peclet number of 10 to 10,000."""
    tensor, peclet = rotated(random), log_uniform(random, 10, 1e4)
    velocity = np.array([1, *random.uniform(-0.5, 0.5, 2)])
    material = tensor.times(str(1 / peclet / tensor.matrix[0, 0]))
    known = in_cube(material + f"velocity = {velocity.tolist()}\n", f"1 + exp({peclet}*(x - 1))")
    depth = random.uniform(0.3, 2)
    known.probe(np.array([1 - depth / peclet, *random.uniform(0.2, 0.8, 2)]), 1 + math.exp(-depth))
    # What is carried through a side, since diffusion takes back what the layer adds.
    known.answers["outflow.xmax"] = 1
    return known


def swirl_in_a_conductor(random: Random) -> Known:
    """A vortex carries a wave through a D that grows with u."""
    tensor, size = rotated(random), log_uniform(random, 1e-4, 1e-2)
    wave = random.uniform(3, 7) * direction(random)
    velocity = ["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)", "0.5"]
    sine, cosine = f"sin{linear(wave)}", f"cos{linear(wave)}"
    exact = f"(2 + {sine})"
    carried = " + ".join(f"{k}*({b})" for k, b in zip(wave, velocity, strict=True))
    spread = f"{size * wave @ tensor.matrix @ wave}*({exact}*{sine} - {cosine}^2)"
    laws = f'velocity = {velocity}\nsource = "({carried})*{cosine} + {spread}"\n'
    known = in_cube(tensor.times(f"{size}*u") + laws, exact)
    for at in inner_points(random):
        known.probe(at, 2 + math.sin(wave @ at))
    return known


FAMILIES = [
    point_source_of_power_law,
    exponential_conductor,
    second_order_reaction,
    radiating_side,
    layer_at_an_outlet,
    swirl_in_a_conductor,
]
