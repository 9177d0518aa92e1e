#include "remesh/operators/split.hpp"

#include <algorithm>
#include <optional>

#include "remesh/operators/edges.hpp"
#include "remesh/surface/on_surface.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

bool crowds_the_ring(Part& part, Index a, Index b, Index middle, Kind kind, double shortest) {
  part.seen.clear(part.nodes.size());
  part.seen.insert(a);
  part.seen.insert(b);
  for (const Index t : part.cavity.tets.removed) {
    for (const Index v : part.tets[t].v) {
      if (!part.seen.insert(v) || part.length(middle, v, part.tets[t].label) >= shortest) continue;
      // The far side of a thin plate is near wherever the new vertex goes.
      const bool across_plate = kind != Kind::volume && part.nodes[middle].metric.next == kNone &&
                                part.nodes[v].kind != Kind::volume &&
                                part.triangles.find(a, b, v) == kNone;
      if (!across_plate) return true;
    }
  }
  return false;
}

bool is_on_outer_patch(const Part& part, Index a, Index b) {
  return std::ranges::any_of(part.triangles.at(a), [&](Index t) {
    return part.triangles[t].has(b) && part.geometry.patches[part.triangles[t].label].outer;
  });
}

bool is_longest_in_shell(const Part& part, Index a, Index b) {
  for (const Index t : part.tets.at(a)) {
    const Cell<4>& tet = part.tets[t];
    if (!tet.has(b)) continue;
    const double own = part.length(a, b, tet.label);
    for (const auto& [i, j] : kTetEdges) {
      if (part.length(tet.v[i], tet.v[j], tet.label) > tuning::kNearlyLongest * own) return false;
    }
  }
  return true;
}

bool joins_regions(const Part& part, Index a, Index b) {
  std::optional<int> label;
  for (const Index t : part.tets.at(a)) {
    const Cell<4>& tet = part.tets[t];
    if (!tet.has(b)) continue;
    if (label && *label != tet.label) return true;
    label = tet.label;
  }
  return false;
}

}  // namespace

Index split_edge(Part& part, Index a, Index b, const Limits& limits, double share) {
  if (!part.geometry.allowed.insert) return kNone;
  ++part.counts[Operator::split].tried;
  const Support support = support_of(part, a, b);
  Cavity& cavity = part.cavity;
  cavity.clear();
  const Index middle = part.nodes.size();
  cavity.tets.split(part.tets, a, b, middle);
  if (support.frozen() || cavity.tets.removed.empty()) return kNone;

  const auto fits_at = [&](const Vec3& point) {
    Node node = part.node_at(point, part.nodes[a], cavity.tets.removed);
    node.kind = support.kind;
    node.outer = support.feature && is_on_outer_patch(part, a, b);
    part.propose(node);
    if (!crowds_the_ring(part, a, b, middle, support.kind, limits.shortest) &&
        limits.allow(part.score_removed(), part.score_added())) {
      return true;
    }
    part.withdraw();
    return false;
  };
  // On the edge itself a vertex changes no surface, so a split is never blocked by the tolerance.
  const Vec3 on_edge = point_on_edge(part, a, b, share), projected = support.project(on_edge);
  const bool is_projected =
      projected != on_edge && surface_allows_split(part, a, b, projected) && fits_at(projected);
  if (!is_projected && !fits_at(on_edge)) return kNone;
  if (support.feature) {
    cavity.triangles.split(part.triangles, a, b, middle);
    cavity.segments.split(part.segments, a, b, middle);
  }
  part.apply_cavity();
  ++part.counts[Operator::split].done;
  return middle;
}

namespace {

/// Against that of the elements of a unit mesh.
double mean_volume_around(const Part& part, Index a, Index b) {
  double total = 0, count = 0;
  for (const Index t : part.tets.at(a)) {
    const Cell<4>& tet = part.tets[t];
    if (!tet.has(b)) continue;
    const double density =
        part.nodes.metric(a, tet.label).density * part.nodes.metric(b, tet.label).density;
    total += volume(part.nodes.points(tet.v)) * std::sqrt(density);
    ++count;
  }
  return elements_for_metric_volume(total / count);
}

std::size_t split_edges(Part& part, Pending work, double least_volume) {
  std::size_t splits = 0;
  for (const auto& [length, a, b] : take_edges(part, work)) {
    heed_stop();
    if (length < tuning::kSparedLength && least_volume > 0 &&
        mean_volume_around(part, a, b) < least_volume) {
      part.pending[a] |= kSplit;
      continue;
    }
    const bool is_three = length > tuning::kThreeUnitsFrom && length < tuning::kThreeUnitsTo;
    const bool is_coarse = length > tuning::kCoarseLength;
    bool done = split_edge(part, a, b, is_coarse ? tuning::kCoarseSplit : tuning::kFineSplit,
                           is_three ? tuning::kShareOfThree : 0.5) != kNone;
    if (!done && is_coarse && is_longest_in_shell(part, a, b)) {
      done = split_edge(part, a, b, tuning::kLongestFirst) != kNone;
    }
    if (!done && is_coarse && joins_regions(part, a, b)) {
      done = split_edge(part, a, b, tuning::kDeadlockedSplit) != kNone;
    }
    if (!done && length > tuning::kOverlongLength && is_longest_in_shell(part, a, b)) {
      done = split_edge(part, a, b, tuning::kForcedSplit) != kNone;
    }
    part.far_splits += done && length > tuning::kFarLength;
    splits += done;
  }
  return splits;
}

}  // namespace

std::size_t split_long_edges(Part& part) { return split_edges(part, kSplit, 0); }
std::size_t split_overlong_edges(Part& part) { return split_edges(part, kShorten, 0); }
std::size_t refine_edges(Part& part) { return split_edges(part, kSplit, tuning::kOversize); }

}  // namespace anisotet::remeshing
