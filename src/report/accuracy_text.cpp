#include "report/accuracy_text.hpp"

#include <cmath>

#include "core/format.hpp"

namespace anisotet {
namespace {

constexpr int kMostDigits = 7;

int first_place(double number) {
  return static_cast<int>(std::floor(std::log10(std::abs(number))));
}

/// Down to the digit that counts 10^place.
std::string down_to(double number, int place) {
  const double unit = std::pow(10.0, place), rounded = std::round(number / unit) * unit;
  if (rounded == 0) return "0";
  const int first = first_place(rounded * (1 + 1e-12));
  if (first < -4 || first > 6) return fmt::format("{:.{}e}", rounded, first - place);
  return fmt::format("{:.{}f}", rounded, std::max(0, -place));
}

std::string subject_of(const Goal& goal) {
  if (goal.kind == Goal::Kind::total_flux) return "the permeability";
  if (goal.kind == Goal::Kind::probe) return fmt::format("the probe \"{}\"", goal.name);
  if (goal.kind == Goal::Kind::crossflow)
    return fmt::format("the crossflow in the well \"{}\"", goal.name);
  if (goal.kind == Goal::Kind::well_value) {
    return fmt::format("the pressure of the well \"{}\"", goal.name);
  }
  return fmt::format("the rate {} \"{}\"", goal.group == kWellGroup ? "of the well" : "through",
                     goal.name);
}

}  // namespace

std::string with_error(double value, std::optional<double> error) {
  if (!error || *error == 0 || !std::isfinite(value)) return fmt::format("{:.6g}", value);
  if (std::isinf(*error)) return fmt::format("{:.3g} (no limit)", value);
  // One digit of the error, or two if the first is small. It is never rounded down.
  const int place = first_place(*error / 3);
  const double unit = std::pow(10.0, place);
  const std::string spread = down_to(std::ceil(*error / unit - 1e-9) * unit, place);
  if (value != 0 && first_place(value) - place >= kMostDigits) {
    return fmt::format("{:.{}g}", value, kMostDigits);  // Right in every digit shown.
  }
  return fmt::format("{} ± {}", down_to(value, place), spread);
}

std::string worst_error_text(const ErrorEstimate& estimate, const std::vector<Goal>& goals) {
  const std::string subject =
      estimate.worst_goal != kNone ? subject_of(goals[estimate.worst_goal])
      : estimate.field             ? (estimate.judged_by_norm ? "the solution as a whole"
                                                              : "the mean square of the pressure change")
      : estimate.judged_by_norm    ? "the solution, in the energy norm,"
                                   : "the energy";
  const auto amount = [](double share) { return share >= 1 ? "100% or more" : percentage(share); };
  std::string text = fmt::format("{} may be off by {}", subject, amount(estimate.worst));
  if (estimate.worst_goal != kNone) return text;
  // The whole solution is none of the results that were asked for.
  const auto worst = std::ranges::max_element(estimate.goals, {}, [](const GoalError& goal) {
    return std::isfinite(goal.share()) ? goal.share() : 0;
  });
  if (estimate.judged_by_norm || worst == estimate.goals.end() || !std::isnormal(worst->share()))
    return text;
  return fmt::format("{}, and {}, the worst result, by {}", text,
                     subject_of(goals[worst - estimate.goals.begin()]), amount(worst->share()));
}

std::string accuracy_text(const Assurance& assurance) {
  std::string text = assurance.finding;
  if (!assurance.covers_all) text += ", besides what the warnings name";
  if (!assurance.tolerance) return text;
  return fmt::format("the tolerance of {} is {}: {}", percentage(*assurance.tolerance),
                     assurance.met == true ? "met" : "not met", text);
}

std::string bracket_text(const Bracket& bracket) {
  if (!(bracket.upper > 0)) return "0";
  const int place = first_place(bracket.upper) - 4;
  const double unit = std::pow(10.0, place);
  return fmt::format("between {} and {}", down_to(std::floor(bracket.lower / unit) * unit, place),
                     down_to(std::ceil(bracket.upper / unit) * unit, place));
}

std::string probe_text(const GoalError& probe) {
  if (probe.values.empty()) return "outside the domain";
  if (probe.values.size() == 1) return with_error(probe.values[0], probe.errors[0]);
  const auto [least, most] = std::ranges::minmax(probe.values);
  return fmt::format("from {:.4g} to {:.4g}, each ± {:.2g} at most", least, most, probe.largest());
}

}  // namespace anisotet
