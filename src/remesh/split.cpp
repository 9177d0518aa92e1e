#include <algorithm>
#include <optional>

#include "remesh/edges.hpp"
#include "remesh/on_surface.hpp"
#include "remesh/operators.hpp"

namespace anisotet::remeshing {
namespace {

/// While refining, an edge below this length waits unless the elements around it are this many
/// times too large.
constexpr double kSparedLength = 1.9, kOversize = 1.3;

bool crowds_the_ring(Part& part, Index a, Index b, Index middle, double shortest) {
  part.seen.clear(part.nodes.size());
  part.seen.insert(a);
  part.seen.insert(b);
  for (const Index t : part.cavity.tets.removed) {
    for (const Index v : part.tets[t].v) {
      if (!part.seen.insert(v) || part.length(middle, v, part.tets[t].label) >= shortest) continue;
      // The far side of a thin plate is near wherever the new vertex goes.
      const bool across_plate =
          part.nodes[middle].kind != Kind::volume && part.nodes[middle].metric.next == kNone &&
          part.nodes[v].kind != Kind::volume && part.triangles.find(a, b, v) == kNone;
      if (!across_plate) return true;
    }
  }
  return false;
}

/// Halving the longest edge of every element around it leads to better ones in the end, even
/// where the first halves are worse.
bool is_longest_in_shell(const Part& part, Index a, Index b) {
  for (const Index t : part.tets.at(a)) {
    const Cell<4>& tet = part.tets[t];
    if (!tet.has(b)) continue;
    const double own = part.length(a, b, tet.label);
    for (const auto& [i, j] : kTetEdges) {
      if (part.length(tet.v[i], tet.v[j], tet.label) > 1.1 * own) return false;
    }
  }
  return true;
}

/// The two sides of an interface may disagree on which edge is the longest, and wait for each
/// other.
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
  const Support support = support_of(part, a, b);
  Cavity& cavity = part.cavity;
  cavity.clear();
  const Index middle = part.nodes.size();
  cavity.tets.split(part.tets, a, b, middle);
  if (support.frozen() || cavity.tets.removed.empty()) return kNone;

  const Vec3 point = point_on_edge(part, a, b, share, support);
  part.propose(part.node_at(point, part.nodes[a], cavity.tets.removed));
  part.nodes[middle].kind = support.kind;
  if (crowds_the_ring(part, a, b, middle, limits.shortest) ||
      !limits.allow(part.score_removed(), part.score_added())) {
    part.withdraw();
    return kNone;
  }
  if (support.feature) {
    cavity.triangles.split(part.triangles, a, b, middle);
    cavity.segments.split(part.segments, a, b, middle);
  }
  part.apply_cavity();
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

std::size_t split_edges(Part& part, double least_volume) {
  const Limits fine{.shortest = 0.62, .distortion = 6, .worsening = 1.5};
  const Limits coarse{.shortest = 0.5, .distortion = 30};
  const Limits longest_first{.shortest = 0.25, .distortion = 30, .worsening = 4};
  const Limits deadlocked{.shortest = 0, .distortion = 100, .worsening = 4};
  std::size_t splits = 0;
  for (const auto& [length, a, b] : take_long_edges(part)) {
    if (length < kSparedLength && least_volume > 0 &&
        mean_volume_around(part, a, b) < least_volume) {
      part.nodes[a].pending |= kSplit;
      continue;
    }
    // An edge of about three units is cut into one and two, not into two of one and a half.
    const double share = length > 2.6 && length < 3.4 ? 0.36 : 0.5;
    bool done = split_edge(part, a, b, length > 2 ? coarse : fine, share) != kNone;
    if (!done && length > 2 && is_longest_in_shell(part, a, b)) {
      done = split_edge(part, a, b, longest_first) != kNone;
    }
    if (!done && length > 2 && joins_regions(part, a, b)) {
      done = split_edge(part, a, b, deadlocked) != kNone;
    }
    splits += done;
  }
  return splits;
}

}  // namespace

std::size_t split_long_edges(Part& part) { return split_edges(part, 0); }
std::size_t refine_edges(Part& part) { return split_edges(part, kOversize); }

}  // namespace anisotet::remeshing
