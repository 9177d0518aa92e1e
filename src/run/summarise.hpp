#pragma once

#include "casefile/case.hpp"
#include "report/pictures.hpp"
#include "report/summary.hpp"

namespace anisotet {

std::vector<SectionPlane> section_planes(const Case& input);

/// A summary with no rounds or times yet.
Summary begin_summary(const Case& input, const Mesh& mesh, const Solution& solution);

/// Adds a phase before the total, and to it.
void add_phase(Summary& summary, const char* phase, double seconds);
void add_phases(Summary& summary, double setup, const PhaseSeconds& seconds);

void add_warnings(Summary& summary, const std::vector<std::string>& warnings);

}  // namespace anisotet
