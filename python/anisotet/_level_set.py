"""What a level set cuts, and how the parts are numbered."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class LevelSet:
    """A cut along a level of a vertex field.

    A connected piece of one side with less than `smallest_island` of the volume joins the other,
    and so does a piece below the level that touches none of the surfaces in `anchors`, if any.
    `sides` maps a region to its numbers below and above; one with the same twice is not cut. By
    default a single region becomes 3 and 2, and the `tag` of the new surface is 10. With
    `surfaces_only`, the tagged triangles are cut in place of the regions.
    """

    field: str
    level: float = 0
    smallest_island: float = 0
    anchors: Sequence[int] = ()
    sides: Mapping[int, tuple[int, int]] = dataclasses.field(default_factory=dict)
    tag: int | None = None
    surfaces_only: bool = False


def options_of(level_set: LevelSet) -> dict[str, object]:
    """As the compiled module takes it."""
    sides = [(region, *numbers) for region, numbers in level_set.sides.items()]
    return {**vars(level_set), "sides": sides}


def with_numbers(level_set: LevelSet, tag: int, sides: list[tuple[int, int, int]]) -> LevelSet:
    numbers = {region: (below, above) for region, below, above in sides}
    return dataclasses.replace(level_set, tag=tag, sides=numbers)
