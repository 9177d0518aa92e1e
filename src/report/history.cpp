#include "report/history.hpp"
#include "report/accuracy_text.hpp"

#include <fmt/core.h>

namespace anisotet {

double History::recovery(const StepRecord& step) const {
  double produced = 0;
  for (const WellState& well : step.wells) produced += std::max(well.total, 0.0);
  if (step.wells.empty()) produced = step.totals.source - net_gain(step.totals);
  return in_place() > 0 ? produced / in_place() : 0;
}

std::vector<double> History::switches_of(std::size_t well) const {
  constexpr double kTrickle = 1e-5;
  double peak = 0;
  for (const StepRecord& step : log.steps) peak = std::max(peak, std::abs(step.wells[well].rate));
  std::vector<double> times;
  for (std::size_t k = 1; k < log.steps.size(); ++k) {
    const StepRecord &before = log.steps[k - 1], &now = log.steps[k];
    if (before.last_change != now.last_change ||
        before.wells[well].has_fixed_rate == now.wells[well].has_fixed_rate)
      continue;
    // Once a well has come to rest, its flow turns by chance.
    const auto later = std::span(log.steps).subspan(k - 1);
    const auto flows = [&](const StepRecord& step) {
      return std::abs(step.wells[well].rate) > kTrickle * peak;
    };
    if (std::ranges::any_of(later, flows)) times.push_back(before.time);
  }
  return times;
}

std::string cumulative_text(const StepRecord& step, std::size_t well) {
  const WellState& own = step.wells[well];
  return with_error(own.total, own.total_error > 0 ? std::optional(own.total_error) : std::nullopt);
}

std::vector<Column> history_columns(const History& history, std::size_t first) {
  std::vector<Column> columns;
  const auto add = [&](std::string name, const std::function<double(const StepRecord&)>& value) {
    Column& column = columns.emplace_back(Column{std::move(name), {}});
    for (const StepRecord& step : std::span(history.log.steps).subspan(first))
      column.values.push_back(value(step));
  };
  add("time", &StepRecord::time);
  add("step", &StepRecord::length);
  add("elements", [](const StepRecord& step) { return double(step.elements); });
  add("u_min", &StepRecord::u_min);
  add("u_max", &StepRecord::u_max);
  add("content", &StepRecord::content);
  add("mass_balance", &StepRecord::imbalance);
  add("error", [](const StepRecord& step) {
    return step.error.value_or(std::numeric_limits<double>::quiet_NaN());
  });
  for (std::size_t w = 0; w < history.wells.size(); ++w) {
    const std::string well = "wells." + history.wells[w];
    add(well + ".rate", [&](const StepRecord& step) { return step.wells[w].rate; });
    add(well + ".pressure", [&](const StepRecord& step) { return step.wells[w].value; });
    add(well + ".cumulative", [&](const StepRecord& step) { return step.wells[w].total; });
  }
  for (const auto& entry : history.outlets) {
    add("outflow." + entry.first,
        [&](const StepRecord& step) { return entry.second.rate(step.rates); });
  }
  for (std::size_t p = 0; p < history.points.size(); ++p) {
    add("probes." + history.points[p], [&](const StepRecord& step) { return step.points[p]; });
  }
  return columns;
}

std::string moment_file(std::size_t number, bool in_pieces) {
  return fmt::format("solution-{:04}.{}", number + 1, in_pieces ? "pvtu" : "vtu");
}

bool is_moment_file(std::string_view name) {
  const std::string first = moment_file(0, name.ends_with(".pvtu"));
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  return !name.starts_with("solution-0000.") &&
         std::ranges::equal(name, first, [&](char own, char usual) {
           return own == usual || (is_digit(own) && is_digit(usual));
         });
}

std::string to_pvd(const History& history, std::size_t first) {
  std::string text = first > 0 ? ""
                               : "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                                 "version=\"0.1\">\n<Collection>\n";
  for (std::size_t k = first; k < history.moments.size(); ++k) {
    text += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n",
                        history.moments[k].record.time,
                        moment_file(k, history.moments[k].is_in_pieces));
  }
  return text.append(kEndOfPvd);
}

}  // namespace anisotet
