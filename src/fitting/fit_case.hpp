#pragma once

#include <functional>

#include "casefile/document.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// Told of each point of a fit, with the tolerance of its run.
using OnFitPoint = std::function<void(const FitSummary&, std::optional<double> tolerance)>;

/// Fits the parameters of [fit] to the [[measured]], and solves the case with what it has found.
/// The summary has the fit. The folder gets fit.json and fitted.toml at each better point, and the
/// rest at the end. Call it inside with_threads.
SolveOutcome fit_case(const Document& document, const SolveOptions& options,
                      const OnFitPoint& on_point);

}  // namespace anisotet
