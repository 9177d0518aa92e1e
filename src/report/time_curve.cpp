#include "report/time_curve.hpp"

namespace anisotet {

CurvePoints time_curve(const History& history, const StepValue& value, AtChange at_change) {
  const std::vector<StepRecord>& steps = history.log.steps;
  CurvePoints points;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const StepRecord& step = steps[k];
    const bool ends_period = k + 1 == steps.size() || steps[k + 1].last_change > step.last_change;
    const bool is_early = !history.wells.empty() && !ends_period && history.is_early(step);
    if (is_early || !std::isfinite(value(step))) continue;
    if (at_change == AtChange::jumps && !points.empty() && points.back()[0] == step.last_change)
      points.push_back({step.last_change, value(step)});
    points.push_back({step.time, value(step)});
  }
  return thinned(points);
}

CurvePoints thinned(const CurvePoints& points) {
  constexpr std::size_t kStretches = 300, kMostKept = 4;
  if (points.size() <= kMostKept * kStretches) return points;
  const std::size_t length = 1 + points.size() / kStretches;
  CurvePoints kept;
  for (std::size_t first = 0; first < points.size(); first += length) {
    const auto stretch = std::span(points).subspan(first, std::min(length, points.size() - first));
    const auto [least, most] =
        std::ranges::minmax_element(stretch, {}, [](const auto& point) { return point[1]; });
    for (const auto point : std::set{stretch.begin(), least, most, stretch.end() - 1})
      kept.push_back(*point);
  }
  return kept;
}

}  // namespace anisotet
