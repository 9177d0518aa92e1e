#include "fitting/sensitivities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "anisotet/error.hpp"
#include "casefile/parameters.hpp"
#include "core/format.hpp"
#include "fitting/neighbours.hpp"
#include "fitting/tuning.hpp"
#include "run/curves_of_run.hpp"
#include "run/summarise.hpp"
#include "run/unfollowed_jumps.hpp"

namespace anisotet {
namespace {

Sensitivity derivatives_in(const std::string& constant, const Difference& difference,
                           bool is_in_time) {
  const std::vector<double>& outputs = difference.from->outputs;
  Sensitivity made{constant, std::vector<Sensitivity::Derivatives>(outputs.size())};
  for (std::size_t k = is_in_time && outputs[0] == 0 ? 1 : 0; k < outputs.size(); ++k) {
    for (const auto& [result, curve] : difference.from->curves.results)
      made.at_outputs[k][result] = difference.slopes_at_output(result, k);
  }
  return made;
}

/// The largest relative error that the run states at an output time.
double error_of_run(const Summary& summary) {
  const auto worst = [](const std::optional<ErrorEstimate>& own) { return own ? own->worst : 0; };
  double largest = worst(summary.rounds.back().estimate);
  for (const Moment& moment :
       summary.history ? std::span(summary.history->moments) : std::span<const Moment>())
    largest = std::max(largest, worst(moment.estimate));
  return largest;
}

/// Results and derivatives both differ between two orders. The run's own error is a known share of
/// the first difference, and that of its derivatives is taken to be the same share of the second.
double error_of_derivatives(const Neighbours& neighbours, const Difference& own,
                            const Difference& other, bool is_other_higher, double scale,
                            double of_run) {
  const double of_results = neighbours.largest_share({own.from, other.from, 1});
  const double of_derivatives = neighbours.largest_share(own, &other);
  const double size = std::max(neighbours.largest_share(own),
                               tuning::kLeastElasticity * std::abs(own.step / scale));
  const double left =
      is_other_higher
          ? 1
          : std::min(tuning::kMostLeftByOrder,
                     neighbours.largest_error(own.from->outputs) / (of_results + 1e-300));
  return std::max(of_run, left * of_derivatives / size) + neighbours.usual_step();
}

bool shuts_by_rate(const Case& input, const Trail& trail) {
  const auto has_limit = [](const Schedule& well) {
    return std::ranges::any_of(well.controls,
                               [](const Control& own) { return own.lowest_rate > 0; });
  };
  return input.timeline && !trail.changes.empty() &&
         std::ranges::any_of(input.timeline->schedules, has_limit);
}

void warn_of_blind_spots(const Trail& trail, SolvedCase& solved) {
  std::vector<std::string> of_jumps;
  warn_of_unfollowed_jumps(solved.adapted.mesh, solved.input.problem, of_jumps);
  std::vector<std::string>& warnings = solved.summary.warnings;
  if (!of_jumps.empty() || !solved.input.follows_where)
    warnings.emplace_back(
        "the derivatives are wrong for any constant that moves a jump which the mesh does not "
        "follow");
  if (shuts_by_rate(solved.input, trail))
    warnings.emplace_back(
        "the derivatives leave out that a well may reach its lowest_rate sooner or later");
}

}  // namespace

void add_sensitivities(const Document& document, const Case& start, const Trail& trail,
                       const std::vector<std::string>& constants, SolvedCase& solved) {
  Stopwatch watch;
  Summary& summary = solved.summary;
  const Curves curves = curves_of(solved);
  Neighbours neighbours(document, start, trail, curves);
  std::vector<int> orders{trail.order};
  if (summary.rounds.back().estimate) orders.push_back(trail.order == 1 ? 2 : trail.order - 1);
  const double of_run = error_of_run(summary);
  for (const std::string& constant : constants) {
    notify(solved.input.adapt.progress, "derivatives",
           double(summary.sensitivities.size()) / double(constants.size()));
    const double value = value_of_constant(document, constant), scale = value == 0 ? 1 : value;
    std::vector<Difference> found;
    try {
      found = neighbours.along(constant, scale, orders);
    } catch (const InputError& error) {
      // The run itself is still worth writing.
      summary.warnings.emplace_back(error.what());
      continue;
    }
    Sensitivity& own = summary.sensitivities.emplace_back(
        derivatives_in(constant, found[0], start.timeline.has_value()));
    if (neighbours.largest_share(found[0]) == 0)
      summary.warnings.push_back(
          fmt::format("the constant \"{}\" changes no rate, pressure or probe", constant));
    if (found.size() < 2) continue;
    own.error =
        error_of_derivatives(neighbours, found[0], found[1], orders[1] > orders[0], scale, of_run);
    if (own.error >
        tuning::kNotableErrorOfDerivatives *
            std::max({of_run, start.adapt.tolerance.value_or(0), neighbours.usual_step()}))
      summary.warnings.push_back(
          fmt::format("the derivatives by \"{}\" may be off by {} of the largest of them, which is "
                      "more than the results themselves; lower the tolerance",
                      constant, percentage(*own.error)));
  }
  warn_of_blind_spots(trail, solved);
  add_phase(summary, "derivatives", watch.lap());
}

}  // namespace anisotet
