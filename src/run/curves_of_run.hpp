#pragma once

#include <span>
#include <string>
#include <vector>

#include "report/curves.hpp"
#include "report/matching.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// From records that have the points of the probes of one point, or with `has_all_points` of all.
Curves curves_of(const Case& input, std::span<const StepRecord> records, bool has_all_points);

/// With their errors. In time they lack the probes of several points.
Curves curves_of(const SolvedCase& solved);

/// One for each of the case's measurements. It warns of those that it leaves out.
std::vector<Comparison> compare_with_measured(const SolvedCase& solved, const Curves& curves,
                                              std::vector<std::string>& warnings);

}  // namespace anisotet
