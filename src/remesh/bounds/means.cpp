#include "remesh/bounds/means.hpp"

#include <algorithm>

namespace anisotet::remeshing {
namespace {

/// The pull beyond a bound, against that within, below which a mean is safe and above which it
/// needs repair. The gap allows for the values changing in the next solve.
constexpr double kSafeShare = 0.6;
constexpr double kCriticalShare = 0.9;
/// An excess below this share of the tolerance is not worth a change.
constexpr double kNegligible = 0.1;

}  // namespace

Means::Means(const Part& part, const MeanBounds& bounds, std::vector<double> values)
    : bounds_(bounds), couplings_(part, bounds), given_(std::move(values)), states_(given_.size()) {
  for (std::size_t v = 0; v < given_.size(); ++v) states_[v].value = bounded(given_[v]);
}

double Means::bounded(double value) const {
  return std::clamp(value, bounds_.lower.value_or(-kInfinity), bounds_.upper.value_or(kInfinity));
}

bool Means::was_violated(Index v) const {
  return std::abs(given_[v] - bounded(given_[v])) > kNegligible * bounds_.tolerance;
}

double Means::headroom(Index v) const {
  return std::min(value(v) - bounds_.lower.value_or(-kInfinity),
                  bounds_.upper.value_or(kInfinity) - value(v));
}

void Means::prepare(Index v) {
  if (std::exchange(states_[v].prepared, true) || is_fixed(v)) return;
  couplings_.find_row(v, row_);
  for (const auto& [w, weight] : row_) states_[v].load += weight * (given_[v] - given_[w]);
}

void Means::inherit(Index v, Index a, Index b) {
  states_.resize(std::max<std::size_t>(states_.size(), v + 1));
  states_[v] = {(value(a) + value(b)) / 2, (states_[a].load + states_[b].load) / 4, 0, true};
}

Means::Pulls Means::pulls(Index v, const Row& row) const {
  const bool low = bounds_.lower && value(v) - *bounds_.lower <= headroom(v);
  const double bound = low ? *bounds_.lower : *bounds_.upper, inward = low ? 1 : -1;
  Pulls found{.within = std::max(0.0, inward * states_[v].load)};
  for (const auto& [w, weight] : row) {
    const double pull = weight * inward * (value(w) - bound);
    (pull > 0 ? found.within : found.beyond) += std::abs(pull);
    found.floor += weight * kNegligible * bounds_.tolerance;
    if (pull >= found.strongest) continue;
    found.strongest = pull;
    found.culprit = w;
  }
  return found;
}

double Means::settle(std::span<const Index> vertices) {
  before_settling_.clear();
  if (rows_.size() < vertices.size()) rows_.resize(vertices.size());
  for (const Index v : vertices) {
    if (is_fixed(v)) continue;
    couplings_.find_row(v, rows_[before_settling_.size()]);
    before_settling_.emplace_back(v, states_[v]);
  }
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (std::size_t i = 0; i < before_settling_.size(); ++i) {
      State& state = states_[before_settling_[i].first];
      double change = state.load, total = 0;
      for (const auto& [w, weight] : rows_[i]) {
        change += weight * (value(w) - state.value);
        total += weight;
      }
      if (total > 0) state.value = bounded(state.value + change / total);
    }
  }
  double risks = 0;
  for (std::size_t i = 0; i < before_settling_.size(); ++i) {
    const Index v = before_settling_[i].first;
    const Pulls p = pulls(v, rows_[i]);
    const double safe = kSafeShare * p.within + p.floor;
    risks += states_[v].risk = p.beyond > safe ? std::log(p.beyond / safe) : 0;
  }
  return risks;
}

void Means::unsettle() {
  for (const auto& [v, state] : before_settling_) states_[v] = state;
}

bool Means::is_critical(Index v) const { return risk(v) > std::log(kCriticalShare / kSafeShare); }

double Means::net_pull(Index v) {
  couplings_.find_row(v, row_);
  const Pulls p = pulls(v, row_);
  return p.beyond - kSafeShare * p.within;
}

Index Means::culprit(Index v) {
  couplings_.find_row(v, row_);
  return pulls(v, row_).culprit;
}

}  // namespace anisotet::remeshing
