#pragma once

#include "report/history.hpp"
#include "report/page/charts.hpp"
#include "report/page/html.hpp"
#include "report/time_curve.hpp"

/// What the charts of a run in time share.
namespace anisotet::html {

inline constexpr std::size_t kMostCurves = 5;

inline Series curve(const History& history, std::string name, const StepValue& value,
                    AtChange at_change = AtChange::goes_on) {
  return {std::move(name), time_curve(history, value, at_change)};
}

inline std::string in_unit(const History& history, std::string_view what,
                           std::string_view Units::*unit) {
  return with_unit(what, history.units ? *history.units.*unit : "");
}

inline LineChart time_chart(const History& history, std::string title, std::vector<Series> series) {
  return {std::move(title),
          in_unit(history, "time", &Units::time),
          false,
          false,
          std::move(series),
          true};
}

/// Nothing but for a reservoir.
inline std::string average_chart(const History& history) {
  const auto average = [](const StepRecord& step) { return step.average.value_or(kInfinity); };
  return line_chart(time_chart(history, in_unit(history, "Average pressure", &Units::pressure),
                               {curve(history, "", average)}));
}

/// Such as "u min", or for a reservoir "Pressure min (psi)".
inline std::string name_of_extreme(const std::optional<Units>& units, std::string_view which) {
  return units ? with_unit("Pressure " + std::string(which), units->pressure)
               : "u " + std::string(which);
}

}  // namespace anisotet::html
