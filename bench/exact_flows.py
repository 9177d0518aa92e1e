"""Exact solutions for wells and slabs, in metres, bar, days, mD and cP."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]
Transform = Callable[[NDArray[np.complex128]], NDArray[np.complex128]]

DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5
RADIUS, HEIGHT, POROSITY, COMPRESSIBILITY = 0.1, 20, 0.2, 1.5e-4
STORAGE = POROSITY * COMPRESSIBILITY


def inverted(transform: Transform, times: Floats, terms: int = 24) -> Floats:
    """A function of time from its Laplace transform, on Talbot's contour."""
    angles = np.pi * np.arange(1, terms) / terms
    cot = 1 / np.tan(angles)
    nodes = np.r_[1, angles * (cot + 1j)]
    weights = np.r_[0.5, 1 + 1j * (angles + (angles * cot - 1) * cot)] * np.exp(0.4 * terms * nodes)
    values = transform(np.outer(0.4 * terms / times, nodes).astype(np.complex128))
    return np.asarray(0.4 / times * (values @ weights).real)


def well_drawdown(
    times: Floats, k: float, skin: float = 0, storage: float = 0, distance: float = math.inf
) -> Floats:
    """For a unit rate, with a sealed side at a distance."""

    def transform(s: NDArray[np.complex128]) -> NDArray[np.complex128]:
        decay = np.sqrt(s * STORAGE / (DARCY * k))
        own = RADIUS * decay
        image = special.kv(0, 2 * distance * decay) if distance < math.inf else 0
        shape = special.kve(0, own) / (own * special.kve(1, own)) + skin + image
        resistance = shape / (2 * np.pi * DARCY * k * HEIGHT)
        return np.asarray(resistance / (s * (1 + storage * s * resistance)))

    return inverted(transform, times)


def theis(times: Floats, distance: float, k: float, storage: float = STORAGE) -> Floats:
    """The drawdown at a distance, for a unit rate."""
    argument = distance**2 * storage / (4 * DARCY * k * times)
    return np.asarray(special.exp1(argument) / (4 * np.pi * DARCY * k * HEIGHT))


def cooling_slab(times: Floats, x: float, diffusion: float, transfer: float) -> Floats:
    """From u = 1. It is sealed at x = 0, and gives `transfer` times u away at x = 1."""

    def transform(s: NDArray[np.complex128]) -> NDArray[np.complex128]:
        decay = np.sqrt(s / diffusion)
        shape = np.exp(decay * (x - 1)) + np.exp(-decay * (x + 1))
        far = np.exp(-2 * decay)
        face = diffusion * decay * (1 - far) + transfer * (1 + far)
        return np.asarray((1 - transfer * shape / face) / s)

    return inverted(transform, times)


def reservoir(reach: float = 8000, **more: object) -> dict[str, object]:
    box = {"min": [-reach, -reach, 0], "max": [reach, reach, HEIGHT]}
    rock = {"permeability": "k", "porosity": POROSITY, "compressibility": COMPRESSIBILITY}
    return {"units": "metric", "box": box, "initial_pressure": 250} | rock | more


def vertical_well(x: object = 0, **more: object) -> dict[str, object]:
    return {"name": "W", "path": [[x, 0, HEIGHT], [x, 0, 0]], "radius": RADIUS} | more
