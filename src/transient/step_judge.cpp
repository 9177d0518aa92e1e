#include "transient/step_judge.hpp"

#include <limits>

#include "algebra/subspace.hpp"
#include "discrete/outflows.hpp"
#include "estimate/adjoint.hpp"
#include "estimate/locking.hpp"
#include "estimate/remainder.hpp"
#include "estimate/shape_error.hpp"
#include "mesh/share.hpp"
#include "transient/tuning.hpp"
#include "transient/well_lag.hpp"

namespace anisotet {
namespace {

/// Adds to the errors of the present mesh those of earlier steps, of this step's length and of
/// wells.
void add_errors_in_time(const GoalReader::Values& inherited, double margin,
                        const std::vector<double>& lags, ErrorEstimate& total, StepError& found) {
  for (std::size_t g = 0; g < lags.size(); ++g) {
    std::vector<double>& errors = total.goals[g].errors;
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] += margin * std::abs(inherited[g][i]) + found.in_time[g][i] + lags[g];
    if (lags[g] > 0) found.of_lag = std::max(found.of_lag, lags[g] / found.scales.of_goals[g]);
  }
}

}  // namespace

StepJudge::StepJudge(Stepper& stepper, const Timeline& timeline, const std::vector<Goal>& goals,
                     Progress progress)
    : stepper_(stepper),
      timeline_(timeline),
      reader_(stepper.equations()->system.mesh, stepper.problem(), goals),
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
    const auto found = read_at(u.mesh(), reader_.places(g), [&](const Location& at) {
      return solution.variable.shown(reader_.goals()[g].points[0].z, u.value(at.tet, at.weights));
    });
    values.push_back(found.empty() ? std::numeric_limits<double>::quiet_NaN() : found[0]);
  }
  return values;
}

StepError StepJudge::judge_time(const Step& step, const StepScales& before,
                                const Outlook& outlook) const {
  const Equations& equations = *stepper_.equations();
  const auto read = [&](const Advance& advance) {
    return reader_.read({equations.system.mesh, equations.system.space, advance.values.u},
                        advance.rates, well_values_of(equations.system, advance.values.u));
  };
  GoalReader::Values values = read(step.halves), in_time = less(values, read(step.whole));
  StepScales scales =
      scales_after(step, before, timeline_, outlook, equations, reader_.goals(), values);
  ErrorEstimate estimate;
  for (std::vector<double>& errors : in_time) {
    for (double& error : errors) error = tuning::kLeftInGoals * std::abs(error);
    estimate.goals.push_back({{}, errors});
  }
  scales.judge(estimate);
  const double square =
      stored_square(equations, difference_of(step.halves.values, step.whole.values));
  const Shares shares{estimate.worst,
                      scales.field_weight * tuning::kLeftByHalves * scales.relative_error(square)};
  return {std::move(scales), std::move(values), std::move(in_time), shares};
}

std::pair<FineValues, GoalReader::Values> StepJudge::with_inherited_error(
    const Step& step, std::span<const double> loads) {
  Equations& equations = *stepper_.equations();
  const System& system = equations.system;
  const double rate = 1 / step.length();
  std::vector<double> surplus = space_->restricted(loads), inherited(surplus.size());
  for (double& load : surplus) load *= rate;
  if (const auto response = equations.jacobian(rate).solve(
          system.constraints.to_unknowns(surplus), {.reduction = tuning::kResponseReduction}))
    system.constraints.to_nodes(*response, inherited);
  FineValues values = step.halves.values;
  std::vector<double> image(surplus.size());
  equations.multiply(rate, inherited, image);
  parallel_for(surplus.size(), [&](std::size_t v) {
    surplus[v] += step.halves.surplus[v] - image[v];
    values.add(v, inherited[v]);
  });
  system.halo.collect(surplus);
  GoalReader::Values of_goals = reader_.read(system, values, surplus);
  return {std::move(values), std::move(of_goals)};
}

std::vector<double> StepJudge::sharpened(std::span<const double> loads, double rate) {
  Equations& equations = *stepper_.equations();
  const Constraints& constraints = equations.system.constraints;
  const auto response_to = [&](std::span<const double> at_nodes) {
    std::vector<double> response(at_nodes.size());
    if (const auto found = equations.jacobian(rate).solve(
            constraints.to_unknowns(at_nodes), {.reduction = tuning::kSharpeningReduction}))
      constraints.to_nodes(*found, response);
    return response;
  };
  const auto loss_in_step = [&](std::span<const double> error) {
    std::vector<double> image(error.size());
    equations.multiply(0, error, image);
    return response_to(image);
  };
  // The error after a step and what it would lose in one make up about the error before.
  std::vector<double> before = response_to(space_->restricted(loads)),
                      more(loads.begin(), loads.end());
  add_scaled(1, loss_in_step(before), before);
  space_->add_stored(-rate / 2,
                     space_->lifted(FineValues::of(loss_in_step(loss_in_step(before)))).u, more);
  return more;
}

std::optional<GoalReader::Values> StepJudge::check_locking(const Step& step,
                                                           const FineValues& exact,
                                                           bool is_settled) {
  const Equations& equations = *stepper_.equations();
  const FineValues& plain = step.halves.values;
  if (!may_lock(equations.system.mesh, equations.problem) ||
      !looks_locked(space_->diffusion_energy(difference_of(exact, space_->lifted(plain))),
                    space_->diffusion_energy(exact.u), is_settled))
    return {};
  // One step from the start to now, which the present solution and its slope would solve exactly.
  // So the softened one departs from it by about all that locking has done.
  std::vector<double> base = plain.u;
  add_scaled(-step.end, step.halves.slope, base);
  return softened_values(equations, {1 / step.end, base}, plain, reader_);
}

std::vector<double> StepJudge::squares_of(const Step& step, std::span<const double> error) const {
  const Equations& equations = *stepper_.equations();
  if (!equations.problem.has_front) return space_->stored_squares(error);
  std::vector<double> sizes =
      space_->system().terms->mean_sizes(space_->lifted(FineValues::of(step.u)).u, error);
  for (std::size_t t = 0; t < sizes.size(); ++t)
    sizes[t] = std::pow(tuning::kFrontMargin * sizes[t], 2) * equations.capacity().of_tets()[t];
  return sizes;
}

GoalReader::Values StepJudge::judge_mesh(const Step& step, std::span<const double> loads,
                                         const Solution& solution, Thoroughness thoroughness,
                                         StepError& found) {
  Equations& equations = *stepper_.equations();
  const System& system = equations.system;
  const Mesh& mesh = system.mesh;
  const Advance& plain = step.halves;
  const double rate = 1 / step.length();
  RicherSpace& richer = space();
  if (equations.problem.traits().loads_vary) richer.update_data();
  richer.shift(equations.capacity(), rate, equations.jacobian(rate));
  if (system.terms) richer.linearise(plain.values, plain.last_shift);
  const auto lifted = [&](std::vector<double> u) {
    return richer.lifted(FineValues::of(std::move(u)));
  };
  const std::vector<double> carried =
      system.traits.has_velocity ? sharpened(loads, rate) : std::vector<double>();
  if (system.traits.has_velocity) loads = carried;
  const auto [shifted, with_inherited] = with_inherited_error(step, loads);

  FineValues exact = richer.start_from(shifted);
  // What a pointwise problem stores is in its surplus already.
  std::vector<double> slope = system.terms ? std::vector<double>(exact.u.size())
                                           : lifted(plain.slope).u,
                      surplus = richer.surplus(exact);
  add_scaled(rate, difference_of(exact, richer.lifted(plain.values)), slope);
  add_scaled(rate, loads, surplus);
  richer.add_stored(-1, slope, surplus);
  if (!system.terms)
    equations.capacity().add_variation(richer.system().space, {mesh, system.space, plain.slope}, -1,
                                       surplus);
  std::vector<double> counted = exact.u;
  for (double& value : counted) value -= found.scales.level;
  const double energy = found.energy = sum_over_tets(mesh, richer.energies_of_solution(counted));
  RicherSpace::Change change = richer.change_for(surplus, energy, last_change_, thoroughness.care);
  last_change_ = std::move(change.values);
  richer.multiply_nodes(last_change_, slope);
  add_scaled(-1, slope, surplus);
  richer.system().halo.collect(surplus);
  parallel_for(last_change_.size(), [&](std::size_t v) { exact.add(v, last_change_[v]); });
  add_scaled(1, last_change_, counted);
  found.changes = less(reader_.read(richer.system(), exact, surplus), with_inherited);

  std::vector<double> local = difference_of(exact, richer.lifted(shifted));
  found.energies = richer.energies(local);
  Evidence evidence{found.values, found.changes,
                    changes_nearby(reader_, {mesh, richer.system().space, local})};
  found.roughness = ratio_of_changes(richer, counted, found.energies);
  evidence.safety = found.safety =
      safety_of(system, found.roughness, found.energies, energy).factor;
  evidence.energy_share =
      energy > 0 ? std::min(1.0, evidence.safety * sum_over_tets(mesh, found.energies) / energy)
                 : 0;
  add_scaled(1, lifted(difference_of(plain.values, FineValues::of(step.u))).u, local);
  found.squares = squares_of(step, local);
  found.error = difference_of(exact, lifted(step.carried.empty() ? step.u : step.carried));
  add_scaled(tuning::kLeftByHalves, lifted(difference_of(plain.values, step.whole.values)).u,
             found.error);

  const ValueJumps jumps = find_value_jumps(mesh, system.problem, solution);
  const auto errors = [&] {
    return errors_of_goals(reader_, mesh, system.problem, solution, evidence, jumps);
  };
  found.local = errors();
  if (thoroughness.checks_locking) evidence.softened = check_locking(step, exact, change.settled);
  found.scales.judge(found.total.emplace(evidence.softened ? errors() : found.local));
  found.richer = std::move(exact.u);
  found.scales.judge(found.local);
  found.space = {found.local.worst, found.scales.field_weight * tuning::kFieldMargin *
                                        found.scales.relative_error(equations, found.squares)};
  return less(with_inherited, found.values);
}

void StepJudge::complete(const Step& step, const Solution& solution,
                         const GoalReader::Values& inherited, double field,
                         StepError& found) const {
  if (!found.total) return;
  ErrorEstimate& total = *found.total;
  const System& system = stepper_.equations()->system;
  std::vector<double> lags;
  for (const Goal& goal : reader_.goals())
    lags.push_back(error_of_lag(goal, system, timeline_, step));
  add_error_of_model(reader_.goals(), system.problem, solution, total);
  const bool may_jump =
      timeline_.initial_level() || timeline_.starts_with_jump() || timeline_.changes.size() > 1;
  add_errors_in_time(
      inherited,
      system.traits.has_velocity && may_jump ? tuning::kCarriedMargin : tuning::kInheritedMargin,
      lags, total, found);
  found.scales.judge(total);
  count_error_of_whole(total.field.emplace(tuning::kFieldMargin * field), total);
  add_error_of_shape(reader_, system.mesh, system.problem, solution, total);
}

void StepJudge::judge_space(const Step& step, std::span<const double> loads,
                            const Solution& solution, StepError& found) {
  const bool is_output = std::ranges::binary_search(timeline_.outputs, step.end);
  const GoalReader::Values inherited =
      judge_mesh(step, loads, solution, {Care::full, is_output}, found);
  std::vector<double> error = found.error;
  if (stepper_.problem().has_front)
    add_scaled(1,
               space_
                   ->lifted(FineValues::of(
                       difference_of(FineValues::of(step.carried), FineValues::of(step.u))))
                   .u,
               error);
  const double field = found.scales.relative_error(*stepper_.equations(), squares_of(step, error));
  complete(step, solution, inherited, field, found);
}

std::vector<double> StepJudge::loads_after(const StepError& found) {
  std::vector<double> loads(found.error.size());
  space_->add_stored(1, found.error, loads);
  return loads;
}

std::vector<double> StepJudge::element_errors(const StepError& found, const Shares& weights) {
  const Equations& equations = *stepper_.equations();
  std::vector<double> errors(found.energies.size());
  const auto add = [&](double weight, const std::vector<double>& parts) {
    if (const double sum = sum_over_tets(equations.system.mesh, parts); sum > 0)
      add_scaled(weight / sum, parts, errors);
  };
  // Squares fall faster with the size than energies do, and so need fewer elements.
  const int order = equations.system.space.order();
  std::vector<double> squares = found.squares;
  const std::vector<double>& capacities = equations.capacity().of_tets();
  for (std::size_t t = 0; t < squares.size(); ++t) {
    squares[t] = found.scales.takes_mean_size
                     ? std::pow(squares[t] * capacities[t], (order + 1.5) / (order + 4))
                     : std::pow(squares[t], (order + 1.5) / (order + 2.5));
  }
  add(weights.field, squares);
  add(weights.goals, weights.goals < tuning::kNegligibleWeight * weights.field
                         ? found.energies
                         : weigh_by_goals(found.energies, found.local.energy * found.local.energy,
                                          {*space_, reader_, found.local, found.changes}));
  return errors;
}

}  // namespace anisotet
