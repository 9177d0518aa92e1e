#pragma once

#include <optional>
#include <string>

#include "discrete/defect_correction.hpp"
#include "discrete/pointwise/point_equations.hpp"

namespace anisotet {

/// The iterations for one set of equations with PointTerms. The arguments must outlive it.
class NewtonIteration {
 public:
  NewtonIteration(Equations& equations, const Shift& shift);

  struct Iterate {
    FineValues values;
    PointEquations::Surplus surplus{};
    std::vector<double> residual{};
    double stalled_at = 0;  ///< As that of Corrected.
  };
  /// Nothing if a law has no proper value.
  std::optional<Iterate> evaluate(FineValues values, bool linearises);

  /// Newton's method with a line search. Nothing if it does not converge.
  std::optional<Iterate> converge(FineValues start, Closeness closeness);

  /// Follows the flow whose every step would be Picard's, by implicit steps that grow into Newton's
  /// (Kelley and Keyes, 1998). Unlike a line search, it passes where the derivative is singular.
  std::optional<Iterate> relax(FineValues start, Closeness closeness, int most_steps);

  /// For a step: takes D at the last iterate, a few times over. What is left to solve is then the
  /// minimum of a convex function, unless a source or a velocity is strong. The result conserves
  /// as any other, and the step's estimate sees what it lacks.
  std::optional<Iterate> lag(FineValues start, Closeness closeness);

  /// The change at the nodes for a residual, by the last derivative.
  std::vector<double> solve(std::vector<double> residual, double reduction);

  std::optional<std::string> fault;  ///< The last of a law.
  /// For continuation: the share of the sources that depend on u, and a residual of which the rest
  /// is taken off.
  double share = 1;
  std::vector<double> offset;

 private:
  struct LineStep {
    std::optional<Iterate> iterate;
    double share = 0, fall = 1;  ///< Of the step that is taken, and of the residual that is left.
  };
  LineStep search_line(const Iterate& from, std::span<const double> change, bool is_near);
  /// Goes about as far as the residual has a part along the step, which for a convex function is to
  /// its least value.
  LineStep descend_line(const Iterate& from, std::span<const double> change);
  /// As Defect::size.
  double size_of(const FineValues& values) const;
  double norm_of(std::span<const double> residual) const;

  const System& system_;
  PointEquations& equations_;
  SolverContext& context_;
  Team& team_;
  Shift shift_;
  PointTerms::Storing storing_;
  ValueRange last_seen_;  ///< By the laws, in the last derivative.
  std::vector<double> lagged_;
  bool lags_ = false;
  std::span<const double> weights_;  ///< Those of the last solve.
};

}  // namespace anisotet
