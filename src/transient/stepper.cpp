#include "transient/stepper.hpp"

#include <numbers>

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "discrete/principle.hpp"

namespace anisotet {
namespace {

constexpr double kGamma = 1 - 1 / std::numbers::sqrt2;

/// Given values that touch a bound between two vertices have a coefficient beyond it, which no flux
/// can change. So those edges are bent less.
void set_held_values(const System& system, const ValueBounds& bounds, FineValues& values) {
  const double low = std::min(bounds.lower.value_or(-kInfinity), system.data.lowest);
  const double high = std::max(bounds.upper.value_or(kInfinity), system.data.highest);
  for (const auto& [node, value] : system.constraints.given)
    values.set(node, std::clamp(value, low, high));
  for (const auto& [node, to] : system.constraints.ties()) values.set(node, values.u[to]);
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

void Stepper::take_stage(double time, double rate, std::span<const double> base,
                         std::span<const double> offsets, double accuracy, Advance& advance) {
  visit(time);
  const System& system = equations_->system;
  FineValues& values = advance.values;
  advance.slope.resize(base.size());
  parallel_for(base.size(),
               [&](std::size_t v) { values.set(v, base[v] + advance.slope[v] / rate); });
  set_held_values(system, advance.bounds, values);
  for (std::size_t i = 0; i < offsets.size(); ++i)
    values.add(system.constraints.given[i].first, offsets[i]);
  const Shift shift{rate, base};
  const Corrected corrected = correct_defect(*equations_, shift, {accuracy, true}, values);
  advance.surplus = balance_parts(*equations_, shift, corrected.surplus, values);
  parallel_for(base.size(), [&](std::size_t v) {
    advance.slope[v] = rate * ((values.u[v] - base[v]) + values.low[v]);
  });
  advance.rates = balance_of(system, values, advance.surplus);
  give_wells_their_rates(system, 1, advance.rates);
  advance.bounds.widen(principle_bounds(system, values.u));
}

void Stepper::euler_step(double length, double accuracy, Advance& advance) {
  take_stage(time_, 1 / length, std::vector(advance.values.u), {}, accuracy, advance);
}

void Stepper::step(double time, double length, double accuracy, Advance& advance) {
  std::vector<double> base = advance.values.u, offsets = first_stage_offsets(time, length);
  for (const auto& [reached, weight] : {std::pair{kGamma, 1 - kGamma}, std::pair{1.0, kGamma}}) {
    take_stage(time + reached * length, 1 / (kGamma * length), base, std::exchange(offsets, {}),
               accuracy, advance);
    parallel_for(base.size(),
                 [&, by = weight * length](std::size_t v) { base[v] += by * advance.slope[v]; });
    add_rates(weight * length, advance.rates, advance.totals);
    advance.stored += weight * length * equations_->content(advance.slope);
  }
}

}  // namespace anisotet
