#include "fitting/linearisation.hpp"

#include <algorithm>
#include <cmath>

#include "fitting/tuning.hpp"

namespace anisotet {
namespace {

/// That of J^T e, for errors e of these sizes that are shared within groups.
Eigen::MatrixXd covariance_of_shared(const Misfit& misfit, const Curves& curves,
                                     const Eigen::MatrixXd& jacobian,
                                     const Eigen::VectorXd& sizes) {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(jacobian.cols(), jacobian.cols());
  for (int kind = 0; kind < Misfit::kKindsOfGroups && sizes.any(); ++kind) {
    const std::vector<Index> groups = misfit.groups(kind, curves);
    Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(jacobian.cols(), std::ranges::max(groups) + 1);
    for (Eigen::Index i = 0; i < sizes.size(); ++i)
      loads.col(groups[i]) += sizes[i] * jacobian.row(i).transpose();
    sum += loads * loads.transpose() / Misfit::kKindsOfGroups;
  }
  return sum;
}

/// Holds the parameter that meets its limit first, until none passes one.
Eigen::VectorXd step_within(const Eigen::MatrixXd& normal, const Eigen::VectorXd& gradient,
                            const Eigen::VectorXd& down, const Eigen::VectorXd& up,
                            std::vector<bool>& is_held) {
  Eigen::VectorXd step = Eigen::VectorXd::Zero(gradient.size());
  is_held.assign(step.size(), false);
  for (;;) {
    std::vector<Eigen::Index> free;
    for (Eigen::Index k = 0; k < step.size(); ++k) {
      if (!is_held[k]) free.push_back(k);
    }
    if (free.empty()) return step;
    step(free).setZero();
    const Eigen::VectorXd right = -gradient - normal * step;
    const Eigen::VectorXd solved =
        Eigen::MatrixXd(normal(free, free)).ldlt().solve(Eigen::VectorXd(right(free)));
    step(free) = solved;
    const auto room = [&](Eigen::Index k) {
      return step[k] == 0 ? 1 : (step[k] > 0 ? up[k] : down[k]) / step[k];
    };
    const Eigen::Index first = std::ranges::min(free, {}, room);
    if (!(room(first) < 1)) return step;
    step[first] = step[first] > 0 ? up[first] : down[first];
    is_held[first] = true;
  }
}

}  // namespace

Linearisation::Linearisation(const Misfit& misfit, const Trial& trial)
    : residuals(misfit.residuals(trial.curves)),
      jacobian(misfit.jacobian(trial.differences)),
      judgement(misfit.judge(trial.curves)) {
  const Coordinates& coordinates = trial.coordinates;
  const Eigen::VectorXd ranges = coordinates.highest - coordinates.lowest,
                        errors = misfit.errors(trial.curves);
  normal = jacobian.transpose() * jacobian;
  // The limits themselves say a little, and so keep a parameter without effect finite.
  const Eigen::MatrixXd of_limits =
      (ranges.array().pow(-2) + 1e-12 * normal.diagonal().array()).matrix().asDiagonal();
  normal += of_limits;
  const Eigen::MatrixXd inverse =
      normal.ldlt().solve(Eigen::MatrixXd::Identity(normal.rows(), normal.cols()));
  const auto of_parameters = [&](const Eigen::MatrixXd& of_gradient) -> Eigen::MatrixXd {
    return inverse * of_gradient * inverse;
  };
  const Eigen::MatrixXd scattered = judgement.scatter.asDiagonal() * jacobian;
  covariance = {
      of_parameters(scattered.transpose() * scattered + of_limits),
      of_parameters(covariance_of_shared(misfit, trial.curves, jacobian,
                                         errors / tuning::kDeviationsInError)),
      of_parameters(covariance_of_shared(misfit, trial.curves, jacobian, judgement.unexplained))};
  step = step_within(normal, jacobian.transpose() * residuals, coordinates.lowest - trial.point,
                     coordinates.highest - trial.point, ends_at_limit);
  is_rough = (jacobian * step).norm() < errors.norm();
  for (Eigen::Index k = 0; k < ranges.size(); ++k) {
    if (jacobian.col(k).norm() * ranges[k] < tuning::kLeastEffect * residuals.norm())
      idle.push_back(k);
  }
}

Eigen::VectorXd Linearisation::step_for(const Eigen::VectorXd& left, const Trial& trial) const {
  std::vector<bool> is_held;
  return step_within(normal, jacobian.transpose() * left, trial.coordinates.lowest - trial.point,
                     trial.coordinates.highest - trial.point, is_held);
}

double Linearisation::length_of_step() const {
  const Eigen::MatrixXd known = covariance.of_noise + covariance.of_numerics;
  return std::sqrt(std::abs(step.dot(known.ldlt().solve(step))));
}

double Linearisation::gain() const {
  return 1 - (residuals + jacobian * step).squaredNorm() / (residuals.squaredNorm() + 1e-300);
}

}  // namespace anisotet
