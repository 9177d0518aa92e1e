#include "adapt/solved_mesh.hpp"

#include "core/memory.hpp"

namespace anisotet {

AdaptiveMesh& SolvedMesh::release() {
  estimator_.reset();
  solver_.reset();
  return mesh_;
}

void SolvedMesh::solve(std::span<const double> guess, bool enforce, bool is_draft) {
  notify(options.progress, "solve", 0);
  if (!solver_)
    solver_ = std::make_unique<DiffusionSolver>(mesh_.cut(), problem, solver_options(options));
  solution = solver_->solve(guess, enforce, is_draft);
}

ErrorEstimate SolvedMesh::estimate(Care care) {
  if (!estimator_) {
    release_freed_memory();
    estimator_ = std::make_unique<Estimator>(*solver_, options.goals, care);
  } else if (care == Care::full) {
    estimator_->take_full_care();
  }
  return estimator_->judge(solution);
}

void SolvedMesh::restore(Saved saved) {
  release() = std::move(saved.mesh);
  solve(saved.u, false);
}

}  // namespace anisotet
