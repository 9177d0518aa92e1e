#pragma once

#include <string>
#include <vector>

#include "anisotet/solve.hpp"
#include "report/summary.hpp"

/// Tables with commas, decimal points and full precision.
namespace anisotet {

/// Empty for nothing.
std::string csv_number(const std::optional<double>& value);

/// A cell that a spreadsheet shows as the text that it is, and never runs as a formula.
std::string csv_text(std::string_view text);

std::string to_csv(const ProbeValues& probe);
std::string to_csv(const Production& production);
std::string inflow_csv(const Production& production);
std::string to_csv(const std::vector<Column>& columns, bool with_headings = true);
std::string to_csv(const std::vector<StudyRow>& study);

}  // namespace anisotet
