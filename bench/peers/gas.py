"""A gas of gravity 0.65 at 180 °F, for the peers. It shares no code with anisotet's.

Z is Dranchuk and Abou-Kassem's with Sutton's pseudo-critical values, and the viscosity is Lee,
Gonzalez and Eakin's. Pressures are in psia.
"""

import math

GRAVITY, RANKINE = 0.65, 180 + 459.67
A = (0.3265, -1.07, -0.5339, 0.01569, -0.05165, 0.5475, -0.7361, 0.1844, 0.1056, 0.6134, 0.721)


def z_factor(pressure: float) -> float:
    t = RANKINE / (169.2 + 349.5 * GRAVITY - 74 * GRAVITY**2)
    p = pressure / (756.8 - 131 * GRAVITY - 3.6 * GRAVITY**2)
    shared = A[6] / t + A[7] / t**2
    z = 1.0
    for _ in range(100):
        r = 0.27 * p / (z * t)
        better = (
            1
            + (A[0] + A[1] / t + A[2] / t**3 + A[3] / t**4 + A[4] / t**5) * r
            + (A[5] + shared) * r**2
            - A[8] * shared * r**5
            + A[9] * (1 + A[10] * r**2) * r**2 / t**3 * math.exp(-A[10] * r**2)
        )
        z += 0.4 * (better - z)
    return z


def volume_factor(pressure: float) -> float:
    """In barrels for each Mscf."""
    return 1000 / 5.614583 * z_factor(pressure) * 14.696 / pressure * RANKINE / 519.67


def viscosity(pressure: float) -> float:
    mass = 28.9647 * GRAVITY
    density = pressure * mass / (z_factor(pressure) * 10.7316 * RANKINE) / 62.428
    x = 3.5 + 986 / RANKINE + 0.01 * mass
    thin = 1e-4 * (9.4 + 0.02 * mass) * RANKINE**1.5 / (209 + 19 * mass + RANKINE)
    return float(thin * math.exp(x * density ** (2.4 - 0.2 * x)))
