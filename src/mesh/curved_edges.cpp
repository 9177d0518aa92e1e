#include "mesh/curved_edges.hpp"

#include <algorithm>
#include <tuple>

namespace anisotet {
namespace {

template <class Marked>
bool has_earlier_centre(const Marked& a, const Marked& b) {
  return std::tie(a.centre.x, a.centre.y, a.centre.z) <
         std::tie(b.centre.x, b.centre.y, b.centre.z);
}

}  // namespace

void sort_curved_edges(std::vector<CurvedEdge>& edges) {
  std::erase_if(
      edges, [](const CurvedEdge& edge) { return !std::isfinite(norm(edge.node - edge.centre)); });
  std::stable_sort(edges.begin(), edges.end(), has_earlier_centre<CurvedEdge>);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

Vec3 bulge_between(const std::vector<CurvedEdge>& sorted, const Vec3& a, const Vec3& b) {
  const CurvedEdge key{0.5 * (a + b), {}};
  const auto found =
      std::lower_bound(sorted.begin(), sorted.end(), key, has_earlier_centre<CurvedEdge>);
  return found != sorted.end() && found->centre == key.centre ? found->node - key.centre : Vec3{};
}

void sort_edges_on_curves(std::vector<EdgeOnCurve>& edges) {
  std::stable_sort(edges.begin(), edges.end(), has_earlier_centre<EdgeOnCurve>);
}

int curve_between(const std::vector<EdgeOnCurve>& sorted, const Vec3& a, const Vec3& b) {
  const EdgeOnCurve key{0.5 * (a + b), 0};
  const auto found =
      std::lower_bound(sorted.begin(), sorted.end(), key, has_earlier_centre<EdgeOnCurve>);
  return found != sorted.end() && found->centre == key.centre ? found->curve : 0;
}

}  // namespace anisotet
