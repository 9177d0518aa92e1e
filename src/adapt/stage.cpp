#include "adapt/stage.hpp"

#include "core/memory.hpp"

namespace anisotet {

Stage::Stage(Mesh start, const Problem& given_problem, const AdaptOptions& given_options,
             bool changeable)
    : problem(given_problem), options(given_options) {
  start.point_fields = {};
  start.cell_fields = {};
  if (changeable) {
    remesher_.emplace(std::move(start), options.surfaces);
  } else {
    fixed_ = std::move(start);
  }
  cut_ = cut_at_barriers(mesh(), problem);
}

void Stage::change_mesh(const std::function<void(Remesher&)>& change) {
  drop_equations();
  cut_.reset();
  if (remesher_) change(*remesher_);
  cut_ = cut_at_barriers(mesh(), problem);
}

void Stage::solve(std::span<const double> guess, bool enforce) {
  notify(options.progress, "solve", 0);
  if (!solver_) {
    solver_ = std::make_unique<DiffusionSolver>(solved_mesh(), problem, solver_options(options));
  }
  solution = solver_->solve(guess, enforce);
}

ErrorEstimate Stage::estimate() {
  if (!estimator_) {
    release_freed_memory();
    estimator_ = std::make_unique<Estimator>(*solver_, options.goals);
  }
  return estimator_->judge(solution);
}

void Stage::restore(Saved saved) {
  change_mesh([&](Remesher& remesher) {
    if (saved.remesher) remesher = std::move(*saved.remesher);
  });
  metric = std::move(saved.metric);
  solve(saved.u, false);
}

void Stage::drop_equations() {
  estimator_.reset();
  solver_.reset();
}

CutMesh Stage::take_solved_mesh() {
  drop_equations();
  if (cut_) return std::move(*cut_);
  return {remesher_ ? std::move(*remesher_).mesh() : std::move(fixed_), {}};
}

}  // namespace anisotet
