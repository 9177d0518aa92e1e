#pragma once

#include "algebra/subspace.hpp"
#include "model/problem.hpp"
#include "model/timeline.hpp"

namespace anisotet {

/// The data of each period between two changes, as a weighted sum of those of a few periods. The
/// solution is then the same sum of their step responses, each of which is what one such input
/// does if it holds from the start on.
struct Inputs {
  std::vector<double> changes;  ///< At which those few periods begin.
  Vectors weights;              ///< For each period.

  std::size_t size() const { return changes.size(); }
};

/// Nothing unless the case starts from one level, and all that changes in it is the wells' rates or
/// values, in few enough ways.
std::optional<Inputs> inputs_of(const Problem& problem, const Timeline& timeline);

/// Whether u would stay at the level if no well drew.
bool is_at_rest(const Problem& problem, const Timeline& timeline, double level);

/// The times after a change at which responses are looked at, from the oldest down.
std::vector<double> ages_between(double youngest, double oldest);

/// The times after change k at which a run reports its state, up to the next change.
std::vector<double> times_of_rows(const Timeline& timeline, std::size_t k);

}  // namespace anisotet
