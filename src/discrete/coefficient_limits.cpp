#include "discrete/coefficient_limits.hpp"

#include "discrete/tuning.hpp"
#include "mesh/share.hpp"
#include "space/extremes.hpp"

namespace anisotet {

CoefficientLimits::CoefficientLimits(const System& system, const ValueBounds& bounds, double slack)
    : lower(system.unknowns().count, -kInfinity),
      upper(system.unknowns().count, kInfinity),
      system_(system),
      bounds_(bounds),
      slack_(slack) {
  for (std::size_t v = 0; v < system.mesh.points.size(); ++v) {
    if (system.is_given(v)) continue;
    lower[system.unknowns().group[v]] = bounds.lower.value_or(-kInfinity);
    upper[system.unknowns().group[v]] = bounds.upper.value_or(kInfinity);
  }
}

void CoefficientLimits::tighten_element(const LocalNodes& nodes, LocalValues inside, double bound,
                                        double sign, Finding& finding) {
  for (int i = 0; i < nodes.count; ++i) inside[i] = sign * (inside[i] - bound);
  const Basis& basis = basis_of(4, system_.space.order());
  // With this share of their depth for the unknowns that lie beyond the bound.
  const auto least_at = [&](double share, double share_at_vertices) {
    LocalValues raised = inside;
    for (int i = 0; i < nodes.count; ++i) {
      if (raised[i] < 0 && !system_.is_given(nodes[i]))
        raised[i] *= i < 4 ? share_at_vertices : share;
    }
    return extreme_of(basis, raised, 1, {share == 1 ? -slack_ : 0, true}).value;
  };
  const double excess = -least_at(1, 1);
  if (excess <= slack_) return;
  finding.excess = std::max(finding.excess, excess);
  finding.blames_given |= -least_at(0, 0) > slack_;

  double share = 0;
  if (calls_ < std::ssize(tuning::kDepthLeft)) {
    for (int halving = 1; halving <= tuning::kDepthHalvings; ++halving) {
      const double trial = share + std::ldexp(1.0, -halving);
      if (least_at(trial, 0) >= 0) share = trial;
    }
    share *= tuning::kDepthLeft[calls_];
  }
  for (int i = 4; i < nodes.count; ++i) {
    const Index unknown = system_.unknowns().group[nodes[i]];
    if (unknown == kNone) continue;
    const double limit = bound + sign * share * std::min(inside[i], 0.0);
    double& kept = (sign > 0 ? lower : upper)[unknown];
    if (sign * limit > sign * kept) kept = limit;
  }
}

CoefficientLimits::Finding CoefficientLimits::tighten(std::span<const double> u) {
  const MeshFunction function(system_.mesh, system_.space, u);
  const double low = bounds_.lower.value_or(-kInfinity), high = bounds_.upper.value_or(kInfinity);
  Finding finding;
  for (std::size_t t = 0; t < own_tets(system_.mesh); ++t) {
    const LocalNodes nodes = system_.space.of_tet(system_.mesh, t);
    const LocalValues c = function.coefficients(nodes);
    const auto [least, most] = std::ranges::minmax(std::span(c).first(nodes.count));
    if (least < low) tighten_element(nodes, c, low, 1, finding);
    if (most > high) tighten_element(nodes, c, high, -1, finding);
  }
  ++calls_;
  const Halo& halo = system_.unknowns().halo;
  halo.combine(lower, [](double& own, double other) { own = std::max(own, other); });
  halo.combine(upper, [](double& own, double other) { own = std::min(own, other); });
  return {halo.team().max(finding.excess), halo.team().any(finding.blames_given)};
}

}  // namespace anisotet
