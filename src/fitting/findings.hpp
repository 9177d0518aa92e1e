#pragma once

#include "fitting/search.hpp"
#include "report/matching.hpp"

namespace anisotet {

/// What a search has found at a point near its last one, with all warnings. `curves` are those of a
/// run there.
FitSummary findings_of(const Search& search, const Eigen::VectorXd& point, const Curves& curves,
                       bool is_converged);

/// Gives them the band of each result of a well and of each that is measured, at all steps of that
/// run.
void add_bands(const Search& search, const Curves& curves, FitSummary& fit);

}  // namespace anisotet
