#include "fitting/neighbours.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "anisotet/error.hpp"
#include "casefile/load_case.hpp"
#include "casefile/parameters.hpp"
#include "fitting/morph.hpp"
#include "fitting/tuning.hpp"
#include "reservoir/reaches.hpp"
#include "run/curves_of_run.hpp"
#include "transient/method.hpp"
#include "transient/replay.hpp"

namespace anisotet {
namespace {

/// Those of the wells, and one for each point of each probe. Rates need none.
std::vector<Goal> goals_of_points(const Case& input) {
  std::vector<Goal> goals;
  for (int w = 0; input.reservoir && w < std::ssize(input.reservoir->wells); ++w)
    goals.push_back({Goal::Kind::well_value, kWellGroup, input.reservoir->wells[w].name, {}, w});
  for (const Probe& probe : input.probes) {
    for (const Vec3& point : probe.points)
      goals.push_back({Goal::Kind::probe, kProbeGroup, probe.name, {}, 0, {point}});
  }
  return goals;
}

std::shared_ptr<const Difference::End> solve_on(const Trail& trail, const Case& input, int order,
                                                Choices& choices) {
  AdaptOptions options = input.adapt;
  options.order = order;
  options.trail = nullptr;
  options.goals = goals_of_points(input);
  const std::vector<StepRecord> records =
      replay(trail, input.problem, input.timeline, std::move(options), choices);
  choices.rewind();
  return std::make_shared<Difference::End>(
      Difference::End{curves_of(input, records, true),
                      input.timeline ? input.timeline->outputs : std::vector{0.0}});
}

std::optional<Method::Kind> method_of(const Case& input) {
  if (!input.timeline) return {};
  return Method(input.problem, *input.timeline).kind();
}

/// Nothing if a neighbour can follow the case's steps, and has its results.
const char* difference_in_layout(const Case& start, const Case& other) {
  const auto counts = [](const Probe& probe) { return probe.points.size(); };
  const auto name = &Outlets::value_type::first;
  if (!std::ranges::equal(start.probes, other.probes, {}, counts, counts) ||
      !std::ranges::equal(start.outlets, other.outlets, {}, name, name))
    return "it changes which results there are";
  if (!start.timeline || !other.timeline) return nullptr;
  if (start.timeline->changes.size() != other.timeline->changes.size() ||
      start.timeline->outputs.size() != other.timeline->outputs.size())
    return "it changes the number of changes or of output times";
  if (method_of(other) == Method::Kind::steps && method_of(start) != Method::Kind::steps)
    return "the case is solved otherwise at any other value; start from one of those";
  return nullptr;
}

std::vector<double> quotients(std::vector<double> after, const std::vector<double>& before,
                              double step) {
  constexpr double kRounding = 1e-13;
  for (std::size_t k = 0; k < after.size(); ++k) {
    const double change = after[k] - before[k];
    after[k] = std::abs(change) <= kRounding * std::abs(before[k]) ? 0 : change / step;
  }
  return after;
}

}  // namespace

std::vector<double> Difference::slopes(const ResultName& result,
                                       std::span<const double> times) const {
  return quotients(to->curves.at(result, times), from->curves.at(result, times), step);
}

std::vector<double> Difference::slopes_at_output(const ResultName& result,
                                                 std::size_t output) const {
  return quotients(to->curves.at(result, {&to->outputs[output], 1}),
                   from->curves.at(result, {&from->outputs[output], 1}), step);
}

Neighbours::Neighbours(const Document& document, const Case& start, const Trail& trail,
                       const Curves& curves)
    : document_(document), start_(start), trail_(trail), curves_(curves) {}

std::optional<Neighbours::Neighbour> Neighbours::neighbour_at(const std::string& constant,
                                                              double value,
                                                              std::string& why_not) const {
  Document document = document_;
  document.measured = start_.measured;
  set_constant(constant, value, document);
  Neighbour made{Case(), trail_, 0};
  try {
    made.input = load_case(document);
  } catch (const InputError& error) {
    why_not = error.what();
    return {};
  }
  const char* differs = difference_in_layout(start_, made.input);
  std::optional<Renumbering> numbers = find_renumbering(start_.mesh, made.input.mesh);
  if (differs || !numbers) {
    why_not = differs
                  ? differs
                  : "it changes which regions and surfaces there are, as where two of them touch";
    return {};
  }
  keep_reaches(start_.problem, made.input.problem);
  const Morph morph(start_, made.input, std::move(*numbers));
  for (Trail::Leg& leg : made.trail.legs)
    made.strain = std::max(made.strain, morph.apply(leg.mesh));
  if (made.strain == 0 || !is_periodic(start_.problem.periodic)) return made;
  why_not = "it moves a mesh with periodic sides";
  return {};
}

Difference Neighbours::difference_to(const Neighbour& neighbour, const Neighbour* instead,
                                     double step, int order) {
  Origin own;
  Origin& origin = instead ? own : origins_[order];
  if (!origin.end)
    origin.end = solve_on(instead ? instead->trail : trail_, instead ? instead->input : start_,
                          order, origin.choices);
  return {origin.end, solve_on(neighbour.trail, neighbour.input, order, origin.choices), step};
}

double Neighbours::usual_step() const {
  return std::clamp(tuning::kStepInTolerance * start_.adapt.tolerance.value_or(1),
                    tuning::kLeastStep, tuning::kStepOfConstants);
}

double Neighbours::largest_share(const Difference& difference, const Difference* less) const {
  double largest = 0;
  const std::vector<double>& outputs = difference.from->outputs;
  for (const auto& [result, curve] : difference.from->curves.results) {
    for (std::size_t k = outputs[0] == 0 && start_.timeline ? 1 : 0; k < outputs.size(); ++k) {
      const double scale = curves_.scale_of(result, outputs[k]);
      std::vector<double> slopes = difference.slopes_at_output(result, k);
      if (less) slopes = quotients(slopes, less->slopes_at_output(result, k), 1);
      for (const double slope : slopes) {
        if (scale > 0 && std::isfinite(slope))
          largest = std::max(largest, std::abs(slope * difference.step) / scale);
      }
    }
  }
  return largest;
}

double Neighbours::largest_error(std::span<const double> outputs) const {
  double largest = 0;
  for (const auto& [result, curve] : curves_.results) {
    for (const double time : outputs.subspan(outputs[0] == 0 && start_.timeline ? 1 : 0)) {
      const double scale = curves_.scale_of(result, time);
      for (const double error : curves_.at(result, {&time, 1}, &Curves::Curve::errors)) {
        if (scale > 0 && std::isfinite(error)) largest = std::max(largest, std::abs(error) / scale);
      }
    }
  }
  return largest;
}

std::vector<Difference> Neighbours::along(const std::string& constant, double scale,
                                          std::span<const int> orders) {
  const double value = value_of_constant(document_, constant);
  double step = usual_step() * scale;
  std::string why_not = "the mesh cannot follow it smoothly";
  for (int attempt = 1; attempt <= tuning::kMostStepAttempts; ++attempt) {
    step = (value + step) - value;
    std::optional<Neighbour> near = neighbour_at(constant, value + step, why_not);
    if (!near || near->strain > tuning::kMostStrain) {
      step *= near               ? std::max(1e-4, tuning::kUsualStrain / near->strain)
              : attempt % 2 == 1 ? -1
                                 : -0.01;
      continue;
    }
    // At zero a term may be missing, so that another method solves the case there.
    std::optional<Neighbour> nearer;
    if (trail_.changes.empty() && method_of(near->input) != method_of(start_)) {
      nearer = std::exchange(near, neighbour_at(constant, value + 2 * step, why_not));
      if (!near) break;
    }
    const Neighbour* instead = nearer ? &*nearer : nullptr;
    std::vector<Difference> found{difference_to(*near, instead, step, orders[0])};
    const double share = largest_share(found[0]);
    // Zero says nothing of a constant's size.
    const bool is_too_short = value == 0 && share > 0 && share < tuning::kLeastChange &&
                              near->strain == 0 && attempt == 1;
    if ((share > tuning::kMostChange || is_too_short) && attempt < tuning::kMostStepAttempts) {
      step *= std::min(usual_step() / share, tuning::kMostLengthening);
      continue;
    }
    for (const int order : orders.subspan(1))
      found.push_back(difference_to(*near, instead, step, order));
    return found;
  }
  throw InputError(fmt::format("{}: no derivative by \"{}\" can be found at {:.9g}: {}",
                               start_.origin, constant, value, why_not));
}

}  // namespace anisotet
