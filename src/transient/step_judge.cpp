#include "transient/step_judge.hpp"

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "estimate/adjoint.hpp"
#include "estimate/remainder.hpp"

namespace anisotet {
namespace {

/// Halves leave a third of their difference from the whole step. Stiff rates may leave more.
constexpr double kLeftByHalves = 1.0 / 3, kLeftInGoals = 0.5;

FineValues plain_values(std::vector<double> u) {
  std::vector<double> zeros(u.size());
  return {std::move(u), std::move(zeros)};
}

void add_scaled(double factor, std::span<const double> x, std::span<double> y) {
  parallel_for(y.size(), [&](std::size_t v) { y[v] += factor * x[v]; });
}

double stored_square(const StepEquations& equations, std::span<const double> x) {
  std::vector<double> image(x.size());
  return std::abs(multiply(equations.mass, x, image));
}

GoalReader::Values less(GoalReader::Values values, const GoalReader::Values& other) {
  for (std::size_t g = 0; g < values.size(); ++g) add_scaled(-1, other[g], values[g]);
  return values;
}

}  // namespace

StepJudge::StepJudge(Stepper& stepper, const Timeline& timeline, const std::vector<Goal>& goals,
                     Progress progress)
    : stepper_(stepper),
      timeline_(timeline),
      reader_(stepper.equations()->system.mesh, stepper.equations()->system.problem, goals),
      progress_(std::move(progress)) {}

RicherSpace& StepJudge::space() {
  if (lifted_from_ != stepper_.equations()) {
    space_.reset();
    lifted_from_ = stepper_.equations();
    space_ = std::make_unique<RicherSpace>(lifted_from_->system, nullptr, progress_);
  }
  return *space_;
}

std::vector<double> StepJudge::point_values(const Solution& solution) const {
  const MeshFunction u = solution.on(stepper_.equations()->system.mesh);
  std::vector<double> values;
  for (std::size_t g = 0; g < reader_.goals().size(); ++g) {
    if (reader_.goals()[g].points.size() != 1) continue;
    const std::vector<Location>& at = reader_.places(g);
    values.push_back(at.empty() ? std::numeric_limits<double>::quiet_NaN()
                                : u.value(at[0].tet, at[0].weights));
  }
  return values;
}

StepError StepJudge::judge_time(const Step& step, const Yardstick& before,
                                const Outlook& outlook) const {
  const StepEquations& equations = *stepper_.equations();
  const auto read = [&](const Advance& advance) {
    return reader_.read({equations.system.mesh, equations.system.space, advance.values.u},
                        advance.rates, well_values_of(equations.system, advance.values.u));
  };
  GoalReader::Values values = read(step.halves), in_time = less(values, read(step.whole));
  Yardstick yardstick(before, timeline_, outlook, equations, step, reader_.goals(), values);
  ErrorEstimate estimate;
  for (std::vector<double>& errors : in_time) {
    for (double& error : errors) error = kLeftInGoals * std::abs(error);
    estimate.goals.push_back({{}, errors});
  }
  yardstick.judge(estimate);
  const double squares =
      stored_square(equations, difference_of(step.halves.values, step.whole.values));
  const Shares shares{estimate.worst,
                      yardstick.field_weight * kLeftByHalves * yardstick.relative_error(squares)};
  return {std::move(yardstick), std::move(values), std::move(in_time), shares};
}

void StepJudge::judge_space(const Step& step, std::span<const double> loads,
                            const Solution& solution, StepError& found) {
  StepEquations& equations = *stepper_.equations();
  const System& system = equations.system;
  const Advance& plain = step.halves;
  const double rate = 1 / step.length;
  RicherSpace& richer = space();
  if (timeline_.data_vary) richer.update_data();
  richer.shift(equations.capacity, rate, equations.solver(rate));

  // What this space holds of the earlier error is no fault of the present mesh.
  std::vector<double> surplus = richer.restricted(loads);
  for (double& load : surplus) load *= rate;
  const std::vector<double> inherited = equations.response(rate, surplus);
  FineValues shifted = plain.values;
  parallel_for(surplus.size(), [&](std::size_t v) {
    surplus[v] += plain.surplus[v] - system.matrix.row_times(v, inherited) -
                  rate * equations.mass.row_times(v, inherited);
    shifted.add(v, inherited[v]);
  });
  const GoalReader::Values with_inherited = reader_.read(system, shifted, surplus);

  FineValues exact = richer.start_from(shifted);
  std::vector<double> slope = richer.lifted(plain_values(plain.slope)).u;
  add_scaled(rate, difference_of(exact, richer.lifted(plain.values)), slope);
  surplus = richer.surplus(exact);
  add_scaled(rate, loads, surplus);
  richer.add_stored(-1, slope, surplus);
  equations.capacity.add_variation(richer.system().space, {system.mesh, system.space, plain.slope},
                                   -1, surplus);
  std::vector<double> counted = exact.u;
  for (double& value : counted) value -= found.yardstick.level;
  const double energy = sum_of(richer.energies(counted));
  const std::vector<double>& change = last_change_ =
      richer.change_for(surplus, energy, last_change_);
  richer.multiply_nodes(change, slope);
  add_scaled(-1, slope, surplus);
  parallel_for(change.size(), [&](std::size_t v) { exact.add(v, change[v]); });
  add_scaled(1, change, counted);
  found.changes = less(reader_.read(richer.system(), exact, surplus), with_inherited);

  const FineValues within = plain_values(step.u);
  const std::vector<double> local = difference_of(exact, richer.lifted(shifted));
  std::vector<double> with_correction = local;
  add_scaled(1, richer.lifted(plain_values(difference_of(plain.values, within))).u,
             with_correction);
  found.energies = richer.energies(local);
  found.squares = richer.stored_squares(with_correction);
  found.error = difference_of(exact, richer.lifted(within));
  add_scaled(kLeftByHalves,
             richer.lifted(plain_values(difference_of(plain.values, step.whole.values))).u,
             found.error);
  found.richer = std::move(exact.u);

  const double safety = safety_factor(richer, counted, found.energies);
  sum_goal_errors({less(with_inherited, found.values),
                   reader_.read(solution.on(system.mesh), solution.balance, solution.well_values),
                   {system.mesh, richer.system().space, local},
                   safety,
                   energy > 0 ? std::min(1.0, safety * sum_of(found.energies) / energy) : 0},
                  step, solution, found);
}

std::vector<double> StepJudge::loads_after(const StepError& found) {
  std::vector<double> loads(found.error.size());
  space_->add_stored(1, found.error, loads);
  return loads;
}

std::vector<double> StepJudge::element_errors(const StepError& found, const Shares& weights) {
  std::vector<double> errors(found.energies.size());
  const auto add = [&](double weight, const std::vector<double>& parts) {
    if (const double sum = sum_of(parts); sum > 0) add_scaled(weight / sum, parts, errors);
  };
  // Squares fall faster with the size than energies do, and so need fewer elements.
  const int order = stepper_.equations()->system.space.order();
  std::vector<double> squares = found.squares;
  const std::vector<double>& capacities = stepper_.equations()->capacity.of_tets();
  for (std::size_t t = 0; t < squares.size(); ++t) {
    squares[t] = found.yardstick.takes_mean_size
                     ? std::pow(squares[t] * capacities[t], (order + 1.5) / (order + 4))
                     : std::pow(squares[t], (order + 1.5) / (order + 2.5));
  }
  add(weights.field, squares);
  constexpr double kNegligibleWeight = 0.2;
  add(weights.goals, weights.goals < kNegligibleWeight * weights.field
                         ? found.energies
                         : weigh_by_goals(found.energies, found.local.energy * found.local.energy,
                                          {*space_, reader_, found.local, found.changes}));
  return errors;
}

}  // namespace anisotet
