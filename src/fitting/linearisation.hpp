#pragma once

#include <Eigen/Dense>
#include <vector>

#include "fitting/misfit.hpp"
#include "fitting/trial.hpp"

namespace anisotet {

/// Of the parameters, in the units of the search.
struct Covariance {
  Eigen::MatrixXd of_noise, of_numerics;
  Eigen::MatrixXd of_misfit;  ///< From what neither of those explains.

  Eigen::MatrixXd whole() const { return of_noise + of_numerics + of_misfit; }
};

/// The misfit around a trial that has been differentiated, to first order.
struct Linearisation {
  Linearisation(const Misfit& misfit, const Trial& trial);

  Eigen::VectorXd residuals;
  Eigen::MatrixXd jacobian, normal;
  Misfit::Judgement judgement;
  Covariance covariance;
  /// Gauss and Newton's, within the limits, and for each parameter whether it ends at one.
  Eigen::VectorXd step;
  std::vector<bool> ends_at_limit;
  /// The parameters that hardly change any result, over all their range.
  std::vector<Eigen::Index> idle;

  bool is_rough;  ///< The step would gain no more than the run's errors may change.

  /// The step from another trial with these residuals, by this Jacobian.
  Eigen::VectorXd step_for(const Eigen::VectorXd& left, const Trial& trial) const;
  /// In deviations.
  double length_of_step() const;
  /// The share of the sum of squares that the step would take away.
  double gain() const;
};

}  // namespace anisotet
