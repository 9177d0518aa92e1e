#include "run/curves_of_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "casefile/measured_keys.hpp"
#include "run/probes.hpp"

namespace anisotet {
namespace {

/// Reads one result from any record.
class ResultReader {
 public:
  ResultReader(const Case& input, const ResultName& result, bool has_all_points)
      : result_(result), variable_(input.problem.variable) {
    const std::vector<Goal>& goals = input.adapt.goals;
    goal_ = std::ranges::find_if(goals,
                                 [&](const Goal& goal) {
                                   return goal.group == result.group && goal.name == result.name;
                                 }) -
            goals.begin();
    if (result.group == kOutflowGroup) outlet_ = &input.outlets.at(result.name);
    if (result.group == kPatchGroup) outlet_ = &input.patches.at(result.name);
    if (result.group == kWellGroup) {
      const auto& wells = input.reservoir.value().wells;
      first_ =
          std::ranges::find(wells, result.name, &Completions::Connection::name) - wells.begin();
    }
    if (result.group != kProbeGroup) return;
    for (const Probe& probe : input.probes) {
      width = has_all_points || probe.points.size() == 1 ? probe.points.size() : 0;
      points_ = probe.points;
      if (probe.name == result.name) return;
      first_ += width;
    }
  }

  std::size_t width = 1;

  void read(const StepRecord& record, Curves::Curve& curve) const {
    const double error = goal_ < record.goal_errors.size() ? record.goal_errors[goal_] : 0;
    const auto add = [&](double value, double own_error) {
      curve.values.push_back(value);
      curve.errors.push_back(own_error);
    };
    const auto add_shown = [&](double value, double height, double of_u) {
      add(value, variable_.shown_error(variable_.unknown(height, value), of_u));
    };
    if (outlet_) return add(outlet_->rate(record.rates), error);
    if (result_.group == kProbeGroup) {
      for (std::size_t p = 0; p < width; ++p)
        add_shown(record.points[first_ + p], points_[p].z, error);
      return;
    }
    const WellState& well = record.wells[first_];
    if (result_.part == kCumulativePart) return add(well.total, well.total_error);
    if (result_.part == kRatePart) return add(well.rate, well.has_fixed_rate ? 0 : error);
    add_shown(well.value, variable_.datum, well.has_fixed_rate ? error : 0);
  }

 private:
  const ResultName& result_;
  const Substitution& variable_;
  std::size_t goal_, first_ = 0;
  const Outlet* outlet_ = nullptr;
  std::span<const Vec3> points_;
};

std::vector<Curves::Row> rows_of_records(std::span<const StepRecord> records) {
  std::vector<Curves::Row> rows;
  Curves::Row row;
  const StepRecord* before = records.data();
  for (const StepRecord& record : records) {
    const auto is_fixed = &WellState::has_fixed_rate;
    row.time = record.time;
    row.last_change = record.last_change;
    row.switches += std::ranges::equal(record.wells, before->wells, {}, is_fixed, is_fixed) ? 0 : 1;
    row.range = std::max(row.range, record.u_max - record.u_min);
    row.flow =
        std::max(throughflow_by_tags(record.rates),
                 record.time > 0 ? throughflow_by_tags(record.totals) / record.time / 10 : 0);
    rows.push_back(row);
    before = &record;
  }
  return rows;
}

Curves steady_curves(const SolvedCase& solved) {
  const Summary& summary = solved.summary;
  const Figures& last = summary.rounds.back();
  StepRecord record{.u_min = last.u_min, .u_max = last.u_max, .rates = last.balance};
  for (const auto& well : summary.production ? std::span(summary.production->wells)
                                             : std::span<const Production::WellFigures>())
    record.wells.push_back({well.rate, well.pressure, 0, 0, well.has_fixed_rate});
  std::vector<std::string> told_later;
  for (const ProbeValues& probe :
       sample_probes(solved.input.probes, solved.adapted.mesh, solved.adapted.solution, told_later))
    std::ranges::copy(probe.u, std::back_inserter(record.points));
  Curves curves = curves_of(solved.input, {&record, 1}, true);
  for (auto& [result, curve] : curves.results) {
    const bool is_given =
        result.group == kWellGroup && std::ranges::find(summary.production.value().wells,
                                                        result.name, &Production::WellFigures::name)
                                              ->has_fixed_rate != result.is_value_of_u();
    if (!is_given)
      std::ranges::fill(curve.errors, summary.error_of(result.group, result.name).value_or(0));
  }
  return curves;
}

/// Leaves out what lies before the start, after the end, or too soon after a change.
Measured covered_part(const Measured& all, const Timeline& timeline,
                      std::vector<std::string>& warnings) {
  Measured covered = all;
  covered.times.clear();
  covered.values.clear();
  std::size_t outside = 0, early = 0;
  for (std::size_t k = 0; k < all.times.size(); ++k) {
    const double time = all.times[k];
    if (time <= 0 || just_before(time) > timeline.end()) {
      outside += time == 0 ? 0 : 1;
    } else if (time - timeline.change_before(just_before(time)) < 0.999 * timeline.earliest) {
      ++early;
    } else {
      covered.times.push_back(time);
      covered.values.push_back(all.values[k]);
    }
  }
  if (outside > 0)
    warnings.push_back(
        fmt::format("{}: {} of its {} values lie before the start or after the end, and are left "
                    "out; check time.start and time.end",
                    all.origin, outside, all.times.size()));
  if (early > 0)
    warnings.push_back(
        fmt::format("{}: {} of its {} values follow a change by less than {:.3g}, and are left "
                    "out; to use them, lower time.earliest",
                    all.origin, early, all.times.size(), timeline.earliest));
  return covered;
}

}  // namespace

Curves curves_of(const Case& input, std::span<const StepRecord> records, bool has_all_points) {
  Curves curves{rows_of_records(records), {}};
  for (const ResultName& result : results_of(input)) {
    const ResultReader reader(input, result, has_all_points);
    if (reader.width == 0) continue;
    Curves::Curve& curve = curves.results[result] = {reader.width};
    for (const StepRecord& record : records) reader.read(record, curve);
  }
  return curves;
}

Curves curves_of(const SolvedCase& solved) {
  const std::optional<History>& history = solved.summary.history;
  return history ? curves_of(solved.input, history->log.steps, false) : steady_curves(solved);
}

std::vector<Comparison> compare_with_measured(const SolvedCase& solved, const Curves& curves,
                                              std::vector<std::string>& warnings) {
  std::vector<Comparison> all;
  const std::optional<Timeline>& timeline = solved.input.timeline;
  for (const Measured& measured : *solved.input.measured) {
    Measured own = timeline ? covered_part(measured, *timeline, warnings) : measured;
    std::vector<double> values = curves.at(own.result, own.times);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
      warnings.push_back(own.origin +
                         ": a point of its probe lies outside the domain, so it is left out");
      own.times = own.values = values = {};
    }
    all.push_back({std::move(own), std::move(values), solved.input.problem.variable});
  }
  return all;
}

}  // namespace anisotet
