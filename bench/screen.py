"""The flow into a well's screen of finite length, from an axisymmetric solution of its own."""

import math

import numpy as np

from known import Floats

FAR = 1e6  # In lengths of the screen.


def graded(start: float, reach: float, count: int) -> Floats:
    """Points that crowd towards the start, since the flow is singular at the screen's rim."""
    return np.asarray(start + np.sinh(np.linspace(0, 1, count + 1) ** 3 * np.arcsinh(reach)))


def conductance_on_grid(half_length: float, count: int) -> float:
    """By finite volumes, for a unit radius, with the rows eliminated one after the other."""
    far = FAR * half_length
    r = np.concatenate([graded(1, -1, count // 2)[:0:-1], graded(1, far, 2 * count)]).clip(0)
    z = np.concatenate(
        [graded(half_length, -half_length, count)[:0:-1], graded(half_length, far, 2 * count)]
    )
    in_rock = ~np.outer(z[1:] <= half_length, r[1:] <= 1)
    middles, heights = (r[1:] + r[:-1]) / 2, np.diff(z)[:, None]
    outwards = np.pad(in_rock * heights / 2 * middles / np.diff(r), [(1, 1), (0, 0)])
    outwards = outwards[1:] + outwards[:-1]
    upwards = np.zeros((len(z), len(r)))
    upwards[:-1, :-1] += in_rock / heights * (middles**2 - r[:-1] ** 2) / 2
    upwards[:-1, 1:] += in_rock / heights * (r[1:] ** 2 - middles**2) / 2

    # The matrix's last row and column are those of the screen, on which u is one.
    front = np.zeros((len(r) + 1, len(r) + 1))
    for row in range(len(z) - 1):
        links = np.diff(np.eye(len(r)), axis=0)
        front[:-1, :-1] += links.T @ (outwards[row][:, None] * links) + np.diag(upwards[row])
        across = np.diag(np.append(upwards[row], 0))
        whole = np.block([[front, -across], [-across, across]])
        held = np.flatnonzero((r <= 1) & (z[row] <= half_length))
        for node in [*held, len(r)]:
            whole[-1] += whole[node]
            whole[:, -1] += whole[:, node]
        free = np.setdiff1d(np.flatnonzero(np.diag(front)[: len(r) - 1] > 0), held)
        coupling = whole[free, len(r) + 1 :]
        inner = np.linalg.solve(whole[np.ix_(free, free)], coupling)
        front = whole[len(r) + 1 :, len(r) + 1 :] - coupling.T @ inner
    return float(4 * math.pi * front[-1, -1])


def screen_conductance(length: float, radius: float) -> float:
    """The rate for a unit of drawdown and of D, in endless rock. Its ends are open too."""
    coarse, fine = (conductance_on_grid(length / radius / 2, count) for count in (24, 48))
    return radius * (4 * fine - coarse) / 3


def far_field(start: Floats, end: Floats, scales: Floats) -> str:
    """As a formula: that of a unit source along a line, in coordinates that are scaled."""
    length = np.linalg.norm((end - start) * scales)
    sum_of_ways = " + ".join(
        "sqrt({})".format(
            " + ".join(f"({s}*({x} - {c}))^2" for x, c, s in zip("xyz", p, scales, strict=True))
        )
        for p in (start, end)
    )
    return f"log(({sum_of_ways} + {length})/({sum_of_ways} - {length}))/{4 * math.pi * length}"
