#include "transient/mesh_control.hpp"

#include "core/memory.hpp"
#include "transient/grid.hpp"

namespace anisotet {
namespace {

/// A new mesh aims at this share of what is allowed, so that it lasts for some steps.
constexpr double kAimOfNewMesh = 0.4;
constexpr double kLeastRetryGrowth = 1.2, kMostRetryGrowth = 2.2, kLeastKept = 0.5;
/// A mesh that has only fallen behind the solution gains most by being made anew.
constexpr double kMostGrowthAhead = 1.4;
/// A new mesh costs about as much as two steps, so it must save more than this.
constexpr double kWorthCoarsening = 0.45;
constexpr int kStepsBeforeCoarsening = 3;
constexpr double kFewestInTime = 3000, kUnevennessLeft = 2;
constexpr int kMostTries = 24, kIdleTries = 4, kFirstTriesAtCount = 5;
/// On fewer elements, the error does not yet show how it will fall.
constexpr double kFewestToGiveUp = 15000;
/// An error that is out of reach may grow by this factor before the next attempt on it.
constexpr double kSlackFactor = 2.2;
/// With a given count, a new mesh is made once the errors are this many times as uneven.
constexpr double kWorthEvening = 2.5;

}  // namespace

MeshControl::MeshControl(const AdaptOptions& options)
    : options_(options),
      room_(most_that_fit(kStepBytesPerElement)),
      most_(0.95 * std::min(room_, double(options.most_elements))) {
  if (!chooses_count(options)) ending_ = Ending::count;
}

double MeshControl::worst_of(const Shares& excess) const {
  return std::max(pressing(excess).goals, pressing(excess).field);
}

double MeshControl::count_for(const Finding& finding, double excess) const {
  const bool by_field =
      pressing(finding.excess).field > pressing(finding.excess).goals && options_.goals.empty();
  const double uneven =
      follows_solution(options_.metric) ? std::max(1.0, finding.unevenness() / kUnevennessLeft) : 1;
  return finding.elements *
         std::pow(excess / kAimOfNewMesh / (by_field ? std::sqrt(uneven) : uneven),
                  1.6 / options_.order);
}

std::size_t MeshControl::limited(double count) const {
  return static_cast<std::size_t>(std::ceil(std::min(std::max(count, kFewestInTime), most_)));
}

std::optional<Ending> MeshControl::obstacle() const {
  if (std::ssize(tries_) > options_.iterations.value_or(kMostTries)) return Ending::rounds;
  const auto is_at_most = [&](const Try& own) { return own.elements >= 0.9 * most_; };
  if (tries_.size() > 1 && is_at_most(tries_.back())) return end_of_room();
  if (std::ssize(tries_) <= kIdleTries || tries_.back().elements < kFewestToGiveUp) return {};
  const bool gains =
      tries_.back().is_unresolved ||
      worst_of(tries_.back().excess) < 0.7 * worst_of(tries_.end()[-1 - kIdleTries].excess);
  return gains ? std::nullopt : std::optional(Ending::stagnation);
}

std::optional<std::size_t> MeshControl::retry(const Finding& finding) {
  if (!remeshes(options_)) return {};
  if (!tries_.empty()) steps_on_mesh_ = 0;
  largest_ = std::max(largest_, finding.elements);
  tries_.push_back({finding.excess, finding.elements, finding.is_unresolved});
  if (!chooses_count(options_)) {
    const bool goes_on = finding.is_first_step &&
                         std::ssize(tries_) <= options_.iterations.value_or(kFirstTriesAtCount);
    return goes_on ? std::optional(options_.elements) : std::nullopt;
  }
  const double excess = worst_of(finding.excess);
  // Fewer elements may miss a feature altogether.
  const bool is_trusted = !finding.is_first_step || tries_.size() > 1 ||
                          finding.elements >= std::min(kFewestInTime, most_);
  if (excess <= 1 && is_trusted) return {};
  if (const std::optional<Ending> ending = obstacle()) {
    if (pressing(finding.excess).goals > 1) slack_.goals = kSlackFactor * finding.excess.goals;
    if (pressing(finding.excess).field > 1) slack_.field = kSlackFactor * finding.excess.field;
    ending_ = *ending;
    return {};
  }
  const double least = tries_.size() == 1 ? 0.8 : kLeastRetryGrowth;
  const double most = tries_.size() == 1 && finding.is_first_step ? 1
                      : finding.is_unresolved                     ? kLeastRetryGrowth
                                                                  : kMostRetryGrowth;
  return limited(
      std::clamp(count_for(finding, excess), least * finding.elements, most * finding.elements));
}

std::optional<std::size_t> MeshControl::prepare(const Finding& finding) {
  tries_.clear();
  if (!remeshes(options_)) return {};
  const bool is_new = ++steps_on_mesh_ == 1;
  const auto renew = [&](std::size_t count) {
    steps_on_mesh_ = 0;
    return count;
  };
  if (!chooses_count(options_)) {
    if (!follows_solution(options_.metric)) return {};
    if (is_new) settled_unevenness_ = finding.unevenness();
    if (finding.unevenness() < kWorthEvening * std::max(settled_unevenness_, kUnevennessLeft))
      return {};
    return renew(options_.elements);
  }
  slack_ = {std::clamp(kSlackFactor * finding.excess.goals, 1.0, slack_.goals),
            std::clamp(kSlackFactor * finding.excess.field, 1.0, slack_.field)};
  const double excess = worst_of(finding.excess), before = std::exchange(last_excess_, excess);
  const double expected =
      is_new || before == 0 ? excess : excess * std::clamp(excess / before, 1.0, 2.0);
  if (expected > 1) {
    return renew(limited(std::clamp(count_for(finding, expected), kLeastKept * finding.elements,
                                    kMostGrowthAhead * finding.elements)));
  }
  if (finding.is_early || steps_on_mesh_ < kStepsBeforeCoarsening ||
      kWorthCoarsening * finding.elements < kFewestInTime)
    return {};
  const double needed = count_for(finding, expected);
  if (needed > kWorthCoarsening * finding.elements) return {};
  return renew(limited(std::max(needed, kWorthCoarsening * finding.elements)));
}

}  // namespace anisotet
