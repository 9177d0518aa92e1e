#pragma once

#include <numbers>

#include "adapt/steady_stage.hpp"
#include "metric/samples.hpp"

/// The problems of Li and Huang's Examples 4.1 and 4.2.
namespace anisotet::samples {

inline constexpr double kQuarterPi = std::numbers::pi / 4;

/// One material, with u given on the six faces of a box.
inline Problem boxed_problem(const Sym3& diffusion, const Coefficient<double>& value) {
  Problem problem;
  problem.materials[1].diffusion.constant = diffusion;
  for (int tag = 1; tag <= 6; ++tag) problem.surfaces[tag] = given_value(value);
  return problem;
}

inline Problem bump() {
  const Sym3 d = rotated(-kQuarterPi, 5 * std::numbers::pi / 6, {100, 10, 1});
  const auto offset = [](const Vec3& p) { return Vec3{p.x - 0.5, p.y - 0.5, 0}; };
  const auto peak = [=](const Vec3& p) { return std::exp(1 - 100 * dot(offset(p), offset(p))); };
  const Coefficient<double> exact{[=](const Vec3& p) { return peak(p) + p.z * p.z; }};
  Problem problem = boxed_problem(d, exact);
  problem.materials[1].source = [=](const Vec3& p) {
    return peak(p) * (200 * (d.xx + d.yy) - 4e4 * quadratic(d, offset(p))) - 2 * d.zz;
  };
  problem.exact = exact;
  return problem;
}

inline Mesh cube_with_hole(int cells) {
  return box_mesh({.cells = {cells, cells, cells}, .holes = {{{0.4, 0.4, 0.4}, {0.6, 0.6, 0.6}}}});
}

inline Problem hole(const Sym3& diffusion) {
  Problem problem = boxed_problem(diffusion, {});
  problem.surfaces[7] = given_value(4);
  return problem;
}

inline Problem hole_3() { return hole(rotated(kQuarterPi, kQuarterPi, {1000, 1, 1})); }

inline AdaptOptions adapt_options(MetricKind metric, std::size_t elements,
                                  std::optional<BoundsMode> bounds = {}) {
  AdaptOptions options;
  options.metric = metric;
  options.elements = elements;
  options.bounds = bounds;
  return options;
}

}  // namespace anisotet::samples
