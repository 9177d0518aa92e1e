#pragma once

#include "adapt/steady_stage.hpp"
#include "casefile/case.hpp"
#include "report/summary.hpp"

namespace anisotet {

/// The case's wells, fractures, boundaries, patches and probes, in that order.
std::vector<Goal> goals_of(const Case& input);

using BracketFinder = BracketOrReason (*)(const Mesh&, const Problem&, const Solution&,
                                          const Progress&);

/// The output time at which a run's error is largest.
struct WorstMoment {
  double time;
  ErrorEstimate estimate;
  std::vector<Goal> goals;
  double largest_value = 0;  ///< Of the size of u, in the whole run.
};

/// Says whether a run has met its tolerance, and brackets it if it has one. Warns of a large error,
/// a missed tolerance, and whatever the estimate cannot cover.
Assurance assure(const Case& input, const Problem& problem, const AdaptOptions& options,
                 const Adapted& adapted, BracketFinder find_bracket,
                 std::vector<std::string>& warnings, const std::optional<WorstMoment>& moment = {});

}  // namespace anisotet
