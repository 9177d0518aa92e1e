#include "adapt/stage.hpp"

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
  cut_.reset();
  if (remesher_) change(*remesher_);
  cut_ = cut_at_barriers(mesh(), problem);
}

void Stage::solve(std::span<const double> guess, bool enforce) {
  SolverOptions solver;
  solver.preconditioner = options.preconditioner;
  solver.lower = options.lower;
  solver.upper = options.upper;
  solver.enforce = enforce;
  solver.progress = options.progress;
  solution = solve_diffusion(solved_mesh(), problem, guess, solver);
}

CutMesh Stage::take_solved_mesh() {
  if (cut_) return std::move(*cut_);
  return {remesher_ ? std::move(*remesher_).mesh() : std::move(fixed_), {}};
}

}  // namespace anisotet
