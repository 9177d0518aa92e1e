#pragma once

#include <span>
#include "report/matching.hpp"
#include "report/pictures.hpp"
#include "report/summary.hpp"

/// The parts of a report on a run in time.
namespace anisotet::html {

/// Rates, totals, pressures and the log-log plots. Nothing without wells.
std::string well_charts(const History& history, std::span<const Comparison> comparisons = {});

/// The range, content, probes, outflows, error and count, and a table of the output times.
std::string course_figures(const History& history);

/// The sections of one output time, and a slider to choose it. They take about `budget` bytes.
std::string section_slider(const std::vector<TimeFrame>& frames, const History& history,
                           std::size_t budget);

}  // namespace anisotet::html
