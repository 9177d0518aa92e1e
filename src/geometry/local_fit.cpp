#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include "core/parallel.hpp"
#include "geometry/fit.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/welded.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {
namespace {

constexpr int kHighestFitDegree = 5;
/// A fit wants so many nodes for each of its terms.
constexpr double kNodesForTerm = 1.7;
/// Facets that have turned further than this cosine are no part of a height over the plane.
constexpr double kLeastFitCosine = 0.5;
/// Terms that the nodes leave open are drawn to zero with this weight.
constexpr double kRidge = 1e-5;

/// z = a polynomial in x and y, plus a multiple of z^2, with which it holds any circle exactly.
struct HeightFit {
  Vec3 origin;
  std::array<Vec3, 3> axes;  ///< Divided by the size of the facets there.
  int degree = 2;
  std::vector<double> coefficients{};
  double misfit = 0;

  Vec3 local(const Vec3& p) const {
    return {dot(axes[0], p - origin), dot(axes[1], p - origin), dot(axes[2], p - origin)};
  }

  /// Calls visit(value, gradient) for each term.
  template <class Visit>
  void for_each_term(const Vec3& p, const Visit& visit) const {
    std::array<double, kHighestFitDegree + 2> x{0, 1}, y{0, 1};
    for (int k = 1; k <= degree; ++k) x[k + 1] = x[k] * p.x, y[k + 1] = y[k] * p.y;
    for (int total = 1; total <= degree; ++total) {
      for (int i = 0, j = total; j >= 0; ++i, --j)
        visit(x[i + 1] * y[j + 1], Vec3{i * x[i] * y[j + 1], j * x[i + 1] * y[j], 0});
    }
    if (degree > 3) visit(p.z * p.z, Vec3{0, 0, 2 * p.z});
  }

  SheetLevel operator()(const Vec3& place) const {
    const Vec3 p = local(place);
    double value = p.z;
    Vec3 gradient{0, 0, 1};
    const double* coefficient = coefficients.data();
    for_each_term(p, [&](double term, const Vec3& slope) {
      value -= *coefficient * term;
      gradient -= *coefficient++ * slope;
    });
    return level_of(value, gradient.x * axes[0] + gradient.y * axes[1] + gradient.z * axes[2],
                    misfit);
  }

  void fit_to(const std::vector<Vec3>& nodes) {
    const auto terms_of = [](int highest) {
      return highest * (highest + 3) / 2 + (highest > 3 ? 1 : 0);
    };
    while (degree < kHighestFitDegree &&
           kNodesForTerm * terms_of(degree + 1) <= double(nodes.size()))
      ++degree;
    std::vector<double> rows, heights;
    for (const Vec3& node : nodes) {
      const Vec3 p = local(node);
      const double weight = std::pow(1 + 2 * dot(p, p), -3);
      for_each_term(p, [&](double term, const Vec3&) { rows.push_back(weight * term); });
      heights.push_back(weight * p.z);
    }
    for (int k = 0, terms = terms_of(degree); k < terms; ++k) {
      for (int j = 0; j < terms; ++j)
        rows.push_back(j != k ? 0 : k < terms_of(2) ? kRidge * kRidge : kRidge);
      heights.push_back(0);
    }
    coefficients = least_squares(rows, heights);
  }
};

class LocalFit {
 public:
  explicit LocalFit(std::span<const CurvedFacet> facets)
      : welded_(facets), fits_(welded_.points.size()) {
    std::vector<Facet> flat;
    for (const CurvedFacet& facet : facets) flat.push_back(facet.corners);
    facets_ = Facets(std::move(flat));
    const Rows fans = elements_at_vertices(welded_.triangles, fits_.size());
    parallel_for(
        fits_.size(), [&](std::size_t v) { fits_[v] = fit_at(Index(v), fans, facets); },
        kCostlyBlockSize / 8);
  }

  double misfit() const {
    return std::sqrt(
        parallel_sum(fits_.size(), [&](std::size_t v) { return std::pow(fits_[v].misfit, 2); }) /
        double(fits_.size()));
  }

  SheetLevel operator()(const Vec3& p) const {
    const auto [foot, facet] = facets_.nearest_with_facet(p);
    if (facet == kNone) return {0, Vec3{} / 0.0};
    const Triangle& triangle = welded_.triangles[facet];
    const Facet corners{welded_.points[triangle[0]], welded_.points[triangle[1]],
                        welded_.points[triangle[2]]};
    const Vec3 area = area_vector(corners);
    std::array<double, 3> shares{}, distances{};
    SheetLevel blend{0, {}};
    for (int k = 0; k < 3; ++k) {
      shares[k] = dot(area_vector({foot, corners[(k + 1) % 3], corners[(k + 2) % 3]}), area) /
                  dot(area, area);
      const SheetLevel own = fits_[triangle[k]](p);
      const double sign = dot(own.normal, area) < 0 ? -1 : 1;
      blend.distance += shares[k] * (distances[k] = sign * own.distance);
      blend.normal += shares[k] * sign * own.normal;
      blend.doubt += shares[k] * own.doubt;
    }
    for (int k = 0; k < 3; ++k) blend.doubt += shares[k] * std::abs(distances[k] - blend.distance);
    blend.normal = normalized(blend.normal);
    return blend;
  }

 private:
  /// The nodes of some facets, each once.
  std::vector<Vec3> nodes_of(const std::set<Index>& chosen,
                             std::span<const CurvedFacet> facets) const {
    std::set<Edge> seen;
    std::vector<Vec3> nodes;
    for (const Index f : chosen) {
      const Triangle& triangle = welded_.triangles[f];
      for (int k = 0; k < 3; ++k) {
        if (seen.insert({triangle[k], triangle[k]}).second) nodes.push_back(facets[f].corners[k]);
        if (seen.insert(side_of(triangle, k)).second) nodes.push_back(facets[f].mid_node(k));
      }
    }
    return nodes;
  }

  HeightFit fit_at(Index v, const Rows& fans, std::span<const CurvedFacet> facets) const {
    std::set<Index> near(fans[v].begin(), fans[v].end());
    const std::vector<Vec3> nearest = nodes_of(near, facets);
    Vec3 normal;
    double size = 0;
    for (const Index f : near) {
      const Vec3 own = normalized(area_vector(facets[f].corners));
      normal += dot(own, normal) < 0 ? -own : own;
      size += norm(facets[f].corners[1] - facets[f].corners[0]) / double(near.size());
    }
    normal = normalized(normal);
    // A corner of the rim has few facets around it.
    for (int ring = 0; ring == 0 || (ring < 4 && near.size() < 16); ++ring) {
      for (const Index f : std::set(near)) {
        for (const Index w : welded_.triangles[f]) {
          std::ranges::copy_if(fans[w], std::inserter(near, near.end()), [&](Index other) {
            return std::abs(dot(normalized(area_vector(facets[other].corners)), normal)) >
                   kLeastFitCosine;
          });
        }
      }
    }
    const Vec3 first =
        normalized(cross(normal, std::abs(normal.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}));
    HeightFit fit{welded_.points[v], {first / size, cross(normal, first) / size, normal / size}};
    fit.fit_to(nodes_of(near, facets));
    double squares = 0;
    for (const Vec3& node : nearest) squares += std::pow(fit(node).distance, 2);
    fit.misfit = std::sqrt(squares / double(nearest.size()));
    return fit;
  }

  Welded welded_;
  std::vector<HeightFit> fits_;
  Facets facets_;
};

}  // namespace

Fitted fit_locally(std::span<const CurvedFacet> facets) {
  const auto fit = std::make_shared<const LocalFit>(facets);
  return {[fit](const Vec3& p) { return (*fit)(p); }, false, fit->misfit()};
}

}  // namespace anisotet
