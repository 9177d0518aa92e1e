#include "transient/production/production_responses.hpp"

#include <algorithm>
#include <cmath>

#include "model/totals.hpp"
#include "transient/output.hpp"
#include "transient/production/surrogate.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

std::vector<Control> rates_of_wells(const std::vector<Schedule>& wells, double time, double rate) {
  std::vector<Control> controls;
  controls.reserve(wells.size());
  for (const Schedule& well : wells)
    controls.push_back(time < well.start ? Control{0, well.initial} : Control{0, {}, rate});
  return controls;
}

}  // namespace

ProductionResponses::ProductionResponses(const Mesh& mesh, RunInTime& run)
    : mesh_(mesh),
      run_(run),
      level_(run.timeline.initial_level().value_or(0)),
      surrogate_(linear_surrogate(run.problem)),
      starts_{0} {
  spread_totals(mesh, surrogate_);
  const auto [youngest, oldest] = ages_of_surrogate(mesh, run.problem, run.timeline);
  ages_ = ages_between(youngest, oldest);
  std::ranges::copy(run.timeline.openings, std::back_inserter(starts_));
  enter(starts_.size() - 1);
}

ProductionResponses::Epoch::Epoch(std::size_t own, const Mesh& mesh, const Problem& surrogate,
                                  RunInTime& run, double oldest)
    : number(own),
      stepper(mesh, surrogate, {}, run.context, run.options.order, oldest, {oldest}),
      judge(stepper, run.timeline, run.goals, run.options.progress) {
  if (!stepper.equations()->system.wells.empty()) inputs.push_back(Input::wells);
  if (inputs.empty() ||
      !is_at_rest(surrogate, run.timeline, run.timeline.initial_level().value_or(0)))
    inputs.push_back(Input::data);
}

void ProductionResponses::enter(std::size_t epoch) {
  const std::vector<Schedule>& wells = run_.timeline.schedules;
  for (Problem* problem : {&run_.problem, &surrogate_})
    apply_controls(wells, starts_[epoch], rates_of_wells(wells, starts_[epoch], 0), *problem);
  if (earlier_ && earlier_->number != epoch) earlier_.reset();
  std::unique_ptr<Epoch>& own = epoch + 1 == starts_.size() ? last_ : earlier_;
  if (!own) own = std::make_unique<Epoch>(epoch, mesh_, surrogate_, run_, ages_[0]);
  now_ = own.get();
  now_->posed.reset();
  equations().kept_matrices = ages_.size();
}

void ProductionResponses::pose_input(Input input) {
  if (std::exchange(now_->posed, input) == input) return;
  Problem& problem = equations().problem;
  input == Input::data ? give_data(surrogate_, problem) : silence(level_, problem);
  const std::vector<Schedule>& wells = run_.timeline.schedules;
  const std::vector<Control> controls =
      rates_of_wells(wells, starts_[now_->number], input == Input::wells ? 1 : 0);
  apply_controls(wells, starts_[now_->number], controls, problem);
  apply_controls(run_.timeline, controls, run_.goals);
  equations().system.update_data();
}

void ProductionResponses::update_richer_data() {
  if (std::exchange(now_->richer_posed, now_->posed) != now_->posed) judge().space().update_data();
}

void ProductionResponses::pose(double change, const std::vector<Control>& controls) {
  const std::size_t epoch = std::ranges::upper_bound(starts_, change) - starts_.begin() - 1;
  if (epoch != now_->number) enter(epoch);
  if (now_->posed != Input::data) pose_input(Input::data);
  // The wells keep their own unknowns, so the system's data are not to be updated until the next
  // input.
  for (Problem* problem : {&equations().problem, &run_.problem})
    apply_controls(run_.timeline.schedules, change, controls, *problem);
  apply_controls(run_.timeline, controls, run_.goals);
}

Step ProductionResponses::step_to(double age, std::size_t input, double accuracy) {
  pose_input(now_->inputs[input]);
  return euler_step(now_->stepper, level_, age, accuracy);
}

StepError ProductionResponses::judge_step(const Step& step, Care care) {
  update_richer_data();
  return error_of_euler_step(step, care);
}

std::vector<double> ProductionResponses::response_to(std::span<const double> loads,
                                                     double age) const {
  const Constraints& constraints = equations().system.constraints;
  std::vector<double> response(loads.size());
  if (const auto solved = equations().jacobian(1 / age).solve(
          constraints.to_unknowns(loads), {.reduction = tuning::kResponseReduction}))
    constraints.to_nodes(*solved, response);
  return response;
}

std::vector<double> ProductionResponses::response_of_well(int well, double age) const {
  const System& system = equations().system;
  const Index node = system.wells.at(well).node;
  std::vector<double> load(system.size());
  load[node] = system.halo.owns(node) ? 1 : 0;
  return response_to(load, age);
}

void ProductionResponses::keep(const Step& step, const StepError* error) {
  const System& system = equations().system;
  const FineValues& values = step.halves.values;
  const std::vector<double> whole_error =
      error ? difference_of(FineValues::of(error->richer), judge().space().lifted(values))
            : std::vector<double>();
  if (now_->posed == Input::data) {
    kept_.push_back({step.end, kNone, counted_from(level_, values), whole_error});
    if (now_ != last_.get() || step.end != ages_[0]) return;
    with_given_values_ = kept_.back().values;
    if (error) richer_with_given_values_ = counted_from(level_, judge().space().start_from(values));
    return;
  }
  // Each well gets the part of the error that lies where its own response is the largest.
  const std::size_t first = kept_.size();
  std::vector<double> all(whole_error.size());
  for (const auto& [number, well] : system.wells) {
    Kept& own = kept_.emplace_back(Kept{step.end, number, response_of_well(number, step.end), {}});
    if (error) own.error = judge().space().lifted(FineValues::of(own.values)).u;
    for (std::size_t v = 0; v < all.size(); ++v)
      all[v] += own.error[v] = std::abs(own.error[v]) + 1e-300;
  }
  for (Kept& own : std::span(kept_).subspan(first)) {
    for (std::size_t v = 0; v < all.size(); ++v) own.error[v] *= whole_error[v] / all[v];
  }
}

void ProductionResponses::drop() {
  kept_.clear();
  shapes_.clear();
  richer_shapes_.clear();
  enter(starts_.size() - 1);
}

}  // namespace anisotet
