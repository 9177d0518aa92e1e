#pragma once

#include <optional>
#include <string>

#include "report/summary.hpp"

/// Derivatives, measurements and fits as text for a terminal.
namespace anisotet {

std::string fit_line(const FitSummary& fit, std::optional<double> tolerance, bool with_heading);
std::string fit_text(const FitSummary& fit);

/// Nothing for a summary without measurements or derivatives.
std::string matching_text(const Summary& summary);

}  // namespace anisotet
