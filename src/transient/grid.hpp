#pragma once

#include "adapt/error_metric.hpp"
#include "adapt/loop.hpp"
#include "mesh/cut_mesh.hpp"
#include "remesh/remesher.hpp"

namespace anisotet {

/// The memory that a step takes.
inline constexpr double kStepBytesPerElement = 6000;

/// One of the meshes of a run in time. It never changes.
class Grid {
 public:
  /// The starting mesh.
  Grid(Mesh start, const Problem& problem, const AdaptOptions& options);
  /// One of about this many elements, for the errors on an earlier one.
  Grid(const Grid& earlier, const ErrorSpread& spread, const AdaptOptions& options,
       std::size_t elements);

  const Mesh& whole() const { return remesher_ ? remesher_->mesh() : fixed_; }
  /// Cut at the barriers.
  const Mesh& mesh() const { return cut_ ? cut_->mesh : whole(); }

  enum class Fault { count, long_edges, leaking_barrier };
  using Warnings = std::map<Fault, std::string>;
  const Warnings& warnings() const { return warnings_; }

  /// With the figures of a solution on it, as one round.
  Adapted describe(const Problem& problem, Solution solution) const;

 private:
  void cut(const Problem& problem, const AdaptOptions& options);

  Mesh fixed_;
  std::optional<Remesher> remesher_;
  std::optional<CutMesh> cut_;
  MetricField metric_;
  Warnings warnings_;
};

}  // namespace anisotet
