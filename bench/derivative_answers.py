"""Cases whose results are known as functions of their constants."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import integrate, optimize, special

from exact_flows import (
    DARCY,
    HEIGHT,
    STORAGE,
    cooling_slab,
    reservoir,
    theis,
    vertical_well,
    well_drawdown,
)


@dataclass(frozen=True)
class Answer:
    case: dict[str, Any]
    exact: dict[str, Callable[..., float]]
    """By the path of each result at the end, a function of the constants."""

    def derivative(self, result: str, constant: str) -> float:
        at = self.case["constants"]
        step = 1e-4 * (abs(at[constant]) or 1)
        up, down = (self.exact[result](**at | {constant: at[constant] + s}) for s in (step, -step))
        return (up - down) / (2 * step)


def at(time: float) -> Any:
    return np.array([time], dtype=float)


def rod(length: object = 1, cells: int = 4) -> dict[str, Any]:
    return {"box": {"min": [0, 0, 0], "max": [length, 0.1, 0.1], "cells": [cells, 1, 1]}}


ENDS = [{"on": "xmin", "value": 1}, {"on": "xmax", "value": 0}]


def skin_and_storage(_: Path) -> Answer:
    return Answer(
        {
            "constants": {"k": 20, "skin": 0, "storage": 0.05},
            "reservoir": reservoir(2000),
            "well": [vertical_well(rate=100, skin="skin", wellbore_storage="storage")],
            "time": {"end": 0.05, "outputs": 1},
        },
        {"wells.W.pressure": lambda **own: -100 * well_drawdown(at(0.05), **own)[0]},
    )


def distance_to_a_side(_: Path) -> Answer:
    box = {"min": [-4000, -4000, 0], "max": ["distance", 4000, HEIGHT]}
    return Answer(
        {
            "constants": {"k": 20, "distance": 80},
            "reservoir": reservoir(box=box),
            "well": [vertical_well(rate=100)],
            "time": {"end": 10, "outputs": 1},
        },
        {"wells.W.pressure": lambda **own: -100 * well_drawdown(at(10), **own)[0]},
    )


def place_of_a_well(_: Path) -> Answer:
    return Answer(
        {
            "constants": {"k": 20, "place": 10, "rate": 100},
            "reservoir": reservoir(3000),
            "well": [vertical_well("place", rate="rate")],
            "probe": [{"name": "P", "at": [70, 0, 10]}],
            "time": {"end": 3, "outputs": 1},
        },
        {"probes.P": lambda k, place, rate: -rate * theis(at(3), 70 - place, k)[0]},
    )


def half_length(_: Path) -> Answer:
    """Muskat's steady flow to a fracture that conducts well, within a confocal ellipse."""
    axis = "sqrt((x^2 + y^2 + xf^2 + sqrt((x^2 + y^2 + xf^2)^2 - 4*xf^2*x^2))/2)"
    far = f"100 + 10*log({axis} + sqrt({axis}^2 - xf^2))"
    fracture = {"center": [0, 0, 10], "half_length": "xf", "height": HEIGHT, "strike": 0}
    box = {"min": [-200, 0, 0], "max": [200, 200, HEIGHT]}
    rate = math.pi * DARCY * HEIGHT * 10
    return Answer(
        {
            "constants": {"xf": 50},
            "reservoir": {"units": "metric", "box": box, "permeability": 1},
            "well": [vertical_well(rate=rate)],
            "fracture": [fracture | {"conductivity": 1e8}],
            "boundary": [{"on": ["xmin", "xmax", "ymax"], "pressure": far}],
        },
        {"wells.W.pressure": lambda xf: 10 * math.log(xf)},
    )


def gas_in_a_rod(folder: Path) -> Answer:
    """An ideal gas, whose rate goes as the difference of the squares of the pressures."""
    rows = "".join(f"{p},1,0.02\n" for p in (0.5, 100, 200, 500))
    (folder / "pvt.csv").write_text("Pressure (bar),Z,Viscosity (cP)\n" + rows)
    fluid = {"kind": "gas", "specific_gravity": 0.65, "temperature": 80}
    standard = 519.67 * 5 / 9 / 353.15 / (14.696 * 0.06894757293168)
    box = {"min": [0, 0, 0], "max": ["length", 10, 10]}
    return Answer(
        {
            "constants": {"k": 20, "length": 100, "outlet": 50},
            "reservoir": {"units": "metric", "box": box, "permeability": "k"},
            "fluid": fluid | {"table": str(folder / "pvt.csv")},
            "boundary": [{"on": "xmin", "pressure": 200}, {"on": "xmax", "pressure": "outlet"}],
        },
        {
            "outflow.xmax": lambda k, length, outlet: (
                DARCY * k / 0.02 * standard * 100 * (200**2 - outlet**2) / (2 * length)
            )
        },
    )


def gas_in_time(folder: Path) -> Answer:
    """Until the far side is felt, the flow is self-similar, and goes as the root of k times the
    porosity. The one factor comes from shooting."""
    steady = gas_in_a_rod(folder)

    def far_pressure(flux: float) -> float:
        def slopes(eta: float, y: Any) -> list[float]:
            return [y[1] / y[0], -eta / 2 * y[1] / y[0]]

        path = integrate.solve_ivp(slopes, (0, 400), [50, flux], rtol=1e-10, atol=1e-10)
        return float(path.y[0, -1] - 200)

    flux = optimize.brentq(far_pressure, 10, 1e4)
    standard = 519.67 * 5 / 9 / 353.15 / (14.696 * 0.06894757293168)
    rock = {"porosity": "porosity", "compressibility": 0, "initial_pressure": 200}
    box = {"min": [0, 0, 0], "max": [100, 10, 10]}
    return Answer(
        {
            "constants": {"k": 0.001, "porosity": 0.05},
            "reservoir": steady.case["reservoir"] | rock | {"box": box},
            "fluid": steady.case["fluid"],
            "boundary": [{"on": "xmin", "pressure": 50}],
            "time": {"end": 100, "outputs": 1},
        },
        {
            "outflow.xmin": lambda k, porosity: (
                100 * standard * flux * math.sqrt(DARCY * k / 0.02 * porosity / 100)
            )
        },
    )


def limit_that_switches(_: Path) -> Answer:
    """A closed square that conducts so well that it is a tank behind Dietz's resistance."""
    held = 200**2 * HEIGHT * STORAGE
    shape = 0.5 * math.log(4 * 200**2 / (math.exp(np.euler_gamma) * 30.8828 * 0.1**2))

    def rate_at_end(k: float, rate: float, limit: float) -> float:
        resistance = (shape + 200) / (2 * math.pi * DARCY * k * HEIGHT)
        switch = held * (250 - limit - rate * resistance) / rate
        return rate * math.exp(-(45 - switch) / (held * resistance))

    return Answer(
        {
            "constants": {"k": 500, "rate": 100, "limit": 50},
            "reservoir": reservoir(100),
            "well": [vertical_well(rate="rate", lowest_pressure="limit", skin=200)],
            "time": {"end": 45, "outputs": 1},
        },
        {"wells.W.rate": rate_at_end},
    )


def radiation(_: Path) -> Answer:
    def face(k: float, emissivity: float, length: float) -> float:
        def gain(u: float) -> float:
            return k * (1000 - u) / length - emissivity * 5.670374419e-8 * (u**4 - 300**4)

        return float(optimize.brentq(gain, 300, 1000))

    return Answer(
        {
            "constants": {"k": 55.6, "emissivity": 0.9, "length": 0.4},
            "mesh": rod("length"),
            "material": [{"diffusion": "k"}],
            "boundary": [
                {"on": "xmin", "value": 1000},
                {"on": "xmax", "radiation": {"emissivity": "emissivity", "ambient": 300}},
            ],
            "probe": [{"name": "P", "at": ["length", 0.05, 0.05]}],
            "adapt": {"tolerance": 0.01},
        },
        {"probes.P": face},
    )


def place_of_a_border(_: Path) -> Answer:
    return Answer(
        {
            "constants": {"k": 0.1, "border": 0.5},
            "mesh": rod(),
            "material": [{"diffusion": 1}, {"where": "x > border", "diffusion": "k"}],
            "boundary": ENDS,
            "adapt": {"tolerance": 0.01},
        },
        {"outflow.xmax": lambda k, border: 0.01 / (border + (1 - border) / k)},
    )


def radius_of_a_ball(_: Path) -> Answer:
    """A ball with a source, in a medium whose boundary has the exact values."""
    octant = {"box": {"min": [0, 0, 0], "max": [1, 1, 1], "cells": 5}}
    outside = "radius^3/(3*sqrt(x^2 + y^2 + z^2))"
    ball = {"where": "x^2 + y^2 + z^2 < radius^2", "diffusion": "k", "source": 1}
    return Answer(
        {
            "constants": {"k": 0.3, "radius": 0.5},
            "mesh": octant,
            "material": [{"diffusion": 1}, ball],
            "boundary": [{"on": ["xmax", "ymax", "zmax"], "value": outside}],
            "probe": [{"name": "P", "at": [0, 0, 0]}],
            "adapt": {"tolerance": 0.01},
        },
        {"probes.P": lambda k, radius: radius**2 * (1 / 3 + 1 / (6 * k))},
    )


def slab_that_cools(_: Path) -> Answer:
    robin = {"coefficient": "transfer", "value": 0}
    return Answer(
        {
            "constants": {"diffusion": 0.7, "transfer": 3},
            "mesh": rod(),
            "material": [{"diffusion": "diffusion"}],
            "boundary": [{"on": "xmax", "robin": robin}],
            "probe": [{"name": "P", "at": [0.25, 0.05, 0.05]}],
            "time": {"end": 0.5, "outputs": 1, "initial": 1},
        },
        {"probes.P": lambda **own: cooling_slab(at(0.5), 0.25, **own)[0]},
    )


def end_of_a_pulse(_: Path) -> Answer:
    def rise(age: float) -> float:
        return float(special.erfc(0.2 / (2 * math.sqrt(age))))

    return Answer(
        {
            "constants": {"stop": 0.02},
            "mesh": rod(2, 8),
            "material": [{"diffusion": 1}],
            "boundary": [{"on": "xmin", "value": "t < stop ? 1 : 0"}],
            "probe": [{"name": "P", "at": [0.2, 0.05, 0.05]}],
            "time": {"end": 0.05, "outputs": 1, "initial": 0},
        },
        {"probes.P": lambda stop: rise(0.05) - rise(0.05 - stop)},
    )


ANSWERS = {
    make.__name__: make
    for make in (
        *(skin_and_storage, distance_to_a_side, place_of_a_well, half_length, gas_in_a_rod),
        *(gas_in_time, limit_that_switches, radiation, place_of_a_border, radius_of_a_ball),
        *(slab_that_cools, end_of_a_pulse),
    )
}
