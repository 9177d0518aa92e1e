#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "model/rates.hpp"

namespace anisotet {

/// What holds on a well from one time on.
struct Control {
  double from = 0;
  std::optional<double> value{};  ///< Without it, `rate` is fixed.
  double rate = 0;                ///< Positive where it draws.
  /// No rate draws the well below the first value, or drives it above the second.
  std::optional<double> lowest{}, highest{};
  double lowest_rate = 0;  ///< Once it flows less, it stays shut until the next control.

  bool operator==(const Control&) const = default;
};

/// How a well is run.
struct Schedule {
  enum class Role { any, producer, injector };

  Outlet outlet;
  std::vector<Control> controls;  ///< Ascending, and the first from zero.
  double initial = 0;             ///< u in the rock at the well at first.
  Role role = Role::any;
  double start = 0;                     ///< It does not exist before.
  std::optional<double> own_initial{};  ///< u in the well itself at first, if that differs.
  double non_darcy = 0;  ///< The further drop in u on the way into it, for a rate of one.

  /// That which holds just after this time.
  const Control& after(double time) const;
  /// Whether it may do otherwise than its controls say.
  bool may_switch() const;
  double further_drop(double rate) const { return non_darcy * rate * std::abs(rate); }
};

/// Decides whether a well's rate or its value is fixed. Any control with its limits comes to this:
/// the well has one value, unless its rate would then leave a range.
class WellSwitch {
 public:
  /// For the control that holds just after this time.
  WellSwitch(const Schedule& schedule, double time);

  /// What holds now. It has no limits.
  Control acting() const;
  /// Takes what the well does under that, and returns whether it has had to switch.
  bool review(double rate, double value);
  /// Does as the same well does in a slightly different case.
  void follow(const WellSwitch& other);

 private:
  enum class Mode { least, value, most };

  double value_ = 0, least_ = 0, most_ = 0, lowest_rate_ = 0;
  Mode mode_ = Mode::most;
};

/// For all wells, just after a time.
std::vector<WellSwitch> switches_after(const std::vector<Schedule>& schedules, double time);
std::vector<Control> acting_controls(const std::vector<WellSwitch>& switches);

}  // namespace anisotet
