#include "transient/superposition/step_responses.hpp"

#include <numeric>

#include "transient/ledger.hpp"
#include "transient/output.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
StepResponses::StepResponses(const Mesh& mesh, RunInTime& run, const Inputs& inputs)
    : run_(run),
      inputs_(inputs),
      level_(run.timeline.initial_level().value_or(0)),
      stepper_(mesh, run.problem, {}, run.context, run.options.order, run.timeline.end(),
               {run.timeline.end()}),
      judge_(stepper_, run.timeline, run.goals, run.options.progress) {}

void StepResponses::pose(double change) {
  if (std::exchange(posed_, change) == change) return;
  apply_schedules(run_.timeline, change, equations().problem);
  equations().system.update_data();
}

Step StepResponses::step_to(double age, std::size_t input, double accuracy) {
  pose(inputs_.changes[input]);
  return euler_step(stepper_, level_, age, accuracy);
}

StepError StepResponses::judge_step(const Step& step, Care care) {
  if (std::exchange(richer_posed_, posed_) != posed_) judge_.space().update_data();
  return error_of_euler_step(step, care);
}

void StepResponses::begin_bases(double slowest_rate) {
  const System& system = equations().system;
  basis_ = std::make_unique<ReducedBasis>(system, judge_.reader(), matrices_of(equations()), level_,
                                          slowest_rate);
  if (!run_.estimates()) return;
  const RicherSpace& space = judge_.space();
  richer_ = std::make_unique<ReducedBasis>(space.system(), judge_.reader(),
                                           matrices_of(space, equations().capacity()), level_,
                                           slowest_rate);
}

void StepResponses::keep(const Step& step, const StepError* error) {
  const System& system = equations().system;
  const FineValues& values = step.halves.values;
  if (error)
    errors_.push_back(difference_of(FineValues::of(error->richer), judge_.space().lifted(values)));

  if (!basis_) begin_bases(1 / step.end);
  if (basis_->equations().inputs == inputs_.size()) return;
  const auto at_level = [&](const System& own) {
    return FineValues::of(std::vector(own.size(), level_));
  };
  basis_->add_input(counted_from(level_, values), surplus_at_nodes(system, at_level(system)));
  if (!richer_) return;
  const RicherSpace& space = judge_.space();
  richer_->add_input(counted_from(level_, space.start_from(values)),
                     space.surplus(at_level(space.system())));
}

// The residual has one direction at all times, but for the errors of the solves. Those of the first
// moment show only in its mean since the start.
std::vector<double> StepResponses::correction(const ReducedModel& model, std::size_t input,
                                              double age, bool of_mean) {
  const double then = of_mean ? 2 * age : age;
  auto [values, slopes, integrals] = model.response_to(input).at(then);
  if (of_mean) {
    slopes = std::exchange(values, integrals);
    for (std::vector<double>* own : {&values, &slopes})
      std::ranges::for_each(*own, [&](double& coefficient) { coefficient /= then; });
  }
  const auto solved = equations().jacobian(1 / age).solve(basis_->residual(input, values, slopes),
                                                          {.reduction = tuning::kShapeReduction});
  std::vector<double> shape(equations().system.size());
  if (solved) equations().system.constraints.to_nodes(*solved, shape);
  return shape;
}

double StepResponses::difference(const ReducedModel& before, const ReducedModel& after,
                                 std::size_t input, double age) const {
  const ReducedEquations& reduced = basis_->equations();
  const ReducedModel first = before.response_to(input), second = after.response_to(input);
  double largest = 0;
  for (const double factor : tuning::kAgesOfChecks) {
    const double then = std::min(factor * age, run_.timeline.end());
    const std::vector<double> value = second.at(then).value;
    std::vector<double> change = first.at(then).value;
    change.resize(value.size());
    add_scaled(-1, value, change);
    if (const double energy = reduced.energy(change, 1 / then); energy > 0)
      largest = std::max(largest, std::sqrt(energy / reduced.energy(value, 1 / then)));
  }
  return largest;
}

void StepResponses::enrich(double age, double accuracy) {
  std::vector<std::size_t> open(inputs_.size());
  std::iota(open.begin(), open.end(), 0);
  ReducedModel model(basis_->equations(), last_shapes_);
  for (int sweep = 1;; ++sweep) {
    std::size_t shape = basis_->equations().size();
    for (const std::size_t input : open)
      basis_->add_free(correction(model, input, age, sweep % 2 == 0));
    ReducedModel better(basis_->equations(), last_shapes_);
    std::vector<std::size_t> still_open;
    for (const std::size_t input : open) {
      const double error = difference(model, better, input, age);
      const bool is_last =
          sweep == tuning::kMostSweeps || (sweep > 1 && decide(run_.choices, error <= accuracy));
      is_last ? last_shapes_.push_back(shape) : still_open.push_back(input);
      ++shape;
    }
    if (still_open.empty()) return;
    const bool has_lost_shapes = still_open.size() < open.size();
    open = std::move(still_open);
    model = has_lost_shapes ? ReducedModel(basis_->equations(), last_shapes_) : std::move(better);
  }
}

// With a part's constant among the shapes, its residuals sum to zero, and its content balances. A
// part that no input stirs is zero in all shapes, and stays so.
void StepResponses::add_constants() {
  const System& system = equations().system;
  const Grouping& unknowns = system.unknowns();
  const ConnectedParts& parts = equations().volumes().parts;
  std::vector<double> sizes(unknowns.count);
  for (const std::vector<double>& shape : std::span(basis_->shapes()).first(inputs_.size())) {
    for (std::size_t v = 0; v < shape.size(); ++v) {
      if (!system.is_given(v)) sizes[unknowns.group[v]] += std::abs(shape[v]);
    }
  }
  const std::vector<double> stirred = parts.sums(unknowns.halo, [&](Index i) { return sizes[i]; });
  std::vector<std::size_t> numbers(parts.count, tuning::kMostConstants);
  std::size_t count = 0;
  for (std::size_t p = 0; p < parts.count; ++p) {
    if (stirred[p] > 0) numbers[p] = count++ % tuning::kMostConstants;
  }

  const double size = largest_size(basis_->shapes()[0], system.halo.team());
  for (std::size_t k = 0; k < std::min(count, tuning::kMostConstants); ++k) {
    std::vector<double> values(unknowns.count), shape(system.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = numbers[parts.of[i]] == k ? size : 0;
    system.constraints.to_nodes(values, shape);
    basis_->add_free(std::move(shape));
  }
}

void StepResponses::complete() {
  add_constants();
  if (!richer_) return;
  for (const std::vector<double>& shape : std::span(basis_->shapes()).subspan(inputs_.size()))
    richer_->add_free(judge_.space().lifted(FineValues::of(shape)).u);
  for (std::vector<double>& error : std::exchange(errors_, {})) richer_->add_free(std::move(error));
}

void StepResponses::drop() {
  basis_.reset();
  richer_.reset();

  errors_.clear();
  last_shapes_.clear();
}

}  // namespace anisotet
