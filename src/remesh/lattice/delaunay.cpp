#include "remesh/lattice/delaunay.hpp"

#include <algorithm>

namespace anisotet::remeshing {
namespace {

constexpr Index kSurface = -2, kBeyondPart = -3;
constexpr int kLongestWalk = 200;
constexpr std::size_t kLargestCavity = 300;

/// The tetrahedron across face k, or what stands in the way.
Index across(const Part& part, Index t, int k) {
  auto [a, b, c] = face_of(part.tets[t].v, k);
  if (!part.is_open(a)) std::swap(a, part.is_open(b) ? b : c);
  if (!part.is_open(a)) return kBeyondPart;
  if (part.triangles.find(a, b, c) != kNone) return kSurface;
  for (const Index other : part.tets.at(a)) {
    if (part.tets[other].has(b) && part.tets[other].has(c) && other != t) return other;
  }
  return kSurface;
}

bool in_circumsphere(const std::array<Vec3, 4>& tet, const Vec3& point, const Sym3& metric) {
  const Vec3 a = tet[0] - point, b = tet[1] - point, c = tet[2] - point, d = tet[3] - point;
  const Vec3 ab = cross(a, b), cd = cross(c, d);
  return quadratic(metric, a) * dot(b, cd) - quadratic(metric, b) * dot(a, cd) +
             quadratic(metric, c) * dot(d, ab) - quadratic(metric, d) * dot(c, ab) >
         0;
}

/// An element on a face this near the point, in volume against the metric, would be a sliver.
constexpr double kLeastVolume = 1e-4;

bool sees(const Part& part, const Cell<4>& tet, Index apex) {
  return volume(part.nodes.points(tet.v)) * part.nodes[apex].metric.density > kLeastVolume;
}

bool fill_cavity(Part& part, Index apex, Index first) {
  Replacement<4>& cavity = part.cavity.tets;
  thread_local std::vector<Index> beyond;  // For each added element: what lies past its base.
  beyond.clear();
  cavity.removed = {first};
  const Node& node = part.nodes[apex];
  const auto is_taken = [&](Index t) {
    return std::ranges::find(cavity.removed, t) != cavity.removed.end();
  };
  for (std::size_t i = 0; i < cavity.removed.size(); ++i) {
    const Index t = cavity.removed[i];
    for (int k = 0; k < 4; ++k) {
      const Index other = across(part, t, k);
      if (other == kBeyondPart) return false;
      if (other != kSurface && is_taken(other)) continue;
      const Cell<4> cone = part.tets[t].with(part.tets[t].v[k], apex);
      const bool visible = sees(part, cone, apex);
      if (other == kSurface && !visible) return false;
      if (other != kSurface && (!visible || in_circumsphere(part.nodes.points(part.tets[other].v),
                                                            node.point, node.metric.tensor))) {
        cavity.removed.push_back(other);
        continue;
      }
      cavity.added.push_back(cone);
      beyond.push_back(other);
    }
    if (cavity.removed.size() > kLargestCavity) return false;
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < beyond.size(); ++i) {
    if (!is_taken(beyond[i])) cavity.added[kept++] = cavity.added[i];
  }
  cavity.added.resize(kept);
  return true;
}

/// Whether every curve edge of the cavity lies on its hull, and every vertex but the free ones
/// that `swallowed` receives.
bool keeps_features(Part& part, std::vector<Index>& swallowed) {
  const Replacement<4>& cavity = part.cavity.tets;
  part.seen.clear(part.nodes.size());
  for (const Cell<4>& tet : cavity.added) {
    for (const Index v : tet.v) part.seen.insert(v);
  }
  for (const Index t : cavity.removed) {
    for (const Index v : part.tets[t].v) {
      if (part.seen.insert(v)) {
        if (part.nodes[v].kind != Kind::volume || !part.is_open(v)) return false;
        swallowed.push_back(v);
      }
      for (const Index s : part.segments.at(v)) {
        const auto holds = [&](const Cell<4>& tet) {
          return tet.has(part.segments[s].v[0]) && tet.has(part.segments[s].v[1]);
        };
        if (holds(part.tets[t]) && std::ranges::none_of(cavity.added, holds)) return false;
      }
    }
  }
  return true;
}

}  // namespace

Index walk_to(const Part& part, const Vec3& point, Index start) {
  Index t = start;
  for (int step = 0; step < kLongestWalk && t >= 0; ++step) {
    const auto weights = barycentric(part.nodes.points(part.tets[t].v), point);
    const auto lowest = std::ranges::min_element(weights);
    if (*lowest >= -1e-9) return t;
    t = across(part, t, static_cast<int>(lowest - weights.begin()));
  }
  return kNone;
}

Index insert_point(Part& part, const Vec3& point, Index tet) {
  const Index apex = part.propose(part.node_at(point, part.nodes[part.tets[tet].v[0]], {&tet, 1}));
  part.nodes[apex].kind = Kind::volume;
  part.nodes[apex].outer = false;
  part.cavity.clear();
  std::vector<Index> swallowed;
  if (!fill_cavity(part, apex, tet) || !keeps_features(part, swallowed)) {
    part.withdraw();
    return kNone;
  }
  part.score_added();
  part.apply_cavity();
  // That happens where the mesh is not Delaunay. Their sites are sown again, which mends it.
  for (const Index v : swallowed) part.remove_node(v);
  if (!swallowed.empty()) part.pending[apex] |= kSow;
  return apex;
}

}  // namespace anisotet::remeshing
