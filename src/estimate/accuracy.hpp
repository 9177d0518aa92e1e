#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mesh/elements.hpp"

namespace anisotet {

/// An error above this share gets a warning, unless a tolerance allows it.
inline constexpr double kLargeError = 0.05;

struct GoalError {
  std::vector<double> values;
  /// Estimates of their absolute errors. Infinite for a rate with no limit.
  std::vector<double> errors;
  double scale = 0;  ///< What they are judged against. Infinite if they are not judged.

  double largest() const { return errors.empty() ? 0 : std::ranges::max(errors); }
  double share() const { return largest() > 0 && std::isfinite(scale) ? largest() / scale : 0; }
};

/// Guaranteed limits.
struct Bracket {
  double lower = 0, upper = 0;
};

/// A bracket, or why the theory gives none.
struct BracketOrReason {
  std::optional<Bracket> bracket;
  std::string why_none{};
};

/// How far a solution is from the exact one, by estimate.
struct ErrorEstimate {
  double energy = 0;  ///< The relative error in the energy norm.
  /// In time: the relative error of u as a whole, which takes the energy's place in `worst`.
  std::optional<double> field;
  std::vector<GoalError> goals;  ///< In their order.
  /// The largest finite share of those that a tolerance applies to, and whose it is.
  double worst = 0;
  Index worst_goal = kNone;     ///< kNone for the energy.
  bool judged_by_norm = false;  ///< No goal depends on the mesh, so that `worst` is `energy`.
  /// Where given values jump, so that the energy and some rates are infinite.
  std::optional<Vec3> jump;
  /// The elements are too stiff to follow strong diffusion along lines that cross them.
  bool locked = false;
  double of_defect = 0;  ///< The relative error that a mass defect gives the rates.
  /// The relative error that the mesh's facets add, where they stand for a curved surface.
  std::optional<double> geometry;

  /// A line along which good conductors touch, if most of the error is there.
  struct Contact {
    Vec3 place;
    double power;  ///< The error falls only as the size of the elements there to twice this.
  };
  std::optional<Contact> contact{};

  /// Adds a relative error that all results have alike.
  void add_share(double share) {
    for (GoalError& goal : goals) {
      for (std::size_t i = 0; i < goal.errors.size(); ++i)
        goal.errors[i] += share * (std::isinf(goal.scale) ? std::abs(goal.values[i]) : goal.scale);
    }
    if (field) *field += share;
    worst += share;
  }
};

}  // namespace anisotet
