#include "remesh/bounds/couplings.hpp"

#include <algorithm>

#include "mesh/edge_weights.hpp"

namespace anisotet::remeshing {
namespace {

constexpr Index kCachedElements = 1 << 13;

std::vector<bool> has_tag_among(const std::vector<Feature>& features,
                                const std::vector<int>& tags) {
  std::vector<bool> found;
  found.reserve(features.size());
  for (const Feature& f : features) found.push_back(f.tag && std::ranges::count(tags, *f.tag) > 0);
  return found;
}

void add_weight(Row& row, Index vertex, double weight) {
  const auto known = std::ranges::find(row, vertex, &Weight::vertex);
  if (known == row.end()) {
    row.push_back({vertex, weight});
  } else {
    known->weight += weight;
  }
}

}  // namespace

Couplings::Couplings(const Part& part, const MeanBounds& bounds)
    : part_(part),
      bounds_(bounds),
      fixed_patch_(has_tag_among(part.geometry.patches, bounds.fixed_surfaces)),
      fixed_curve_(has_tag_among(part.geometry.curves, bounds.fixed_lines)),
      cache_(kCachedElements) {
  for (const Feature& patch : part.geometry.patches) {
    const bool conducts = patch.tag && bounds.conductances.contains(*patch.tag);
    patch_conductance_.push_back(conducts ? bounds.conductances.at(*patch.tag) : 0);
  }
}

bool Couplings::is_fixed(Index v) const {
  return part_.nodes[v].border ||
         std::ranges::any_of(part_.triangles.at(v),
                             [&](Index t) { return fixed_patch_[part_.triangles[t].label]; }) ||
         std::ranges::any_of(part_.segments.at(v),
                             [&](Index s) { return fixed_curve_[part_.segments[s].label]; });
}

const std::array<double, 6>& Couplings::weights_of(Index tet) {
  Cached& cached = cache_[tet % kCachedElements];
  const auto points = part_.nodes.points(part_.tets[tet].v);
  if (points == cached.points) return cached.weights;
  cached.points = points;
  cached.weights = edge_weights(points, bounds_.tensor(points, part_.tets[tet].label));
  return cached.weights;
}

void Couplings::find_row(Index v, Row& row) {
  constexpr std::array<std::array<int, 4>, 4> kEdgeBetween{
      {{0, 0, 1, 2}, {0, 0, 3, 4}, {1, 3, 0, 5}, {2, 4, 5, 0}}};
  row.clear();
  for (const Index t : part_.tets.at(v)) {
    const auto& weights = weights_of(t);
    const Cell<4>& tet = part_.tets[t];
    const int own = tet.place_of(v);
    for (const int k : kTetFaces[own]) add_weight(row, tet.v[k], weights[kEdgeBetween[own][k]]);
  }
  for (const Index t : part_.triangles.at(v)) {
    const Cell<3>& triangle = part_.triangles[t];
    if (patch_conductance_[triangle.label] == 0) continue;
    const int own = triangle.place_of(v);
    const auto p = part_.nodes.points(triangle.v);
    const double scale = patch_conductance_[triangle.label] / (4 * norm(area_vector(p)));
    for (const int k : {(own + 1) % 3, (own + 2) % 3}) {
      const Vec3& opposite = p[3 - own - k];
      add_weight(row, triangle.v[k], scale * dot(p[own] - opposite, p[k] - opposite));
    }
  }
}

}  // namespace anisotet::remeshing
