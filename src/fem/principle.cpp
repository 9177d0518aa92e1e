#include "fem/principle.hpp"

#include <cmath>

#include "core/format.hpp"

namespace anisotet {
namespace {

/// Right angles give couplings of rounding size, with either sign.
constexpr double kCouplingNoise = 1e-10;

}  // namespace

ValueBounds principle_bounds(const System& system, std::span<const double> u) {
  double lowest = kInfinity, highest = -kInfinity;
  const auto note = [&](double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  };
  for (std::size_t v = 0; v < u.size(); ++v) {
    if (system.holder[v] && system.is_given(v)) note(u[v]);
  }
  for (const Exchange& exchange : system.exchanges) note(exchange.value);
  for (const auto& [number, well] : system.wells) {
    if (well.rate > 0) lowest = std::min(lowest, u[well.vertex]);
    if (well.rate < 0) highest = std::max(highest, u[well.vertex]);
  }

  ValueBounds bounds;
  const Signs &source = system.loads.source_signs, &inflow = system.loads.inflow_signs;
  if (source.negative) {
    bounds.why_no_lower = "the source is negative at " + describe(*source.negative);
  } else if (inflow.negative) {
    bounds.why_no_lower = "an outflow is given at " + describe(*inflow.negative);
  } else {
    bounds.lower = lowest;
  }
  if (source.positive) {
    bounds.why_no_upper = "the source is positive at " + describe(*source.positive);
  } else if (inflow.positive) {
    bounds.why_no_upper = "an inflow is given at " + describe(*inflow.positive);
  } else {
    bounds.upper = highest;
  }
  return bounds;
}

void count_positive_couplings(const System& system, Verdict& verdict,
                              std::vector<PositiveEdge>* list) {
  std::vector<double> scale = diagonal_of(system.matrix);
  for (std::size_t v = 0; v < scale.size(); ++v) {
    scale[v] = std::sqrt(std::abs(scale[v] - system.matrix.leak[v]));
  }
  const std::vector<Index>& unknown = system.unknowns.group;
  std::size_t edges = 0;
  for (Index v = 0; v < std::ssize(scale); ++v) {
    system.matrix.for_row(v, [&](Index j, double w) {
      // Nothing flows within one well, and no equation holds between two given values.
      if (j < v || unknown[j] == unknown[v]) return;
      ++edges;
      if (-w <= kCouplingNoise * scale[v] * scale[j]) return;
      ++verdict.positive_edges;
      if (list) list->push_back({{v, j}, -w / (scale[v] * scale[j])});
    });
  }
  if (edges > 0) verdict.positive_couplings = double(verdict.positive_edges) / double(edges);
}

}  // namespace anisotet
