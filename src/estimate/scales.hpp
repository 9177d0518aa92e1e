#pragma once

#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"

namespace anisotet {

/// The largest of the rates, or the flow through the domain if all of them are zero.
double rate_scale(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                  const Balance& balance);

/// Gives each goal's error the scale that it is judged against, and finds the worst.
void judge_shares(const std::vector<Goal>& goals, const Problem& problem, const Solution& solution,
                  ErrorEstimate& estimate);

}  // namespace anisotet
