#include "space/locate.hpp"

#include <algorithm>

#include "space/element_map.hpp"

namespace anisotet {
namespace {

constexpr int kMostInversionSteps = 8;
constexpr std::size_t kMostElementsTried = 16;
/// In barycentric coordinates. Further outside, an element's polynomial means nothing.
constexpr double kFarthestOutside = 0.25, kOnTheFace = 1e-7;

std::array<double, 4> no_less_than(double least, std::array<double, 4> at) {
  double sum = 0;
  for (double& weight : at) sum += (weight = std::max(weight, least)) - least;
  for (double& weight : at) weight = least + (weight - least) * (1 - 4 * least) / sum;
  return at;
}

/// By Newton's method.
std::array<double, 4> coordinates_in(const ElementMap<4>& map, const Vec3& p) {
  std::array<double, 4> at = barycentric(map.corners, p);
  for (int step = 0; map.is_curved() && step < kMostInversionSteps; ++step) {
    const std::array<double, 4> before = no_less_than(step == 0 ? 0 : -kFarthestOutside, at);
    const std::array<Vec3, 4> tangent = map.tangent(before);
    if (!(volume(tangent) > 0)) break;
    at = barycentric(tangent, p);
    if (std::ranges::equal(at, before,
                           [](double a, double b) { return std::abs(a - b) < kOnTheFace; }))
      break;
  }
  return at;
}

}  // namespace

Location locate_in(const Mesh& mesh, const Locator& locator, const Vec3& p, Index hint,
                   std::optional<int> region) {
  Location best = locator.locate(p, hint, region);
  if (!has_curved_elements(mesh) || best.tet == kNone) return best;
  // The straight element is a near miss at worst. Each try is across the face that is most passed.
  std::vector<std::pair<double, Index>> waiting{{0, best.tet}};
  std::vector<Index> tried;
  best.distance = kInfinity;
  while (!waiting.empty() && tried.size() < kMostElementsTried) {
    const auto next = std::ranges::min_element(waiting);
    const Index t = next->second;
    waiting.erase(next);
    if (std::ranges::count(tried, t) > 0) continue;
    tried.push_back(t);
    const ElementMap<4> map(mesh, t);
    const std::array<double, 4> at = coordinates_in(map, p), inside = no_less_than(0, at);
    if (std::ranges::min(at) > -kOnTheFace) return {t, inside, 0};
    if (const double distance = norm(map.place(inside) - p); distance < best.distance)
      best = {t, inside, distance};
    for (int k = 0; k < 4; ++k) {
      const Index across = locator.neighbours()[t][k];
      if (at[k] < 0 && across != kNone && (!region || mesh.regions[across] == *region))
        waiting.emplace_back(at[k] - double(tried.size()), across);
    }
  }
  return best;
}

}  // namespace anisotet
