#pragma once

#include "model/control.hpp"
#include "model/problem.hpp"
#include "model/rates.hpp"

namespace anisotet {

/// What makes a problem one in time, which starts at zero.
struct Timeline {
  std::vector<double> outputs;                    ///< Ascending. The last is the end.
  std::optional<Coefficient<double>> initial{0};  ///< Without it, the steady state at t = 0.
  std::vector<Schedule> schedules{};              ///< In the order of Surface::well.
  /// Zero, and each later time before the end at which something jumps or bends. Ascending.
  std::vector<double> changes{0};
  std::vector<double> openings{};      ///< Those at which a well or a fracture begins to exist.
  std::optional<double> start_date{};  ///< In seconds since 1970.
  bool has_average = false;            ///< Each step's record has the mean by volume.
  /// The earliest time after a change at which results must meet the tolerance.
  double earliest = 0;
  bool is_earliest_common = true;  ///< Otherwise each change has a time of its own.
  double longest_step = kInfinity;
  /// Times around brief pulses, which no step passes over. Ascending.
  std::vector<double> stops{};
  /// Ascending. A run that takes no steps on its mesh reports its state at these times too.
  std::vector<double> samples{};
  bool drifts = false;  ///< A coefficient changes with t between the changes too.
  /// The relative error that the steps then have beyond their estimate, most of all at a pole.
  double error_of_drift = 0;

  double end() const { return outputs.back(); }

  /// The initial value, if that is one number.
  std::optional<double> initial_level() const {
    return initial && initial->is_constant() ? std::optional(initial->constant) : std::nullopt;
  }
  bool starts_with_jump() const { return initial && initial->varies.may_jump; }
  /// For a time above zero.
  double change_before(double time) const { return *(std::ranges::lower_bound(changes, time) - 1); }
  /// That earliest time for one of the changes.
  double earliest_after(double change) const;
  /// The next change after change k, or the end.
  double end_of_period(std::size_t k) const {
    return k + 1 < changes.size() ? changes[k + 1] : end();
  }
  /// Infinity after the last.
  double stop_after(double time) const {
    const auto next = std::ranges::upper_bound(stops, time);
    return next == stops.end() ? kInfinity : *next;
  }
};

/// Stands for the start where a coefficient may have no value at t = 0 itself.
inline double just_after_start(double first_step) { return 1e-12 * first_step; }

/// What expressions of t will do is sampled at so many even times, and at the stops.
inline constexpr double kLooksAhead = 40;

/// When coefficients are read for a change, whose time is known only to rounding.
inline double just_before(double time) { return time * (1 - 4e-12); }
inline double just_after(double time) { return time * (1 + 4e-12); }

/// Gives the wells these controls. It takes away the wells and fractures that do not exist just
/// after this time, and brings the others back.
void apply_controls(const std::vector<Schedule>& schedules, double time,
                    const std::vector<Control>& controls, Problem& problem);
/// The same with the controls that begin to hold then.
void apply_schedules(const Timeline& timeline, double time, Problem& problem);
/// What a problem has for a well.
Control control_in(const Problem& problem, const Outlet& outlet);

/// The share of a run's work that is done by a time. Steps grow with the time since a change.
class ShareDone {
 public:
  /// The timeline must outlive it.
  explicit ShareDone(const Timeline& timeline);
  double operator()(double time) const;

 private:
  const Timeline& timeline_;
  std::vector<double> work_{0};  ///< By each change, and by the end.
};

/// The shortest time from a change to the next output.
double shortest_wait(const Timeline& timeline);

}  // namespace anisotet
