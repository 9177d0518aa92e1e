// Where the solution is smooth, each order changes far less than the one before, and little
// remains. Where it behaves like r^a, the error's energy falls only as the order to the power -4a.
// The ratio of the last two changes tells these apart.
#include "estimate/remainder.hpp"

#include "core/parallel.hpp"
#include "estimate/tuning.hpp"

namespace anisotet {
namespace {

/// The mean ratio of the last change to the one before, weighted by the last.
double ratio_of_changes(const RicherSpace& space, std::span<const double> richer,
                        std::span<const double> changes) {
  const System& system = space.system();
  std::vector<double> earlier(richer.begin(), richer.end());
  if (!space.poorer().space.is_linear()) {
    const std::vector<double> linear = system.space.from_linear(system.mesh, richer);
    for (std::size_t v = 0; v < linear.size(); ++v) earlier[v] -= linear[v];
  }
  const std::vector<double> before = space.energies_of_solution(earlier);
  const double all = sum_over_tets(system.mesh, [&](std::size_t t) { return changes[t]; });
  if (!(all > 0)) return 0;
  return sum_over_tets(system.mesh,
                       [&](std::size_t t) {
                         return changes[t] * (changes[t] < before[t] ? changes[t] / before[t] : 1);
                       }) /
         all;
}

bool has_one_material(const Problem& problem) {
  const Coefficient<Sym3>& first = problem.materials.begin()->second.diffusion;
  return std::ranges::all_of(problem.materials, [&](const auto& entry) {
    const Coefficient<Sym3>& own = entry.second.diffusion;
    return !own.varies.may_jump &&
           (problem.materials.size() == 1 || (own.is_constant() && own.constant == first.constant));
  });
}

}  // namespace

double safety_factor(const RicherSpace& space, std::span<const double> richer,
                     std::span<const double> changes) {
  const tuning::Remainder& model = tuning::of_order(space.poorer().space.order()).remainder;
  const double ratio = ratio_of_changes(space, richer, changes);
  const double factor = model.least + model.slope * ratio;
  if (has_one_material(space.system().problem)) return std::min(factor, model.most_in_one_material);
  return std::min(factor + model.crosswise_slope * std::max(0.0, ratio - model.crosswise_ratio),
                  model.most);
}

}  // namespace anisotet
