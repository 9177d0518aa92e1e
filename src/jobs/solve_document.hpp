#pragma once

#include "casefile/load_case.hpp"
#include "fitting/fit_case.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// All that `solve` does: the overrides, the threads, loading the case, and running it.
SolveOutcome solve_document(Document document, const SolveOptions& options, Observer observer = {});

/// The same for a fit.
SolveOutcome fit_document(Document document, const SolveOptions& options,
                          const OnFitPoint& on_point = {});

/// Throws InputError for a case in time.
void require_steady(const Document& document);

}  // namespace anisotet
