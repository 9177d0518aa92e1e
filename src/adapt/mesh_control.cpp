#include "adapt/mesh_control.hpp"

#include <cmath>

#include "adapt/order_choice.hpp"
#include "adapt/problem_metric.hpp"
#include "core/memory.hpp"

namespace anisotet {
namespace {

/// For the first stage of a run whose count is given.
RoundPlan plan_rounds(std::size_t start, const Problem& problem, const AdaptOptions& options) {
  const std::size_t elements = options.elements > 0 ? options.elements : start;
  if (!remeshes(options)) return {start, elements, 0, 0};
  if (problem.is_in_time)
    return {start, elements, 0, options.iterations.value_or(tuning::kPaperRounds)};
  if (is_one_tensor(problem, options.metric)) return {start, elements, 1, 1};
  const int usual = follows_error(problem, options) ? tuning::kErrorRounds : tuning::kPaperRounds;
  const int most = options.iterations.value_or(usual);
  // Each round doubles the count.
  const int left = options.is_resumed
                       ? std::max(1, int(std::lround(std::log2(double(elements) / double(start)))))
                       : most;
  if (follows_solution(options.metric))
    return {start, elements, std::min(usual, left),
            options.iterations ? most : std::min(most, left)};
  return {start, elements, 3, std::min({most, left, 3})};
}

}  // namespace

MeshControl::MeshControl(const Problem& problem, const AdaptOptions& options,
                         const tuning::CountControl& tuned, std::size_t start)
    : options_(options),
      tuned_(tuned),
      follows_error_(follows_error(problem, options)),
      plan_(plan_rounds(start, problem, options)),
      problem_(problem),
      ending_(chooses_count(options) ? Ending::tolerance : Ending::count) {
  find_room(options.order);
}

double MeshControl::room_at(int order) const {
  AdaptOptions at_order = options_;
  at_order.order = order;
  return most_that_fit(bytes_per_element(problem_, at_order));
}

void MeshControl::find_room(int order) {
  room_ = room_at(order);
  most_ = tuning::kRoomBelowMost * std::min(room_, double(options_.most_elements));
  const double fewest =
      problem_.error_of_drains() > 0 ? tuned_.fewest_with_lines : tuning::kFewestTrusted;
  fewest_ = std::min(most_, fewest / nodes_beside_quadratic(std::max(order, 2)));
}

Ending MeshControl::end_of_room() const {
  return room_ < double(options_.most_elements) ? Ending::memory : Ending::most_elements;
}

Ending MeshControl::ending() const {
  // A stricter run would need more elements than there may be.
  return ending_ == Ending::tolerance && largest_ > most_ / 2 ? end_of_room() : ending_;
}

bool MeshControl::is_met(Stage& stage) const {
  if (!chooses_count(options_)) return false;
  const Shares excess = within_reach(stage.finding().excess);
  const bool is_trusted = !stage.is_first() || has_remeshed_ || stage.elements() >= fewest_;
  return is_trusted && std::max(excess.goals, excess.field) <= 1;
}

double MeshControl::note_excess(const Finding& finding) {
  pressing_ = within_reach(finding.excess);
  return std::max(pressing_.goals, pressing_.field);
}

void MeshControl::note_progress(const Finding& finding, double excess) {
  // The rounds before the bounds were first enforced have no mass defect, and are no yardstick.
  if (finding.is_enforced && !std::exchange(tries_.was_enforced, true))
    tries_.least = tries_.at_last_gain = kInfinity;
  const bool gains = excess < tuned_.progress * tries_.at_last_gain;
  const bool gains_later = finding.is_unresolved || (finding.is_locked && !tries_.is_at_most);
  tries_.idle = gains || gains_later ? 0 : tries_.idle + 1;
  if (gains) tries_.at_last_gain = excess;
  tries_.is_best = tries_.count == 1 || excess < tries_.least;
  if (tries_.is_best) tries_.least = excess;
}

std::optional<Ending> MeshControl::obstacle(double elements) const {
  if (tries_.count > options_.iterations.value_or(tuned_.most_rounds)) return Ending::rounds;
  if (tries_.is_at_most && (tries_.idle >= tuned_.idle_rounds_at_most || !follows_error_))
    return end_of_room();
  if (tries_.idle >= tuned_.idle_rounds && elements >= tuned_.fewest_to_give_up)
    return Ending::stagnation;
  return {};
}

/// The count at which the error would meet its aim, if it were spread evenly.
double MeshControl::count_needed(Stage& stage, double excess) const {
  const double uneven =
      follows_error_
          ? std::max(1.0, std::pow(stage.unevenness(pressing_) / tuning::kUsualUnevenness,
                                   tuning::grading_of(options_.order).evening))
          : 1;
  const bool is_of_norm = stage.finding().is_of_norm;
  return stage.elements() *
         std::pow(excess / tuned_.aim / (is_of_norm ? std::sqrt(uneven) : uneven),
                  (is_of_norm ? tuned_.power_of_norm : tuned_.power) / options_.order);
}

MeshOrder MeshControl::limited(double count) const {
  return {static_cast<std::size_t>(std::ceil(std::clamp(count, fewest_, most_)))};
}

std::optional<MeshOrder> MeshControl::retry_for_tolerance(Stage& stage) {
  const bool stands = is_met(stage);
  Finding finding = stage.finding();
  const double elements = stage.elements(), excess = note_excess(finding);
  ++tries_.count;
  tries_.is_best = true;
  largest_ = std::max(largest_, elements);
  if (stands) return {};
  note_progress(finding, excess);
  if (const std::optional<Ending> ending =
          finding.is_out_of_reach && tries_.idle > 1 ? Ending::stagnation : obstacle(elements)) {
    if (pressing_.goals > 1) slack_.goals = tuning::kSlackFactor * finding.excess.goals;
    if (pressing_.field > 1) slack_.field = tuning::kSlackFactor * finding.excess.field;
    ending_ = *ending;
    return {};
  }
  // A mesh that was not made for this stage is seldom fine in the right places.
  const bool is_foreign = tries_.count == 1 && follows_error_;
  const double least = is_foreign ? tuned_.least_first_growth : tuned_.least_growth;
  const double most = is_foreign && stage.is_first() ? 1
                      : finding.is_unresolved        ? tuned_.least_growth
                                                     : tuned_.most_growth;
  // The surfaces get their own elements, on top of this count.
  const double needed = count_needed(stage, std::min(excess, finding.excess_of_elements));
  if (finding.excess_of_shape > tuning::kGapLeftInVain * tries_.gaps_before_raise)
    tries_.gaps_stay = true;
  if (tries_.gaps_stay) finding.excess_of_shape = 0;
  const double count = std::clamp(needed, least * elements, most * elements);
  MeshOrder next{0};
  if (options_.order < highest_order(options_))
    next = with_higher_order({options_.order, elements, count, needed, fewest_}, finding)
               .value_or(next);
  if (next.raise > 0 && elements > room_at(options_.order + next.raise)) next = {0};
  find_room(options_.order + next.raise);
  tries_.gaps_before_raise =
      next.keeps_mesh && finding.excess_of_shape > 1 ? finding.excess_of_shape : kInfinity;
  if (next.keeps_mesh) return next;
  const double wanted = next.raise > 0 ? double(next.elements) : count;
  tries_.is_at_most = std::max(wanted, fewest_) >= most_;
  next.elements = limited(wanted).elements;
  return next;
}

std::optional<MeshOrder> MeshControl::retry(Stage& stage) {
  std::optional<MeshOrder> order;
  if (chooses_count(options_)) {
    order = retry_for_tolerance(stage);
  } else if (stage.is_first() && !plan_.is_over() && plan_.advance(stage.metric_change())) {
    order = MeshOrder{plan_.elements(), plan_.is_draft(),
                      std::max(0, options_.later_order - options_.order)};
    if (follows_error_) note_excess(stage.finding());
  }
  if (order) stages_on_mesh_ = 0;
  has_remeshed_ |= order && !order->keeps_mesh;
  return order;
}

std::optional<MeshOrder> MeshControl::prepare_at_count(Stage& stage) {
  if (!follows_error_) return {};
  note_excess(stage.finding());
  const double uneven = stage.unevenness(pressing_);
  if (stages_on_mesh_ == 1) settled_unevenness_ = uneven;
  if (uneven < tuning::kWorthEvening * std::max(settled_unevenness_, tuning::kUsualUnevenness))
    return {};
  return MeshOrder{plan_.elements()};
}

std::optional<MeshOrder> MeshControl::prepare_for_tolerance(Stage& stage) {
  const Finding finding = stage.finding();
  slack_ = {std::clamp(tuning::kSlackFactor * finding.excess.goals, 1.0, slack_.goals),
            std::clamp(tuning::kSlackFactor * finding.excess.field, 1.0, slack_.field)};
  const double elements = stage.elements(), excess = note_excess(finding),
               before = std::exchange(last_excess_, excess);
  const double expected =
      stages_on_mesh_ == 1 || before == 0 ? excess : excess * std::clamp(excess / before, 1.0, 2.0);
  if (expected > 1) {
    return limited(std::clamp(count_needed(stage, expected), tuning::kLeastKept * elements,
                              tuning::kMostGrowthAhead * elements));
  }
  const double coarser = tuning::kWorthCoarsening * elements;
  if (finding.is_early || stages_on_mesh_ < tuning::kStepsBeforeCoarsening || coarser < fewest_ ||
      count_needed(stage, expected) > coarser)
    return {};
  return limited(coarser);
}

std::optional<MeshOrder> MeshControl::prepare(Stage& stage) {
  tries_ = {};
  if (!remeshes(options_)) return {};
  ++stages_on_mesh_;
  const auto order =
      chooses_count(options_) ? prepare_for_tolerance(stage) : prepare_at_count(stage);
  if (order) stages_on_mesh_ = 0;
  return stage.finding().precedes_change ? std::nullopt : order;
}

}  // namespace anisotet
