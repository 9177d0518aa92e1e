#include "discrete/steady_wells.hpp"

#include <algorithm>
#include <cmath>

#include "model/timeline.hpp"

namespace anisotet {

SteadyWells::SteadyWells(const std::vector<Schedule>& wells, double accuracy)
    : wells_(wells),
      accuracy_(accuracy),
      switches_(switches_after(wells, 0)),
      skins_(wells.size()) {}

std::vector<Control> SteadyWells::controls() const {
  std::vector<Control> all = acting_controls(switches_);
  for (std::size_t w = 0; w < all.size(); ++w) {
    if (std::optional<double>& value = all[w].value) *value += skins_[w].drop;
  }
  return all;
}

/// The rock is taken to be linear through the last two solutions. `reach` is about the drawdown.
bool SteadyWells::adjust_skin(std::size_t well, double rate, double reach) {
  auto& [drop, conductance, last] = skins_[well];
  const double wanted = wells_[well].further_drop(rate);
  if (std::abs(wanted - drop) <= accuracy_ * std::abs(wanted) + 1e-12 * reach) {
    last.reset();
    return false;
  }
  const double secant = last ? ((*last)[1] - rate) / (drop - (*last)[0]) : 0;
  if (secant > 0) conductance = secant;
  if (!(conductance > 0)) conductance = std::abs(rate) / reach;
  last = {drop, rate};
  const double without = rate + conductance * drop;
  drop = wells_[well].further_drop(
      2 * without /
      (1 + std::sqrt(1 + 4 * conductance * wells_[well].non_darcy * std::abs(without))));
  return true;
}

bool SteadyWells::adjust(const Solution& solution, Problem& problem) {
  constexpr int kMostTries = 100;
  const std::vector<Control> before = controls();
  const double reach =
      std::max(solution.u_max, solution.wells_max) - std::min(solution.u_min, solution.wells_min);
  const auto rate_of = [&](int w) { return wells_[w].outlet.rate(solution.balance); };
  bool changes = false;
  for (int w = 0; w < std::ssize(wells_); ++w)
    changes |= before[w].value && wells_[w].non_darcy > 0 && adjust_skin(w, rate_of(w), reach);
  // One at a time, since each switch changes what the others do.
  for (int w = 0; w < std::ssize(wells_) && !changes; ++w) {
    const double value =
        before[w].value ? 0 : solution.well_values.at(w) - wells_[w].further_drop(before[w].rate);
    changes = switches_[w].review(rate_of(w), value);
  }
  tries_ = changes ? tries_ + 1 : 0;
  if (tries_ > kMostTries)
    throw Error(
        "the wells find no steady state within their limits; give them fixed pressures, or add a "
        "[time] table");
  if (changes) apply_controls(wells_, 0, controls(), problem);
  return changes;
}

}  // namespace anisotet
