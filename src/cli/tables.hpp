#pragma once

#include <string>

#include "core/concurrency.hpp"
#include "report/summary.hpp"

/// Results as text for a terminal. Each ends its last line.
namespace anisotet {

std::string labelled(std::string_view label, std::string_view text);
/// The first few of a list, one a line under one label; the summary has them all.
std::string listed(std::string_view label, const std::vector<std::string>& lines);

std::string round_line(const Figures& figures, bool with_heading);
std::string study_line(const StudyRow& row, bool with_heading);
std::string summary_text(const Summary& summary);
std::string timings_text(const Timings& timings);
std::string concurrency_text(const ConcurrencyMeter& meter);
std::string level_text(const LevelSet& level_set);
std::string quality_text(const Quality& quality);
std::string check_text(const CheckSummary& summary);
std::string upscale_text(const UpscaleSummary& summary);

}  // namespace anisotet
