#include <algorithm>
#include <cmath>

#include "geometry/fit.hpp"
#include "geometry/least_squares.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// The first so many terms make a plane, a sphere, a quadric and a cyclide.
constexpr std::array kTermsOfKinds{4, 5, 10, 14};
using CyclideTerms = std::array<double, 14>;
constexpr std::size_t kMostFittedNodes = 400;
/// The nodes may be this share of the extent from a fit, and from a plane the second.
constexpr double kMostMisfit = 1e-5, kMostMisfitOfPlane = 1e-7;
/// Any other surface of the kind must fit so many times worse.
constexpr double kLeastLead = 100;

CyclideTerms cyclide_terms(const Vec3& p) {
  const auto [x, y, z] = p;
  const double s = dot(p, p);
  return {1,     x,     y,     z,     s,     x * x - z * z, y * y - z * z,
          x * y, x * z, y * z, s * x, s * y, s * z,         s * s};
}

struct Cyclide {
  Vec3 centre;
  double scale;
  CyclideTerms c{};
  double doubt = 0;

  SheetLevel operator()(const Vec3& place) const {
    const Vec3 p = (place - centre) / scale, linear{c[1], c[2], c[3]}, cubic{c[10], c[11], c[12]};
    const Sym3 form{c[5], c[7] / 2, c[8] / 2, c[6], c[9] / 2, -c[5] - c[6]};
    const double s = dot(p, p), of_square = c[4] + dot(cubic, p) + c[13] * s;
    const double value = c[0] + dot(linear, p) + quadratic(form, p) + s * of_square;
    const Vec3 gradient = linear + 2 * (form * p) + 2 * (of_square + c[13] * s) * p + s * cubic;
    // The apex of a cone has no normal.
    if (dot(gradient, gradient) < 1e-14) return {0, Vec3{} / 0.0, doubt};
    return level_of(scale * value, gradient, doubt);
  }
};

/// Two surfaces that cross can hold all nodes too, but not what lies between them.
bool holds_centres(const Cyclide& cyclide, std::span<const CurvedFacet> facets) {
  return std::ranges::all_of(facets, [&](const CurvedFacet& facet) {
    const auto& [a, b, c] = facet.bulges;
    const Vec3 centre = centroid(facet.corners) + 4.0 / 9 * (a + b + c);
    return std::abs(cyclide(centre).distance) <=
           (norm(a) + norm(b) + norm(c)) / 4 + kMostMisfit * cyclide.scale;
  });
}

}  // namespace

std::optional<Fitted> fit_algebraic(std::span<const CurvedFacet> facets) {
  std::vector<Vec3> nodes;
  for (const CurvedFacet& facet : facets) {
    for (int k = 0; k < 3; ++k) nodes.insert(nodes.end(), {facet.corners[k], facet.mid_node(k)});
  }
  const Bounds3 box = box_around(nodes);
  const double extent = norm(box.size()), rounding = 1e-15 * norm(box.centre());
  // An odd stride takes corners and mid-edge nodes alike.
  const std::size_t stride = nodes.size() / kMostFittedNodes | 1U;
  std::optional<Fitted> best;
  bool is_sphere = false;
  for (const int terms : kTermsOfKinds) {
    // The square of a sphere is a cyclide that fits noisy nodes better, and has no normal.
    if (is_sphere && terms == kTermsOfKinds.back()) break;
    Cyclide cyclide{box.centre(), extent / 2};
    std::vector<double> rows;
    for (std::size_t i = 0; i < nodes.size(); i += stride) {
      const CyclideTerms all = cyclide_terms((nodes[i] - cyclide.centre) / cyclide.scale);
      rows.insert(rows.end(), all.begin(), all.begin() + terms);
    }
    const NullVector found = nearest_null_vector(rows, terms);
    if (!(found.lead > kLeastLead)) continue;
    std::ranges::copy(found.vector, cyclide.c.begin());
    double squares = 0;
    for (const Vec3& node : nodes) squares += std::pow(cyclide(node).distance, 2);
    const double misfit = std::sqrt(squares / double(nodes.size()));
    const bool is_plane = terms == kTermsOfKinds[0];
    if (!(misfit <= (is_plane ? kMostMisfitOfPlane : kMostMisfit) * extent + rounding) ||
        (best && misfit > best->misfit / 2) || !holds_centres(cyclide, facets))
      continue;
    cyclide.doubt = 2 * misfit;
    best = Fitted{cyclide, is_plane, misfit};
    is_sphere |= terms == kTermsOfKinds[1];
    if (is_plane) break;
  }
  return best;
}

}  // namespace anisotet
