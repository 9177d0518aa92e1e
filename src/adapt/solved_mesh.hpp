#pragma once

#include <memory>
#include "adapt/adaptive_mesh.hpp"
#include "estimate/estimator.hpp"

namespace anisotet {

/// A mesh with the steady solution on it. The problem and the options must outlive it.
class SolvedMesh {
 public:
  SolvedMesh(AdaptiveMesh start, const Problem& posed, const AdaptOptions& given)
      : problem(posed), options(given), mesh_(std::move(start)) {}

  const AdaptiveMesh& mesh() const { return mesh_; }

  /// The mesh, to be changed or taken away. The equations on it are dropped, but not the solution.
  AdaptiveMesh& release();

  /// `guess` is given on the cut mesh. Without one, a solve on the same mesh goes on from the last.
  void solve(std::span<const double> guess, bool enforce, bool is_draft = false);

  /// The errors of the solution. The richer solve behind them is made once for each mesh.
  ErrorEstimate estimate(Care care);

  /// Only after `estimate` on the present mesh.
  const Estimator& estimator() const { return *estimator_; }
  bool has_estimator() const { return estimator_ != nullptr; }

  /// A copy to come back to.
  struct Saved {
    AdaptiveMesh mesh;
    std::vector<double> u;
  };
  Saved save() const { return {mesh_, solution.u}; }
  /// With the plain solution.
  void restore(Saved saved);

  const Problem& problem;
  const AdaptOptions& options;
  Solution solution;

 private:
  AdaptiveMesh mesh_;
  std::unique_ptr<DiffusionSolver> solver_;
  std::unique_ptr<Estimator> estimator_;
};

}  // namespace anisotet
