#include "transient/stepper.hpp"

#include <numbers>

#include "core/parallel.hpp"
#include "discrete/outflows.hpp"
#include "discrete/principle.hpp"

namespace anisotet {
namespace {

constexpr double kGamma = 1 - 1 / std::numbers::sqrt2;

/// A bound that has once been lost stays lost.
void widen(ValueBounds& bounds, const ValueBounds& more) {
  if (bounds.lower && !more.lower) bounds.why_no_lower = more.why_no_lower;
  if (bounds.upper && !more.upper) bounds.why_no_upper = more.why_no_upper;
  bounds.lower = bounds.lower && more.lower ? std::min(bounds.lower, more.lower) : std::nullopt;
  bounds.upper = bounds.upper && more.upper ? std::max(bounds.upper, more.upper) : std::nullopt;
}

/// Given values that touch a bound between two vertices have a coefficient beyond it, which no flux
/// can change. So those edges are bent less.
void set_held_values(const System& system, const ValueBounds& bounds, FineValues& values) {
  const double low = std::min(bounds.lower.value_or(-kInfinity), system.data.lowest);
  const double high = std::max(bounds.upper.value_or(kInfinity), system.data.highest);
  for (const auto& [node, value] : system.given) values.set(node, std::clamp(value, low, high));
  for (std::size_t v = 0; v < values.u.size(); ++v) {
    if (system.holder[v] && !system.is_given(v))
      values.set(v, values.u[system.wells.at(system.holder[v]->well).node]);
  }
}

}  // namespace

void add_rates(double factor, const Balance& rates, Balance& sum) {
  for (const auto& [tag, rate] : rates.outflow) sum.outflow[tag] += factor * rate;
  for (const auto& [tag, rate] : rates.line_outflow) sum.line_outflow[tag] += factor * rate;
  sum.source += factor * rates.source;
  sum.throughflow += factor * rates.throughflow;
}

double net_gain(const Balance& rates) {
  double gain = rates.source;
  for (const auto& [tag, rate] : rates.outflow) gain -= rate;
  for (const auto& [tag, rate] : rates.line_outflow) gain -= rate;
  return gain;
}

Stepper::Stepper(const Mesh& mesh, const Problem& problem, const Timeline& timeline,
                 std::span<const double> factors, SolverContext& context, int order, double time,
                 double latest)
    : mesh_(mesh),
      problem_(problem),
      timeline_(timeline),
      context_(context),
      order_(order),
      time_(std::min(time, latest)),
      latest_(latest) {
  rebuild(factors);
}

void Stepper::rebuild(std::span<const double> factors) {
  factors_ = {factors.begin(), factors.end()};
  *timeline_.clock = time_;
  equations_.reset();
  equations_ = std::make_shared<StepEquations>(mesh_, problem_, factors_, context_, order_);
}

void Stepper::visit(double time) {
  *timeline_.clock = time = std::min(time, latest_);
  if (std::exchange(time_, time) == time) return;
  if (timeline_.matrix_varies) {
    rebuild(std::vector(factors_));
  } else if (timeline_.data_vary) {
    equations_->system.update_data();
  }
}

// That stage is an Euler step, and errs as one. Given values that do not err with it would leave a
// boundary layer, and rates of less than second order.
std::vector<double> Stepper::first_stage_offsets(double time, double length) {
  System& system = equations_->system;
  if (!timeline_.data_vary || system.given.empty()) return {};
  const auto given = system.given;
  const ValueRange data = system.data;
  constexpr double kSpacing = 0.4;
  std::vector<double> offsets(given.size());
  for (const int k : {-1, 0, 1}) {
    *timeline_.clock = time + (0.5 + k * kSpacing) * length;
    system.given.clear();
    interpolate_given_values(system, Assembly::whole);
    const double weight = (k == 0 ? -1 : 0.5) * std::pow(kGamma / kSpacing, 2);
    for (std::size_t i = 0; i < given.size(); ++i)
      offsets[i] += weight * (system.given[i].second - given[i].second);
  }
  system.given = given;
  system.data = data;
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
  for (std::size_t i = 0; i < offsets.size(); ++i) values.add(system.given[i].first, offsets[i]);
  advance.surplus = equations_->solve(rate, base, accuracy, values);
  parallel_for(base.size(), [&](std::size_t v) {
    advance.slope[v] = rate * ((values.u[v] - base[v]) + values.low[v]);
  });
  advance.rates = balance_of(system, values, advance.surplus);
  widen(advance.bounds, principle_bounds(system, values.u));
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
