#include "transient/stepper.hpp"

#include <numbers>

#include "algebra/subspace.hpp"
#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/principle.hpp"

namespace anisotet {
namespace {

constexpr double kGamma = Stepper::kFirstStage;

/// Given values that touch a bound between two vertices have a coefficient beyond it, which no flux
/// can change. So those edges are bent less.
void set_held_values(const System& system, const ValueBounds& bounds, FineValues& values) {
  const double low = std::min(bounds.lower.value_or(-kInfinity), system.data.lowest);
  const double high = std::max(bounds.upper.value_or(kInfinity), system.data.highest);
  for (const auto& [node, value] : system.constraints.given)
    values.set(node, std::clamp(value, low, high));
  for (const auto& [node, to, offset] : system.constraints.ties())
    values.set(node, values.u[to] + offset);
}

/// What a solve has left of the surplus at the unknowns.
std::vector<double> left_in_parts(const Equations& equations, std::vector<double> surplus) {
  const System& system = equations.system;
  for (const auto& [number, well] : system.wells) surplus[well.node] -= well.rate;
  return equations.pointwise->parts().sums(
      system.halo, [&](std::size_t v) { return system.is_given(v) ? 0 : surplus[v]; });
}

}  // namespace

void fit_to_wells(const System& system, std::vector<double>& u) {
  u.resize(system.size());
  const std::vector<Constraints::Tie>& ties = system.constraints.ties();
  for (const auto& [well, hub] : system.hub_nodes) {
    const auto tie = std::ranges::find(ties, hub, &Constraints::Tie::to);
    u[hub] = system.halo.team()
                 .first(tie == ties.end() ? std::nullopt : std::optional(u[tie->node]))
                 .value_or(0);
  }
}

Stepper::Stepper(const Mesh& mesh, Problem problem, std::span<const double> factors,
                 SolverContext& context, int order, double time, Period period)
    : mesh_(mesh),
      problem_(std::move(problem)),
      matrix_varies_(problem_.traits().matrix_varies),
      context_(context),
      order_(order),
      time_(std::min(time, period.latest)),
      period_(period) {
  rebuild(factors);
}

void Stepper::rebuild(std::span<const double> factors) {
  factors_ = {factors.begin(), factors.end()};
  problem_.set_time(time_);
  equations_.reset();
  equations_ = std::make_shared<Equations>(mesh_, problem_, order_, context_, factors_,
                                           !matrix_varies_ || period_.constant_after < kInfinity);
}

void Stepper::visit(double time) {
  time = std::min(time, period_.latest);
  const double before = std::exchange(time_, time);
  if (before == time) return;
  if (std::min(before, time) > period_.constant_after) {
    equations_->problem.set_time(time);
  } else if (matrix_varies_) {
    rebuild(std::vector(factors_));
  } else {
    equations_->set_time(time);
  }
}

// That stage is an Euler step, and errs as one. Given values that do not err with it would leave a
// boundary layer, and rates of less than second order.
std::vector<double> Stepper::first_stage_offsets(double time, double length) {
  System& system = equations_->system;
  const auto varies = [](const auto& entry) { return entry.second.value.varies.in_time; };
  if (std::ranges::none_of(problem_.surfaces, varies)) return {};
  const auto pose_values_at = [&](double at) {
    for (auto& [tag, surface] : equations_->problem.surfaces) surface.value.set_time(at);
  };
  const auto given = system.constraints.given;
  const ValueRange data = system.data;
  constexpr double kSpacing = 0.4;
  std::vector<double> offsets(given.size());
  for (const int k : {-1, 0, 1}) {
    pose_values_at(time + (0.5 + k * kSpacing) * length);
    interpolate_given_values(system, Assembly::whole);
    const double weight = (k == 0 ? -1 : 0.5) * std::pow(kGamma / kSpacing, 2);
    for (std::size_t i = 0; i < given.size(); ++i)
      offsets[i] += weight * (system.constraints.given[i].second - given[i].second);
  }
  system.constraints.given = given;
  system.data = data;
  pose_values_at(time_);
  return offsets;
}

double Stepper::take_stage(double time, const Shift& shift, std::span<const double> offsets,
                           std::span<const double> guess, double accuracy, Advance& advance) {
  visit(time);
  const double rate = shift.rate;
  const std::span<const double> base = shift.base;
  PointEquations* pointwise = equations_->pointwise.get();
  if (pointwise) advance.bounds = pointwise->find_bounds(&advance.bounds);
  const System& system = equations_->system;
  FineValues& values = advance.values;
  advance.slope.resize(base.size());
  // Newton's method is slow to come back from a guess far beyond the bounds.
  const ValueRange limits = system.traits.is_nonlinear ? advance.bounds.range() : kAllValues;
  parallel_for(base.size(), [&](std::size_t v) {
    ValueRange near = limits;
    near.note(values.u[v]);
    values.set(v, guess.empty() ? near.nearest_to(base[v] + advance.slope[v] / rate) : guess[v]);
  });
  set_held_values(system, advance.bounds, values);
  for (std::size_t i = 0; i < offsets.size(); ++i)
    values.add(system.constraints.given[i].first, offsets[i]);
  const Corrected corrected = correct_defect(*equations_, shift, {accuracy, true}, values);
  advance.surplus =
      pointwise ? corrected.surplus : balance_parts(*equations_, shift, corrected.surplus, values);
  parallel_for(base.size(), [&](std::size_t v) {
    advance.slope[v] = rate * ((values.u[v] - base[v]) + values.low[v]);
  });
  advance.rates = balance_of(system, values, advance.surplus);
  give_wells_their_rates(system, 1, advance.rates);
  if (pointwise) return corrected.stored;
  advance.bounds.widen(principle_bounds(system, values.u));
  return equations_->held(advance.slope);
}

void Stepper::euler_step(double length, double accuracy, Advance& advance) {
  take_stage(time_, {1 / length, std::vector(advance.values.u)}, {}, {}, accuracy, advance);
}

void Stepper::step(double time, double length, double accuracy, Advance& advance,
                   const Guesses& guesses) {
  const std::vector<double> start = advance.values.u;
  std::vector<double> base = start, offsets = first_stage_offsets(time, length);
  for (const bool is_last : {false, true}) {
    const double weight = (is_last ? kGamma : 1 - kGamma) * length;
    const Shift shift{1 / (kGamma * length), base,
                      is_last ? std::span(start) : std::span<const double>(),
                      (1 - kGamma) / kGamma};
    advance.stored += weight * take_stage(time + (is_last ? 1 : kGamma) * length, shift,
                                          std::exchange(offsets, {}), guesses[is_last ? 1 : 0],
                                          accuracy, advance);
    add_rates(weight, advance.rates, advance.totals);
    if (equations_->pointwise) {
      const std::vector<double> left = left_in_parts(*equations_, advance.surplus);
      advance.left_over.resize(left.size());
      add_scaled(weight, left, advance.left_over);
      if (is_last) advance.last_shift = {shift.rate, shift.reach, base, start};
    }
    add_scaled(weight, advance.slope, base);
  }
}

}  // namespace anisotet
