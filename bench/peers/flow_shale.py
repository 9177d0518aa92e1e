"""Quarters of shale wells for OPM Flow, on grids that grow away from each fracture."""

import math
from dataclasses import dataclass

from peers.flow_deck import RADIUS, Deck, graded, growing_steps

APERTURE = 0.01


@dataclass(frozen=True)
class ShaleWell:
    stages: int
    spacing: float
    end_gap: float
    half_length: float
    width: float
    height: float
    permeability: float
    porosity: float
    conductivity: float
    pressure: float
    drawdown: float
    outputs: tuple[float, ...]
    first_cell: float
    grids: dict[str, tuple[float, float]]  # The growth of the cells, and that of the steps.
    water: tuple[float, float] | None = None
    modulus: float = 0

    @property
    def drawdown_share(self) -> float:
        """Flow's liquid is linear only for a small drawdown, so its rates are divided by this."""
        return 0.01 if self.water else 1

    def deck(self, grid: str) -> Deck:
        growth, growth_of_steps = self.grids[grid]
        first = self.first_cell * (growth - 1)
        half = graded((self.spacing - APERTURE) / 2, first, growth)
        end = graded(self.end_gap - APERTURE / 2, first, growth)
        dx, fractures = end[::-1], []
        for stage in range(self.stages):
            fractures.append(len(dx) + 1)
            dx += [APERTURE, *(half + half[::-1] if stage < self.stages - 1 else end)]
        inside = graded(self.half_length, 4 * first, growth)[::-1]
        dy = inside + graded(self.width - self.half_length, 4 * first, growth)
        converging = 2 / math.pi * math.log(self.height / (math.pi * RADIUS))
        factor = 0.001127 * self.conductivity / (converging + dy[0] / 2 / self.height)
        return Deck(
            (dx, dy, [self.height]),
            self.permeability,
            self.porosity,
            self.pressure,
            [(i, 1, 1, factor) for i in fractures],
            f"BHP 5* {self.pressure - self.drawdown * self.drawdown_share}",
            growing_steps(self.outputs, growth_of_steps),
            self.water,
            modulus=self.modulus,
            equals=[
                f"PERMY {self.conductivity / APERTURE} {i} {i} 1 {len(inside)} 1 1 /"
                for i in fractures
            ],
        )


WELLS = {
    "shale-well": ShaleWell(
        *(20, 250, 325, 350, 600, 75, 2e-4, 0.08, 100, 6000, 4500),
        outputs=(3, 10, 30, 100, 365, 1000, 3650),
        first_cell=1,
        grids={"coarse": (1.6, 1.06), "fine": (1.3, 1.02)},
        water=(2e-5, 0.5),
    ),
    "shale-gas": ShaleWell(
        *(15, 200, 400, 250, 500, 150, 1e-4, 0.045, 20, 3800, 2800),
        outputs=(30, 365, 1825, 3650),
        first_cell=2,
        grids={"coarse": (1.6, 1.06), "fine": (1.25, 1.015)},
    ),
}
