"""Repeated calls of a remesher, each with the metric at the vertices of the last mesh."""

import hashlib
import shutil
from dataclasses import dataclass
from pathlib import Path

import medit
import metrics
from programs import Cost, Remesher, run


@dataclass(frozen=True)
class Outcome:
    mesh: metrics.Conformity
    cost: Cost
    digest: str

    @property
    def bytes_per_element(self) -> float:
        return self.cost.peak_bytes / self.mesh.elements


def call(remesher: Remesher, mesh: Path, tensors: medit.Floats) -> Cost:
    """Replaces the mesh with the remeshed one."""
    metric, out = mesh.with_name("metric.sol"), mesh.with_name("out.mesh")
    medit.write_metric(metric, tensors)
    cost = run(remesher(mesh, metric, out))
    out.replace(mesh)
    return cost


def adapt_repeatedly(
    remesher: Remesher, start: Path, metric: metrics.Metric, calls: int
) -> Outcome:
    path, cost = start.with_name("adapted.mesh"), Cost()
    shutil.copyfile(start, path)
    for _ in range(calls):
        cost += call(remesher, path, metric(medit.read_mesh(path).points))
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return Outcome(metrics.conformity(medit.read_mesh(path), metric), cost, digest)
