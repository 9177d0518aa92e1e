#include "estimate/locking.hpp"

#include "discrete/defect_correction.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "estimate/tuning.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

Sym3 soft_tensor(const Sym3& tensor, double ratio) {
  Spectrum s = spectrum(tensor);
  for (double& value : s.values) value = std::min(value, ratio * s.values[0]);
  return compose(s);
}

bool is_stiff(const Sym3& tensor) {
  const auto values = spectrum(tensor).values;
  return values[2] > tuning::kStiffRatio * values[0];
}

}  // namespace

bool looks_locked(double change, double solution, bool is_settled) {
  return change > tuning::kSuspectShare * solution || !is_settled;
}

bool may_lock(const Mesh& mesh, const Problem& problem) {
  if (problem.traits_of_regions().is_constant_by_region) {
    return std::ranges::any_of(problem.materials, [](const auto& entry) {
      return is_stiff(entry.second.diffusion.constant);
    });
  }
  const auto has_stiff = [&](Batch tets) -> int {
    return std::ranges::any_of(
        sample_term(mesh, problem, &Law::diffusion, tets, conical_rule<4>(1)), is_stiff);
  };
  int stiff = 0;
  gather_batches(
      first_elements(own_tets(mesh)), has_stiff, [&](Batch, int own) { stiff |= own; }, kBlockSize);
  return team_of(mesh).any(stiff != 0);
}

std::optional<GoalReader::Values> softened_values(const Equations& equations, const Shift& shift,
                                                  FineValues values, const GoalReader& reader) {
  const int order = equations.system.space.order();
  const double ratio = tuning::of_order(order).bearable_ratio;
  Problem softer = equations.problem;
  for (auto& [region, law] : softer.materials) {
    law.diffusion =
        combined([ratio](const Vec3&, const Sym3& stiff) { return soft_tensor(stiff, ratio); },
                 law.diffusion);
    law.diffusion.set_time(law.diffusion.time());
  }
  SolverContext context = equations.context();
  Equations soft(equations.system.mesh, std::move(softer), order, context);
  if (soft.pointwise) soft.pointwise->find_bounds(&equations.pointwise->bounds());
  try {
    const Corrected corrected =
        correct_defect(soft, shift, {tuning::kSoftenedTolerance, shift.rate > 0}, values);
    return reader.read(soft.system, values, corrected.surplus);
  } catch (const NoSolution&) {
    return {};
  } catch (const LawFault&) {
    return {};
  }
}

}  // namespace anisotet
