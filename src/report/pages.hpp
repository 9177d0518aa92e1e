#pragma once

#include <span>
#include <string>

#include "report/pictures.hpp"
#include "report/summary.hpp"

/// The contents of files for people to look at. A page is self-contained, and under 5 MB.
namespace anisotet {

std::string report_page(const Summary& summary, const Pictures& pictures);

/// A PNG file of the section with its axes and colour bar.
std::string section_png(const Section& section, std::string_view title);

/// `sections` has one for each row.
std::string study_page(std::span<const StudyRow> rows, std::span<const Section> sections);

/// A PNG file with the last mesh of each metric, side by side.
std::string study_png(std::span<const StudyRow> rows, std::span<const Section> sections);

}  // namespace anisotet
