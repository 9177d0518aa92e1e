#pragma once

#include "casefile/case.hpp"
#include "report/pictures.hpp"
#include "report/summary.hpp"

namespace anisotet {

std::vector<SectionPlane> section_planes(const Case& input);

/// A summary with no rounds or times yet.
Summary begin_summary(const Case& input, const Mesh& mesh, const Solution& solution,
                      const KnownInflows& inflows = {});

/// Those in the estimate of a steady run's last round.
KnownInflows estimated_inflows(const std::vector<Goal>& goals, const std::vector<Figures>& rounds);

/// Adds a phase before the total, and to it.
void add_phase(Summary& summary, const char* phase, double seconds);
void add_phases(Summary& summary, double setup, const PhaseSeconds& seconds);

void add_warnings(Summary& summary, const std::vector<std::string>& warnings);

}  // namespace anisotet
