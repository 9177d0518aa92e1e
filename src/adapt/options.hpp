#pragma once

#include <functional>
#include <optional>

#include "adapt/figures.hpp"
#include "anisotet/remesh.hpp"
#include "fem/solve.hpp"
#include "remesh/remesher.hpp"

namespace anisotet {

enum class MetricKind { none, identity, adap, dmp, dmp_adap };

enum class BoundsMode {
  report,   ///< Say whether the solution keeps its bounds.
  repair,   ///< Change the mesh until the plain Galerkin solution does.
  enforce,  ///< Minimise the energy under the bounds.
};

/// Whether the metric is a multiple of the inverse of D.
inline bool follows_diffusion(MetricKind kind) {
  return kind == MetricKind::dmp || kind == MetricKind::dmp_adap;
}

/// Whether the metric is made from the solution's Hessian.
inline bool follows_solution(MetricKind kind) {
  return kind == MetricKind::adap || kind == MetricKind::dmp_adap;
}

struct AdaptOptions {
  MetricKind metric = MetricKind::dmp_adap;
  std::size_t elements = 0;  ///< Zero: as many as the starting mesh has.
  int iterations = 5;        ///< The most remeshings; zero solves on the starting mesh.
  /// By default `repair` for the metrics that follow D, and `report` for the others.
  std::optional<BoundsMode> bounds;
  std::optional<double> lower, upper;  ///< The user's own bounds.
  /// Between 0 and 1: roughly the share of the elements that the solution places. The paper's is
  /// a half; more pays where wells or corners hold most of the error.
  std::optional<double> concentration;
  SizeLimits limits;
  SurfaceOptions surfaces;
  Preconditioner preconditioner = Preconditioner::automatic;
  /// Told of each round as it ends, on the calling thread.
  std::function<void(const Figures&)> on_round;
  Progress progress;
};

}  // namespace anisotet
