#include "remesh/operators/unfold.hpp"

#include <algorithm>

#include "remesh/operators/split.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// Edges that are this near to one line or plane may be just in it once they are curved.
constexpr double kFoldedCosine = 0.6;

/// That which joins the neighbours of v along a true line, if there is one.
std::optional<Edge> edge_past(const Part& part, Index v) {
  const auto end_of = [&](Index s) { return part.segments[s].v[0] ^ part.segments[s].v[1] ^ v; };
  const auto way_to = [&](Index w) {
    return normalized(part.nodes[w].point - part.nodes[v].point);
  };
  for (const Index s : part.segments.at(v)) {
    if (!part.geometry.curves[part.segments[s].label].is_true()) continue;
    for (const Index other : part.segments.at(v)) {
      const Index a = end_of(s), b = end_of(other);
      if (dot(way_to(a), way_to(b)) < -kFoldedCosine && part.tets.find(v, a, b) != kNone)
        return Edge{a, b};
    }
  }
  return {};
}

/// An edge opposite v, of an element whose edges from v all lie along one true surface.
std::optional<Edge> edge_under(const Part& part, Index v) {
  const auto normal_of = [&](Index t) {
    return normalized(area_vector(part.nodes.points(part.triangles[t].v)));
  };
  for (const Index t : part.tets.at(v)) {
    Triangle others{};
    std::ranges::remove_copy(part.tets[t].v, others.begin(), v);
    if (std::ranges::any_of(others, [&](Index w) { return part.nodes[w].kind == Kind::volume; }))
      continue;
    const auto holds_all = [&](Index face) {
      return part.geometry.patches[part.triangles[face].label].is_true() &&
             std::ranges::all_of(others, [&](Index w) {
               return std::ranges::any_of(part.triangles.at(v), [&](Index own) {
                 return part.triangles[own].has(w) &&
                        std::abs(dot(normal_of(own), normal_of(face))) > kFoldedCosine;
               });
             });
    };
    if (std::ranges::none_of(part.triangles.at(v), holds_all)) continue;
    std::pair<std::pair<bool, double>, Edge> best{};
    for (int i = 0, j = 2; i < 3; j = i++) {
      const Index a = others[i], b = others[j];
      best = std::max(
          best,
          {{part.triangles.find(v, a, b) == kNone, part.length(a, b, part.tets[t].label)}, {a, b}});
    }
    return best.second;
  }
  return {};
}

}  // namespace

std::size_t unfold_elements(Part& part) {
  std::size_t splits = 0;
  for (Index v = 0, count = part.nodes.size(); v < count; ++v) {
    if (!part.is_open(v) || part.nodes[v].kind == Kind::volume) continue;
    for (const auto find : {edge_past, edge_under}) {
      std::optional<Edge> edge = find(part, v);
      if (edge && !part.is_open((*edge)[0])) std::ranges::reverse(*edge);
      if (edge && part.is_open((*edge)[0]))
        splits += split_edge(part, (*edge)[0], (*edge)[1], tuning::kForcedSplit) != kNone;
    }
  }
  return splits;
}

}  // namespace anisotet::remeshing
