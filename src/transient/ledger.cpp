#include "transient/ledger.hpp"

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

/// What a part has lacked as a whole has come through the conditions that fix its level, since a
/// long step lets too much out there. They share it as they shared the step's flow.
void charge_to_outlets(const Problem& problem, double drawn, Balance& totals) {
  std::vector<double*> outlets;
  double all = 0;
  const auto collect = [&](const std::map<int, Surface>& conditions, std::map<int, double>& flows) {
    for (auto& [tag, flow] : flows) {
      const auto found = conditions.find(tag);
      if (found == conditions.end() || found->second.has_given_flow() ||
          found->second.kind == Surface::Kind::total_rate)
        continue;
      outlets.push_back(&flow);
      all += std::abs(flow);
    }
  };
  collect(problem.surfaces, totals.outflow);
  collect(problem.lines, totals.line_outflow);
  for (double* flow : outlets)
    *flow -= drawn * (all > 0 ? std::abs(*flow) / all : 1 / double(outlets.size()));
}

Solution solution_of(const System& system, std::span<const double> u) {
  Solution solution;
  solution.take(system.mesh, system.space, u);
  std::tie(solution.u_min, solution.u_max) = whole_range(solution.on(system.mesh));
  solution.well_values = well_values_of(system, u);
  return solution;
}

}  // namespace

ValueBounds Ledger::with_own_bounds(ValueBounds bounds) const {
  if (options_.lower) bounds.lower = options_.lower;
  if (options_.upper) bounds.upper = options_.upper;
  return bounds;
}

Solution Ledger::settle(const StepEquations& equations, Step& step) const {
  const System& system = equations.system;
  step.u = step.halves.values.u;
  const ValueBounds& principle = step.halves.bounds;
  if (keeps_bounds(options_)) {
    const bool is_open = !system.given.empty() || !system.exchanges.empty();
    const double drawn = correct_fluxes(system, equations.vessels(), principle, is_open, step.u);
    if (drawn != 0) charge_to_outlets(system.problem, drawn, step.halves.totals);
    if (options_.lower || options_.upper)
      correct_fluxes(system, equations.vessels(), with_own_bounds(principle), false, step.u);
  }
  Solution solution = solution_of(system, step.u);
  solution.verdict.bounds = with_own_bounds(principle);
  solution.balance = step.halves.rates;
  return solution;
}

StepRecord Ledger::record_of(const Mesh& mesh, double content, Solution& solution) {
  Verdict& verdict = solution.verdict;
  widest_range_ = std::max(widest_range_, solution.u_max - solution.u_min);
  verdict.bounds.tolerance = kViolationShare * widest_range_;
  verdict.order = solution.space.order();
  verdict.kind = verdict.bounds.any() ? Verdict::Kind::within_bounds : Verdict::Kind::no_bound;
  if (verdict.bounds.excess(solution.u_min) + verdict.bounds.excess(solution.u_max) > 0)
    judge_values(solution.on(mesh), false, verdict);
  if (verdict.violation > worst_.violation) worst_ = verdict;
  if (worst_.violation > verdict.violation) verdict = worst_;

  StepRecord record{.elements = mesh.tets.size(),
                    .u_min = solution.u_min,
                    .u_max = solution.u_max,
                    .content = content,
                    .rates = solution.balance,
                    .totals = totals_};
  const double size = std::max(first_size_, totals_.throughflow);
  solution.balance.imbalance = record.imbalance =
      size > 0 ? (record.content - expected_) / size : 0;
  return record;
}

StepRecord Ledger::open(const StepEquations& equations, const Handover& start, double content,
                        Solution& solution) {
  const std::vector<double>& u = start.u;
  solution = solution_of(equations.system, u);
  solution.verdict.bounds = with_own_bounds(start.range);
  expected_ = content;
  first_size_ = parallel_sum(
      u.size(), [&](std::size_t v) { return equations.mass.leak[v] * std::abs(u[v]); });
  StepRecord record = record_of(equations.system.mesh, content, solution);
  for (const Schedule& schedule : timeline_.schedules)
    record.wells.push_back({0, schedule.initial, 0, 0, true});
  return record;
}

StepRecord Ledger::book(const StepEquations& equations, const Step& step, double last_change,
                        Solution& solution) {
  add_rates(1, step.halves.totals, totals_);
  expected_ += net_gain(step.halves.totals) + step.gain_by_storage;
  StepRecord record = record_of(equations.system.mesh, equations.content(step.u), solution);
  record.time = step.end;
  record.length = step.length;
  record.last_change = last_change;
  for (int w = 0; w < std::ssize(timeline_.schedules); ++w) {
    const Schedule& schedule = timeline_.schedules[w];
    const Control& control = schedule.after(last_change);
    WellState& well = record.wells.emplace_back(WellState{
        control.rate, control.value.value_or(0), 0, schedule.outlet.rate(totals_), !control.value});
    if (control.value) {
      well.rate = schedule.outlet.rate(record.rates);
    } else {
      well.value = solution.well_values.at(w);
      well.slope = step.halves.slope[equations.system.wells.at(w).node];
    }
  }
  return record;
}

}  // namespace anisotet
