#include "adapt/tolerance.hpp"

#include "adapt/error_metric.hpp"
#include "adapt/problem_metric.hpp"
#include "core/memory.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Fewer elements may miss a feature altogether, and then the estimate would miss it too.
constexpr double kFewestTrusted = 3000;
/// A mesh that has been made for its line wells has found them already.
constexpr double kFewestWithLines = 1500;
/// From one round to the next. Much of what a round gains is in the shapes and the grading.
constexpr double kLeastGrowth = 1.15, kMostGrowth = 2.5;
/// The next mesh aims at this share of the tolerance, so that it seldom just misses it.
constexpr double kAim = 0.75;
/// The unevenness of the errors that is left on the best meshes.
constexpr double kUsualUnevenness = 2;
/// The count is met within a few percent, from either side.
constexpr double kRoomBelowMost = 0.95;
/// Rounds that may pass without the error falling to this share of its least.
constexpr int kMostIdleRounds = 6, kIdleRoundsAtMost = 1;
constexpr double kProgress = 0.8;
constexpr int kMostToleranceRounds = 60;

/// The count at which the error would be within the tolerance, if it were spread evenly.
double count_needed(const AdaptOptions& options, const ErrorEstimate& estimate, double elements,
                    double unevenness) {
  const double excess = estimate.worst / (kAim * options.tolerance.value_or(1));
  const bool is_norm = estimate.judged_by_norm && estimate.worst_goal == kNone;
  const double left =
      (is_norm ? excess * excess : excess) / std::max(1.0, unevenness / kUsualUnevenness);
  return elements * std::pow(left, 1.5 / options.order);
}

class ToleranceSearch {
 public:
  explicit ToleranceSearch(Rounds& rounds)
      : rounds_(rounds),
        options_(rounds.stage().options),
        room_(most_that_fit(estimate_bytes_per_element(options_.order))),
        most_(std::min(room_, double(options_.most_elements))) {}

  Ending run() {
    while (!is_met()) {
      note_progress();
      if (const std::optional<Ending> ending = obstacle()) return give_up(*ending);
      take_round();
    }
    return Ending::tolerance;
  }

 private:
  double elements() const { return double(element_count(rounds_.stage().mesh())); }
  bool is_accurate() { return rounds_.estimate().worst <= options_.tolerance; }

  bool is_met() {
    const bool trusted = rounds_.number() > 0 || elements() >= std::min(fewest_, most_);
    if (!is_accurate() || !trusted) return false;
    rounds_.keep_bounds();
    return is_accurate();
  }

  void note_progress() {
    const double error = rounds_.estimate().worst;
    // A mesh that locks gains nothing until it is fine enough.
    const bool gains = error < kProgress * error_at_last_gain_;
    idle_ = gains || (rounds_.estimate().locked && !at_most_) ? 0 : idle_ + 1;
    if (gains) error_at_last_gain_ = error;
    is_best_ = !best_ || error < least_error_;
    if (!is_best_) return;
    least_error_ = error;
    best_.emplace(rounds_.save());
  }

  std::optional<Ending> obstacle() const {
    if (rounds_.number() >= options_.iterations.value_or(kMostToleranceRounds))
      return Ending::rounds;
    if (at_most_ && (idle_ >= kIdleRoundsAtMost || !follows_solution(options_.metric))) {
      return room_ < double(options_.most_elements) ? Ending::memory : Ending::most_elements;
    }
    if (idle_ >= kMostIdleRounds) return Ending::stagnation;
    return {};
  }

  Ending give_up(Ending ending) {
    if (!is_best_ && best_) rounds_.go_back(std::move(*best_));
    rounds_.keep_bounds();
    return ending;
  }

  void take_round() {
    const Stage& stage = rounds_.stage();
    const ErrorEstimate& estimate = rounds_.estimate();
    notify(options_.progress, "metric", 0);
    const bool by_error = follows_error(options_);
    const auto errors =
        by_error ? stage.estimator().element_errors(estimate) : std::vector<double>{};
    const double needed =
        count_needed(options_, estimate, elements(),
                     by_error ? unevenness(stage.mesh(), errors, options_.order) : 1);
    // A starting mesh is seldom fine in the right places.
    const bool first = rounds_.number() == 0 && by_error;
    const double grown = std::clamp(needed, (first ? 0.5 : kLeastGrowth) * elements(),
                                    (first ? 1 : kMostGrowth) * elements());
    const double count = std::max(grown, fewest_);
    at_most_ = count >= kRoomBelowMost * most_;
    const auto next = static_cast<std::size_t>(std::ceil(std::min(count, kRoomBelowMost * most_)));
    MetricField metric = by_error ? error_metric(stage, errors, next) : problem_metric(stage);
    rounds_.remesh(rounds_.timed(std::move(metric)), next, false);
  }

  Rounds& rounds_;
  const AdaptOptions& options_;
  double room_, most_;
  double fewest_ =
      rounds_.stage().problem.error_of_drains() > 0 ? kFewestWithLines : kFewestTrusted;
  std::optional<Rounds::Saved> best_;
  double least_error_ = kInfinity, error_at_last_gain_ = kInfinity;
  int idle_ = 0;
  bool is_best_ = false, at_most_ = false;
};

}  // namespace

Ending reach_tolerance(Rounds& rounds) { return ToleranceSearch(rounds).run(); }

}  // namespace anisotet
