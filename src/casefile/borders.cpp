#include "casefile/borders.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "casefile/formula.hpp"
#include "formula/borders.hpp"
#include "formula/derivative.hpp"
#include "mesh/range_search.hpp"

namespace anisotet {
namespace {

/// A face stands for a piece that is within the first share of its own size, or the second of the
/// domain's. Later cuts leave tiny faces on the chords of earlier ones.
constexpr double kNearOwnSize = 0.3, kNearExtent = 0.01;

}  // namespace

Wire zeros_of(const Formula& formula) {
  const auto parts = std::make_shared<const std::array<Formula, 4>>(
      std::array{derivative(formula, Variable::x), derivative(formula, Variable::y),
                 derivative(formula, Variable::z), formula});
  const auto sheet = [parts](const Vec3& p) {
    const auto at = [&](int k) { return (*parts)[k]({p.x, p.y, p.z}); };
    return level_of(at(3), {at(0), at(1), at(2)});
  };
  return {sheet,
          ((*parts)[0].variables() | (*parts)[1].variables() | (*parts)[2].variables()) == 0};
}

bool Borders::cut(const Entry& where, const Scope& scope,
                  const std::function<bool(std::size_t)>& counts, Mesh& mesh,
                  const std::function<bool(const Coefficient<double>&)>& is_wanted) {
  if (!where.is(Entry::Kind::text)) return false;
  const std::size_t before = mesh.tets.size();
  const Formula whole = scope.formula_of(where);
  for (const Formula& border : border_formulas(whole)) {
    if ((border.variables() & kSpace) == 0 || border.has(Variable::t)) continue;
    Coefficient<double> function = as_coefficient(border, where, 1);
    if (is_wanted && !is_wanted(function)) continue;
    cut_along_function(mesh, function,
                       {counts, [&](const Bounds3& box) { return range_in(border, box); }});
    functions_.push_back(std::move(function));
  }
  std::ranges::transform(smooth_borders(whole), std::back_inserter(pieces_), zeros_of);
  return mesh.tets.size() > before;
}

template <std::size_t N>
Vec3 Borders::site_in(const std::array<Vec3, N>& corners) const {
  const Vec3 centre = centroid(corners);
  // The corner that is furthest from a border says on which side the element is, unless all are on
  // it.
  std::vector<double> sides;
  for (const Coefficient<double>& border : functions_) {
    double side = 1e-3 * border(centre);
    for (const Vec3& corner : corners) {
      const double own = border(corner + 1e-9 * (centre - corner));
      if (std::abs(own) > std::abs(side)) side = own;
    }
    sides.push_back(side);
  }
  const auto holds = [&](const Vec3& p) {
    return std::ranges::equal(
        functions_, sides,
        [&](const Coefficient<double>& border, double side) { return side * border(p) >= 0; });
  };
  if (holds(centre)) return centre;
  for (const double share : {0.7, 0.99, 1 - 1e-6}) {
    for (unsigned chosen = 1; chosen + 1 < 1U << N; ++chosen) {
      Vec3 way;
      for (std::size_t k = 0; k < N; ++k) way += double(chosen >> k & 1U) * (corners[k] - centre);
      if (const Vec3 point = centre + share / std::popcount(chosen) * way; holds(point))
        return point;
    }
  }
  return centre;
}

template Vec3 Borders::site_in(const std::array<Vec3, 3>&) const;
template Vec3 Borders::site_in(const std::array<Vec3, 4>&) const;

Index Borders::curved_piece_at(const std::array<Vec3, 3>& face, double extent) const {
  Index found = kNone;
  double least = std::max(kNearOwnSize * norm(box_of(face).size()), kNearExtent * extent);
  for (Index k = 0; k < std::ssize(pieces_); ++k) {
    double distance = 0;
    for (const Vec3& p : {face[0], face[1], face[2], centroid(face)})
      distance += std::abs(pieces_[k].sheet(p).distance) / 4;
    if (!(distance < least)) continue;
    found = k;
    // Two rules may have one border, and must not take turns.
    least = distance * (1 - 1e-6) - 1e-13 * extent;
  }
  return found == kNone || pieces_[found].is_flat ? kNone : found;
}

}  // namespace anisotet
