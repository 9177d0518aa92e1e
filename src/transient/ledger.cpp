#include "transient/ledger.hpp"

#include "algebra/subspace.hpp"
#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "mesh/share.hpp"
#include "space/extremes.hpp"
#include "transient/content_correction.hpp"
#include "transient/sizes.hpp"

namespace anisotet {
namespace {

bool has_outlets(const Problem& problem) {
  const auto fixes_level = [](const auto& entry) { return entry.second.fixes_level(); };
  return std::ranges::any_of(problem.surfaces, fixes_level) ||
         std::ranges::any_of(problem.lines, fixes_level) ||
         problem.traits_of_regions().may_fix_level;
}

/// What a part has lacked as a whole has come through the conditions that fix its level, since a
/// long step lets too much out there. They share it as they shared the step's flow. Without any, it
/// is the regions that have taken up too much.
void charge_to_outlets(const Problem& problem, double drawn, Balance& totals) {
  std::vector<double*> outlets;
  double all = 0;
  const auto collect = [&](const std::map<int, Surface>& conditions, std::map<int, double>& flows) {
    for (auto& [tag, flow] : flows) {
      const auto found = conditions.find(tag);
      if (found == conditions.end() || !found->second.fixes_level()) continue;
      outlets.push_back(&flow);
      all += std::abs(flow);
    }
  };
  collect(problem.surfaces, totals.outflow);
  collect(problem.lines, totals.line_outflow);
  if (outlets.empty()) totals.source += drawn;
  for (double* flow : outlets)
    *flow -= drawn * (all > 0 ? std::abs(*flow) / all : 1 / double(outlets.size()));
}

/// What each part of a pointwise problem should hold after a step, with what Newton's method has
/// left over.
std::vector<double> contents_after(const Equations& equations, const Step& step) {
  std::vector<double> wanted =
      contents_of_parts(equations, equations.pointwise->parts(), step.halves.values.u);
  add_scaled(1, step.halves.left_over, wanted);
  return wanted;
}

/// Makes up for that, and for a flux correction that took the storage as constant.
bool settle_contents(const Equations& equations, const Step& step, std::span<const double> wanted,
                     const ValueBounds& bounds, std::vector<double>& u) {
  std::vector<double> doubts(u.size());
  for (std::size_t v = 0; v < doubts.size(); ++v)
    doubts[v] = equations.system.holder[v] ? -1 : step.length() * std::abs(step.halves.slope[v]);
  return correct_contents(equations, equations.pointwise->parts(), wanted, doubts, bounds, u);
}

void show_values(const Substitution& variable, std::vector<WellState>& wells) {
  for (WellState& well : wells) {
    if (variable) well.value = variable.at_datum(well.unknown.emplace(well.value));
  }
}

/// They are at rest, unless the run starts from a steady state.
std::vector<WellState> wells_at_start(const Timeline& timeline, const Equations& equations,
                                      const Projection& start) {
  std::vector<WellState> wells;
  std::optional<Balance> rates;
  if (!timeline.initial && !timeline.schedules.empty()) {
    const FineValues values = FineValues::of(start.u);
    rates = balance_of(equations.system, values, surplus_at_nodes(equations.system, values));
  }
  for (const Schedule& schedule : timeline.schedules) {
    const Control control = control_in(equations.problem, schedule.outlet);
    if (!rates) {
      wells.push_back({0, schedule.own_initial.value_or(schedule.initial), 0, 0, true});
    } else if (control.value) {
      wells.push_back({schedule.outlet.rate(*rates), *control.value, 0, 0, false});
    } else {
      wells.push_back(
          {control.rate, start.u[equations.system.wells.at(int(wells.size())).node], 0, 0, true});
    }
  }
  return wells;
}

}  // namespace

Solution solution_of(const System& system, std::span<const double> u) {
  Solution solution;
  solution.take(system.mesh, system.space, u);
  solution.find_ranges(system.problem, solution.on(system.mesh));
  solution.well_values = well_values_of(system, u);
  return solution;
}

ValueBounds Ledger::with_own_bounds(ValueBounds bounds) const {
  if (options_.lower) bounds.lower = options_.lower;
  if (options_.upper) bounds.upper = options_.upper;
  return bounds;
}

Solution Ledger::settle(const Equations& equations, Step& step) const {
  const System& system = equations.system;
  step.u = step.halves.values.u;
  const ValueBounds& principle = step.halves.bounds;
  double drawn = 0;
  if (keeps_bounds(options_)) {
    drawn =
        correct_fluxes(system, equations.volumes(), principle, has_outlets(system.problem), step.u);
    if (options_.lower || options_.upper)
      correct_fluxes(system, equations.volumes(), with_own_bounds(principle), false, step.u);
  }
  const std::vector<double> wanted =
      equations.pointwise ? contents_after(equations, step) : std::vector<double>();
  if (equations.pointwise) {
    const bool is_settled = settle_contents(
        equations, step, wanted,
        keeps_bounds(options_) ? with_own_bounds(principle) : ValueBounds{}, step.u);
    if (drawn != 0 || (!is_settled && has_outlets(system.problem)))
      drawn = equations.content(step.u) - sum_of(wanted);
  }
  const bool carries_plain = carries_plain_steps(system.problem, options_) && drawn == 0;
  step.carried = carries_plain ? step.halves.values.u : step.u;
  if (carries_plain) settle_contents(equations, step, wanted, {}, step.carried);
  if (drawn != 0) charge_to_outlets(system.problem, drawn, step.halves.totals);
  Solution solution = solution_of(system, step.u);
  solution.verdict.bounds = with_own_bounds(principle);
  solution.balance = step.halves.rates;
  return solution;
}

StepRecord Ledger::record_of(const System& system, double content, Solution& solution) {
  const Mesh& mesh = system.mesh;
  Verdict& verdict = solution.verdict;
  account.widest_range = std::max(account.widest_range, solution.u_max - solution.u_min);
  verdict.bounds.tolerance = kViolationShare * account.widest_range;
  verdict.order = solution.space.order();
  verdict.kind = verdict.bounds.any() ? Verdict::Kind::within_bounds : Verdict::Kind::no_bound;
  if (verdict.bounds.excess(solution.u_min) + verdict.bounds.excess(solution.u_max) > 0)
    judge_values(solution.on(mesh), false, verdict);
  if (verdict.violation > account.worst.violation) account.worst = verdict;
  if (account.worst.violation > verdict.violation) verdict = account.worst;

  StepRecord record{.elements = element_count(mesh),
                    .u_min = solution.shown_range().first,
                    .u_max = solution.shown_range().second,
                    .content = content + (system.terms ? system.terms->shortfall() : 0),
                    .rates = solution.balance,
                    .totals = account.totals};

  const double size = std::max(account.first_size, account.totals.throughflow);
  solution.balance.imbalance = record.imbalance =
      size > 0 ? (content - account.expected) / size : 0;
  return record;
}

std::optional<double> Ledger::average_of(const Equations& equations,
                                         const Solution& solution) const {
  if (!timeline_.has_average) return {};
  return mean_shown(equations.problem, solution.on(equations.system.mesh));
}

StepRecord Ledger::open(const Equations& equations, const Projection& start, double content,
                        Solution& solution) {
  const std::vector<double>& u = start.u;
  solution = solution_of(equations.system, u);
  solution.verdict.bounds = with_own_bounds(start.range);
  account.expected = content;
  account.first_size = held_size(equations, u);
  StepRecord record = record_of(equations.system, content, solution);
  record.average = average_of(equations, solution);
  record.wells = wells_at_start(timeline_, equations, start);
  show_values(equations.problem.variable, record.wells);
  return record;
}

StepRecord Ledger::book(const Equations& equations, const Step& step, double content,
                        Solution& solution) {
  const double last_change = timeline_.change_before(step.end);
  add_rates(1, step.halves.totals, account.totals);
  account.expected += net_gain(step.halves.totals) + step.gain_by_storage;
  StepRecord record = record_of(equations.system, content, solution);
  record.time = step.end;
  record.length = step.length();
  record.last_change = last_change;
  for (int w = 0; w < std::ssize(timeline_.schedules); ++w) {
    const Schedule& schedule = timeline_.schedules[w];
    const Control control = control_in(equations.problem, schedule.outlet);
    WellState& well =
        record.wells.emplace_back(WellState{control.rate, control.value.value_or(0), 0,
                                            schedule.outlet.rate(account.totals), !control.value});
    if (control.value) {
      well.rate = schedule.outlet.rate(record.rates);
    } else {
      well.value = solution.well_values.at(w);
      well.slope = step.halves.slope[equations.system.wells.at(w).node];
    }
  }
  show_values(equations.problem.variable, record.wells);
  return record;
}

void book_errors(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                 const StepRecord& before, StepRecord& record) {
  record.error = estimate.worst;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    record.goal_errors.push_back(estimate.goals[g].largest());
    if (goals[g].group != kWellGroup) continue;
    WellState& well = record.wells[goals[g].well];
    const WellState& earlier = before.wells[goals[g].well];
    const GoalError& error = estimate.goals[g];
    well.total_error = earlier.total_error;
    // Just after a change, the rate has been far larger than it is at the end of the step.
    if (!well.has_fixed_rate)
      well.total_error +=
          std::max(error.largest() * record.length,
                   std::min(1.0, error.share()) * std::abs(well.total - earlier.total));
  }
}

}  // namespace anisotet
