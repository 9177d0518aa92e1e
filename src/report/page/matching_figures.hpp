#pragma once

#include <string>

#include "report/summary.hpp"

/// The parts of a report on measurements, a fit and derivatives. Each is empty without them.
namespace anisotet::html {

std::string fit_tables(const FitSummary& fit);

/// Each over the run's own values, and what is left between them.
std::string measured_figures(const Summary& summary);

/// The bands that reach beyond the measurements.
std::string forecast_charts(const Summary& summary);

/// At the end of the run.
std::string sensitivity_table(const Summary& summary);

}  // namespace anisotet::html
