#include "adapt/figures.hpp"

#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {

ElementTensor inverse_diffusion_shapes(const Mesh& mesh, const Problem& problem,
                                       ElementTensor sizes) {
  return
      [mean = std::make_shared<MeanDiffusion>(mesh, problem), sizes = std::move(sizes)](Index t) {
        const Sym3 shape = inverse((*mean)(t));
        return std::cbrt((sizes ? determinant(sizes(t)) : 1) / determinant(shape)) * shape;
      };
}

Figures measure_solution(const Mesh& mesh, const Problem& problem, const Solution& solution,
                         const ElementTensor& reference) {
  Figures figures;
  figures.elements = element_count(mesh);
  figures.vertices = vertex_count(mesh);
  std::tie(figures.u_min, figures.u_max) = solution.shown_range();
  if (problem.exact) figures.errors = error_norms(solution.on(mesh), *problem.exact);
  figures.uniformity = uniformity(mesh, reference);
  const MeanDiffusion mean(mesh, problem);
  figures.conditions = sufficient_conditions(mesh, std::cref(mean));
  figures.verdict = solution.shown_verdict();
  figures.balance = solution.balance;
  figures.work = solution.work;
  return figures;
}

std::optional<MainResult> main_result(const std::vector<Goal>& goals, const Problem& problem,
                                      const Solution& solution,
                                      const std::optional<ErrorEstimate>& estimate,
                                      const Figures* first_round) {
  const auto result_of = [&](std::size_t g) {
    const Goal& goal = goals[g];
    const double value = goal.kind == Goal::Kind::rate
                             ? goal.outlet.rate(solution.balance)
                             : problem.variable.at_datum(solution.well_values.at(goal.well));
    return MainResult{g, goal.name, value,
                      estimate ? std::optional(estimate->goals[g].largest()) : std::nullopt};
  };
  if (first_round) {
    const auto& chosen = first_round->main_result;
    return chosen ? std::optional(result_of(chosen->goal)) : std::nullopt;
  }
  std::optional<MainResult> largest;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].group == kWellGroup) return result_of(g);
    if (goals[g].kind != Goal::Kind::rate || !depends_on_mesh(goals[g], problem)) continue;
    const MainResult own = result_of(g);
    // Of an inflow and an equal outflow, the outflow.
    const auto size = [](double rate) { return std::max(rate, -0.999 * rate); };
    if (!largest || size(own.value) > size(largest->value)) largest = own;
  }
  return largest;
}

}  // namespace anisotet
