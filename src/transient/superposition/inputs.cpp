#include "transient/superposition/inputs.hpp"

#include <numeric>

#include "transient/tuning.hpp"

namespace anisotet {
namespace {

/// Of data whose largest size is one.
constexpr double kDataRounding = 1e-13;

bool is_linear_input(const Schedule& schedule) {
  if (schedule.may_switch() || schedule.non_darcy > 0 || schedule.own_initial) return false;
  return std::ranges::all_of(schedule.controls, [&](const Control& control) {
    return control.value.has_value() == schedule.controls[0].value.has_value();
  });
}

/// For each period, a number for all that never changes and one for each well, of sizes up to one.
Vectors data_of_periods(const Problem& problem, const Timeline& timeline, double level) {
  Vectors data(timeline.changes.size(), {is_at_rest(problem, timeline, level) ? 0.0 : 1.0});
  for (const Schedule& schedule : timeline.schedules) {
    double largest = 0;
    for (std::size_t k = 0; k < data.size(); ++k) {
      const Control& control = schedule.after(timeline.changes[k]);
      data[k].push_back(control.value ? *control.value - level : control.rate);
      largest = std::max(largest, std::abs(data[k].back()));
    }
    for (std::vector<double>& own : data) own.back() /= largest > 0 ? largest : 1;
  }
  return data;
}

double dot_of(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A well test shows in the first periods, and in any that is far longer than the others.
bool has_dense_rows(const Timeline& timeline, std::size_t k) {
  const auto periods = double(timeline.changes.size());
  return periods <= tuning::kFewPeriods || k < tuning::kDensePeriods ||
         timeline.end_of_period(k) - timeline.changes[k] >
             tuning::kLongPeriod * timeline.end() / periods;
}

}  // namespace

bool is_at_rest(const Problem& problem, const Timeline& timeline, double level) {
  const auto is_level = [&](const Coefficient<double>& c) {
    return c.is_fixed() && c.constant == level;
  };
  const auto is_idle = [&](const Law& law) {
    return law.source.is_zero() && (law.exchange.is_zero() || is_level(law.ambient));
  };
  const auto all_idle = [&](std::map<int, Surface> conditions, std::set<int> Outlet::*tags) {
    for (const Schedule& schedule : timeline.schedules) {
      for (const int tag : schedule.outlet.*tags) conditions.erase(tag);
    }
    return std::ranges::all_of(conditions, [&](const auto& entry) {
      const Surface& own = entry.second;
      return is_idle(own.law) &&
             (!own.sets_value() || (own.kind == Surface::Kind::value && is_level(own.value)));
    });
  };
  return std::ranges::all_of(problem.materials,
                             [&](const auto& entry) { return is_idle(entry.second); }) &&
         all_idle(problem.surfaces, &Outlet::surfaces) && all_idle(problem.lines, &Outlet::lines);
}

std::vector<double> ages_between(double youngest, double oldest) {
  const double ratio = youngest / oldest;
  const double count = std::ceil(std::log(ratio) / -std::log(tuning::kRatioOfAges));
  std::vector<double> ages{oldest};
  for (int k = 1; k <= count; ++k) ages.push_back(oldest * std::pow(ratio, k / count));
  return ages;
}

std::optional<Inputs> inputs_of(const Problem& problem, const Timeline& timeline) {
  const std::optional<double> level = timeline.initial_level();
  const Traits traits = problem.traits();
  if (!level || traits.is_pointwise() || traits.has_blocks || !timeline.openings.empty() ||
      traits.loads_vary || traits.matrix_varies || timeline.longest_step < kInfinity ||
      !std::ranges::all_of(timeline.schedules, is_linear_input) || timeline.schedules.empty())
    return {};

  // Gram and Schmidt's method, which each time takes the period that is least explained.
  Vectors left = data_of_periods(problem, timeline, *level);
  Inputs inputs{{}, Vectors(left.size())};
  while (inputs.size() <= tuning::kMostInputs) {
    const auto least_explained =
        std::ranges::max_element(left, {}, [](const auto& own) { return dot_of(own, own); });
    const std::vector<double> direction = *least_explained;
    const double square = dot_of(direction, direction);
    if (square <= kDataRounding * kDataRounding)
      return inputs.size() > 0 ? std::optional(std::move(inputs)) : std::nullopt;

    const std::size_t chosen = least_explained - left.begin();
    const std::vector<double> explained = inputs.weights[chosen];
    inputs.changes.push_back(timeline.changes[chosen]);
    for (std::size_t k = 0; k < left.size(); ++k) {
      const double weight = dot_of(left[k], direction) / square;
      add_scaled(-weight, direction, left[k]);
      add_scaled(-weight, explained, inputs.weights[k]);
      inputs.weights[k].push_back(weight);
    }
  }
  return {};
}

std::vector<double> times_of_rows(const Timeline& timeline, std::size_t k) {
  const double start = timeline.changes[k], end = timeline.end_of_period(k);
  std::vector<double> required(std::ranges::upper_bound(timeline.outputs, start),
                               std::ranges::lower_bound(timeline.outputs, end));
  required.insert(required.end(), std::ranges::upper_bound(timeline.samples, just_after(start)),
                  std::ranges::lower_bound(timeline.samples, just_before(end)));
  required.push_back(end);
  std::ranges::sort(required);
  required.erase(std::unique(required.begin(), required.end()), required.end());
  if (!has_dense_rows(timeline, k)) return required;

  std::vector<double> times;
  double age = std::max(tuning::kFirstRowShare * timeline.earliest, tuning::kTimeRounding * start);
  for (const double time : required) {
    const double ratio = (time - start) / age;
    const double count = std::ceil(tuning::kRowsInDecade * std::log10(ratio));
    for (int i = times.empty() ? 0 : 1; i < count; ++i)
      times.push_back(start + age * std::pow(ratio, i / count));
    times.push_back(time);
    age = time - start;
  }
  return times;
}

}  // namespace anisotet
