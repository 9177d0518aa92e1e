#pragma once

#include <array>
#include <numbers>
#include "discrete/defect_correction.hpp"
#include "discrete/solve.hpp"
#include "model/timeline.hpp"

namespace anisotet {

/// Where one or more steps have led. No bound has been seen to yet.
struct Advance {
  FineValues values;
  std::vector<double> slope{};    ///< du/dt. Empty if it is not known.
  std::vector<double> surplus{};  ///< As surplus_at_nodes, less what is stored.
  ValueBounds bounds{};           ///< From all data up to now.
  Balance rates{};
  Balance totals{};   ///< The rates' integrals over those steps.
  double stored = 0;  ///< That of s du/dt, which is the change of the content unless s changes.

  /// Of a pointwise problem. Without `balance_parts`, its solves leave content over in each part.
  std::vector<double> left_over{};
  /// What the last stage's Shift refers to.
  struct LastShift {
    double rate = 0, reach = 1;
    std::vector<double> base, start;
    operator Shift() const { return {rate, base, start, reach}; }
  };
  LastShift last_shift{};
};

/// Makes u fit a system whose wells may have other conditions than those that it was found with. On
/// a spread mesh, only a well of fixed rate has a hub, which takes the value of one of its nodes.
void fit_to_wells(const System& system, std::vector<double>& u);

/// The times between two changes.
struct Period {
  double latest = 0;                  ///< No coefficient is read after it.
  double constant_after = kInfinity;  ///< From just after then on, no coefficient changes.
};

/// Takes steps on one mesh between two changes, by the L-stable diagonally implicit Runge-Kutta
/// method of second order. Both its stages have one matrix.
class Stepper {
 public:
  /// The coefficients are first read at `time`.
  Stepper(const Mesh& mesh, Problem problem, std::span<const double> factors,
          SolverContext& context, int order, double time, Period period);

  const Problem& problem() const { return problem_; }
  /// Those of the time last visited.
  const std::shared_ptr<Equations>& equations() const { return equations_; }

  /// Makes the equations anew, with these factors of a Capacity.
  void rebuild(std::span<const double> factors);

  /// The share of a step at which its first stage ends.
  static constexpr double kFirstStage = 1 - 1 / std::numbers::sqrt2;
  /// At u after each stage. Without one, the last slope is followed.
  using Guesses = std::array<std::span<const double>, 2>;
  /// `accuracy` is that of the solves.
  void step(double time, double length, double accuracy, Advance& advance,
            const Guesses& guesses = {});
  /// An implicit Euler step, with the coefficients as they are. It adds nothing to the totals.
  void euler_step(double length, double accuracy, Advance& advance);

 private:
  void visit(double time);
  /// For each given value, what the first stage of a step adds to it.
  std::vector<double> first_stage_offsets(double time, double length);
  /// Returns the rate at which it stores.
  double take_stage(double time, const Shift& shift, std::span<const double> offsets,
                    std::span<const double> guess, double accuracy, Advance& advance);

  const Mesh& mesh_;
  Problem problem_;
  bool matrix_varies_;
  std::vector<double> factors_;
  SolverContext& context_;
  int order_;
  double time_;
  Period period_;
  std::shared_ptr<Equations> equations_;
};

}  // namespace anisotet
