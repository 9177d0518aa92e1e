"""Small reservoirs, and what mathematics says of them."""

import math
import warnings

import numpy as np

import anisotet

# m3/day for mD, cP, m and bar.
DARCY = 9.869233e-16 / 1e-3 * 86400 * 1e5
# bar for each metre of water.
WEIGHT = 0.0980665
GAS = {"kind": "gas", "specific_gravity": 0.65, "temperature": 80}


def block(size=(200, 200, 10), **rock):
    box = {"min": [0, 0, 0], "max": list(size)}
    usual = {"permeability": 20, "porosity": 0.2, "compressibility": 1e-4, "initial_pressure": 200}
    return {"units": "metric", "box": box} | usual | rock


def vertical(x=100, y=100, name="W", **more):
    return {"name": name, "path": [[x, y, 10], [x, y, 0]], "radius": 0.1} | more


def solved(reservoir, wells=(), end=None, outputs=1, tolerance=None, **more):
    case = {"reservoir": reservoir, "well": list(wells)} | more
    if end:
        case["time"] = {"end": end, "outputs": outputs} | case.get("time", {})
    if tolerance:
        case["adapt"] = {"tolerance": tolerance}
    return anisotet.solve(case)


def sound(*arguments, **more):
    """A run that warns of nothing, meets its tolerance, balances and keeps its bounds."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        solution = solved(*arguments, **more)
    summary = solution.summary
    assert summary["accuracy"]["met"]
    assert summary["bounds"]["violation"] == 0
    history = solution.history if "time" in summary else summary
    assert np.abs(history["mass_balance"]).max() < 1e-9
    return solution


def ideal_gas(folder, viscosity=0.02):
    """Z is one and the viscosity constant, so the pseudo-pressure goes as the pressure squared."""
    rows = "".join(f"{p},1,{viscosity}\n" for p in (0.5, 100, 200, 500))
    (folder / "pvt.csv").write_text("Pressure (bar),Z,Viscosity (cP)\n" + rows)
    return GAS | {"table": str(folder / "pvt.csv")}


def expansion(pressure):
    """Of that gas, at 80 degrees Celsius."""
    return pressure / (14.696 * 0.06894757293168) * (519.67 * 5 / 9) / 353.15


def box_resistance(side=200, permeability=20, height=10):
    """Dietz's, from the mean pressure of a square to a well of radius 0.1 in its middle."""
    shape = 0.5 * math.log(4 * side**2 / (math.exp(np.euler_gamma) * 30.8828 * 0.1**2))
    return shape / (2 * math.pi * DARCY * permeability * height)


def stehfest(transform, time, terms=14):
    half = terms // 2
    factorial = math.factorial

    def weight(k):
        return (-1) ** (k + half) * sum(
            j**half
            * factorial(2 * j)
            / math.prod(map(factorial, (half - j, j, j - 1, k - j, 2 * j - k)))
            for j in range((k + 1) // 2, min(k, half) + 1)
        )

    step = math.log(2) / time
    return step * sum(weight(k) * transform(k * step) for k in range(1, terms + 1))


def bessel_k(order, x):
    s = np.linspace(0, math.acosh(1 + 60 / x), 4001)
    values = np.exp(-x * np.cosh(s)) * np.cosh(order * s)
    return (values.sum() - values[0] / 2) * s[1]
