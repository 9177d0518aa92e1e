#pragma once

#include <memory>
#include <optional>
#include <span>

#include "adapt/options.hpp"
#include "discrete/barriers.hpp"
#include "estimate/estimator.hpp"
#include "mesh/share.hpp"

namespace anisotet {

/// Where the loop stands: a mesh, the metric that made it, and the solution on it.
class Stage {
 public:
  /// Only a `changeable` mesh has a remesher.
  Stage(Mesh mesh, const Problem& problem, const AdaptOptions& options, bool changeable);

  /// The whole mesh, which the metric goes with.
  const Mesh& mesh() const { return remesher_ ? remesher_->mesh() : fixed_; }
  /// The mesh cut at the barriers, which the solution goes with.
  const Mesh& solved_mesh() const { return cut_ ? cut_->mesh : mesh(); }
  /// The vertex of the whole mesh that one of the cut mesh is a side of.
  Index whole_vertex(Index v) const { return cut_ ? cut_->original[v] : v; }
  Remesher::Outline outline() const {
    return remesher_ ? remesher_->outline() : Remesher::Outline{};
  }

  /// Lets `change` work on the mesh, and cuts the result at the barriers.
  void change_mesh(const std::function<void(Remesher&)>& change);
  /// `guess` is given on solved_mesh(). Without one, a solve on the same mesh goes on from the
  /// last.
  void solve(std::span<const double> guess, bool enforce);
  /// The errors of the solution. The richer solve behind them is made once for each mesh.
  ErrorEstimate estimate();
  /// Only after `estimate` on the present mesh.
  const Estimator& estimator() const { return *estimator_; }

  /// A copy of a changeable stage, to come back to.
  struct Saved {
    std::optional<Remesher> remesher;
    MetricField metric;
    std::vector<double> u;
  };
  Saved save() const { return {remesher_, metric, solution.u}; }
  /// With the plain solution.
  void restore(Saved saved);

  /// Ends the stage. Without barriers, `original` is empty.
  CutMesh take_solved_mesh();

  const Problem& problem;
  const AdaptOptions& options;
  MetricField metric;  ///< Empty on the starting mesh.
  bool has_metric() const { return team_of(mesh()).any(!metric.at_vertex.empty()); }
  Solution solution;

 private:
  void drop_equations();

  Mesh fixed_;
  std::optional<Remesher> remesher_;
  std::optional<CutMesh> cut_;
  std::unique_ptr<DiffusionSolver> solver_;
  std::unique_ptr<Estimator> estimator_;
};

}  // namespace anisotet
