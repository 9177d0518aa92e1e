#include "transient/superposition/responses.hpp"

#include <limits>
#include "transient/ledger.hpp"
#include "transient/outlook.hpp"
#include "transient/tuning.hpp"

namespace anisotet {

std::vector<double> points_of(const RunInTime& run, const ReducedRow& row) {
  std::vector<double> values;
  for (std::size_t g = 0; g < run.goals.size(); ++g) {
    const std::vector<Vec3>& points = run.goals[g].points;
    if (points.size() != 1) continue;
    values.push_back(row.goals[g].empty()
                         ? std::numeric_limits<double>::quiet_NaN()
                         : run.problem.variable.shown(points[0].z, row.goals[g][0]));
  }
  return values;
}

std::vector<double> counted_from(double level, const FineValues& values) {
  return difference_of(values, FineValues::of(std::vector(values.u.size(), level)));
}

Step Responses::euler_step(Stepper& stepper, double level, double age, double accuracy) {
  Advance advance{FineValues::of(std::vector(stepper.equations()->system.size(), level))};
  advance.bounds = {level, level, {}, {}};
  stepper.euler_step(age, accuracy, advance);
  return {0, age, advance, advance, advance.values.u};
}

StepError Responses::error_of_euler_step(const Step& step, Care care) {
  Solution solution = solution_of(equations().system, step.u);
  solution.balance = step.halves.rates;
  StepError error = judge().judge_time(step, {}, Outlook());
  if (error.scales.field_weight < 1) error.scales.field_weight = tuning::kFieldBesideWells;
  judge().judge_mesh(step, std::vector<double>(judge().space().system().size()), solution,
                     {care, true}, error);
  return error;
}

}  // namespace anisotet
