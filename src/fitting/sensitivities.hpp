#pragma once

#include <string>
#include <vector>

#include "adapt/trail.hpp"
#include "casefile/document.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// Gives a summary the derivatives of all results by these constants, with any warnings. `start` is
/// the document's case as it was loaded, and the trail is that of its run.
void add_sensitivities(const Document& document, const Case& start, const Trail& trail,
                       const std::vector<std::string>& constants, SolvedCase& solved);

}  // namespace anisotet
