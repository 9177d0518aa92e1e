#pragma once

#include <functional>
#include <optional>

#include "adapt/figures.hpp"
#include "adapt/trail.hpp"
#include "anisotet/remesh.hpp"
#include "discrete/solve.hpp"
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

/// Whether the metric is made from the solution.
inline bool follows_solution(MetricKind kind) {
  return kind == MetricKind::adap || kind == MetricKind::dmp_adap;
}

struct AdaptOptions {
  MetricKind metric = MetricKind::dmp_adap;
  int order = 1;
  int later_order = 0;  ///< If above zero, that of all meshes after the starting one.

  bool raises_order = false;  ///< A run that chooses its count may choose a higher one too.
  std::size_t elements = 0;  ///< Zero: as the tolerance needs, or as many as the starting mesh has.
  std::optional<int> iterations;    ///< The most remeshings; zero solves on the starting mesh.
  std::optional<double> tolerance;  ///< The relative error that the goals may have.
  std::size_t most_elements = 2'000'000;  ///< For a count that the tolerance chooses.
  bool estimate = true;
  std::vector<Goal> goals;
  std::vector<Schedule> wells{};  ///< Of a steady case. Its problem need not have their limits.
  /// By default `repair` for the metrics that follow D, else `enforce` with a tolerance, and else
  /// `report`. Order 2 enforces in place of repairing.
  std::optional<BoundsMode> bounds;
  std::optional<double> lower, upper;  ///< The user's own bounds.
  /// Between 0 and 1: roughly the share of the elements that the solution places. The paper's is
  /// a half; more pays where wells or corners hold most of the error.
  std::optional<double> concentration;
  SizeLimits limits;
  SurfaceOptions surfaces;
  /// What the gaps are measured to. The elements follow it only if `surfaces` has it too.
  std::shared_ptr<const TrueSurface> true_surface{};
  Preconditioner preconditioner = Preconditioner::automatic;
  /// Told of each round as it ends, on the calling thread.
  std::function<void(const Figures&)> on_round;
  Progress progress;
  /// Told of each new mesh before it is solved on.
  std::function<void(const Mesh&)> on_mesh{};
  /// Of a run in time that takes no steps: about how many functions of the next order it holds.
  std::size_t shapes = 0;
  bool is_resumed = false;  ///< The starting mesh is one of those.
  /// The mesh comes from a grid, an image or a cell field, and keeps the faces of its cells.
  bool has_cells = false;
  bool is_too_large = false;  ///< It is kept as it is, since those faces leave no room.
  Trail* trail = nullptr;     ///< If given, the run leaves its own there.
};

inline bool remeshes(const AdaptOptions& options) {
  return options.metric != MetricKind::none && options.iterations != 0;
}

/// Whether the metric is made from the estimated error, in place of the paper's Hessian.
inline bool follows_error(const Problem& problem, const AdaptOptions& options) {
  return remeshes(options) && follows_solution(options.metric) &&
         (options.order > 1 || options.tolerance || problem.is_in_time);
}

inline bool chooses_count(const AdaptOptions& options) {
  return remeshes(options) && options.tolerance && options.elements == 0;
}

/// That which a run may come to.
inline int highest_order(const AdaptOptions& options) {
  const bool rises =
      options.raises_order && chooses_count(options) && options.metric == MetricKind::adap;
  return rises ? kHighestOrder - 1 : options.order;
}

/// Smoothing a law by this share of the range of u leaves most of the tolerance.
inline double least_smoothing(const AdaptOptions& options) {
  return options.tolerance ? std::max(*options.tolerance / 5, 1e-6) : kUsualSmoothing;
}

inline SolverOptions solver_options(const AdaptOptions& options) {
  SolverOptions solver;
  solver.order = options.order;
  solver.preconditioner = options.preconditioner;
  solver.lower = options.lower;
  solver.upper = options.upper;
  solver.enforces_nearly = chooses_count(options) && !options.lower && !options.upper;
  solver.progress = options.progress;
  solver.least_smoothing = least_smoothing(options);
  return solver;
}

}  // namespace anisotet
