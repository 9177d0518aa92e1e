// Where the solution is smooth, each order changes far less than the one before, and little
// remains. Where it behaves like r^a, the error's energy falls only as the order to the power -4a.
// The ratio of the last two changes tells these apart. The constants lie above the factors that
// wells, cracks and checkerboards show, by a margin that bench/accuracy.py checks.
#include "estimate/remainder.hpp"

#include "core/parallel.hpp"

namespace anisotet {
namespace {

struct RemainderModel {
  double least, slope;
  /// One material allows no a below 1/4, and so no more than this.
  double most_in_one_material;
  /// Beyond this ratio, materials that meet crosswise leave far more.
  double crosswise_ratio, crosswise_slope, most;
};
constexpr RemainderModel kLinearModel{1.6, 3, 2.6, 0.3, 10, 5};
constexpr RemainderModel kQuadraticModel{1.6, 6, 3.2, 0.17, 50, 7};

/// The mean ratio of the last change to the one before, weighted by the last.
double ratio_of_changes(const RicherSpace& space, std::span<const double> richer,
                        std::span<const double> changes) {
  const System& system = space.system();
  std::vector<double> earlier(richer.begin(), richer.end());
  if (system.space.order() == 3) {
    const std::vector<double> linear = system.space.from_linear(system.mesh, richer);
    for (std::size_t v = 0; v < linear.size(); ++v) earlier[v] -= linear[v];
  }
  const std::vector<double> before = space.energies(earlier);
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
    return !own.may_jump &&
           (problem.materials.size() == 1 || (own.is_constant() && own.constant == first.constant));
  });
}

}  // namespace

double safety_factor(const RicherSpace& space, std::span<const double> richer,
                     std::span<const double> changes) {
  const RemainderModel& model = space.system().space.order() == 2 ? kLinearModel : kQuadraticModel;
  const double ratio = ratio_of_changes(space, richer, changes);
  const double factor = model.least + model.slope * ratio;
  if (has_one_material(space.system().problem)) return std::min(factor, model.most_in_one_material);
  return std::min(factor + model.crosswise_slope * std::max(0.0, ratio - model.crosswise_ratio),
                  model.most);
}

}  // namespace anisotet
