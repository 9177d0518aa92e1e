#include "fitting/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unsupported/Eigen/LevenbergMarquardt>

#include "anisotet/error.hpp"
#include "casefile/load_case.hpp"
#include "discrete/pointwise/newton.hpp"
#include "fitting/tuning.hpp"

namespace anisotet {
namespace {

/// The residuals as Eigen's optimiser asks for them, against a step in some of the parameters.
struct ResidualsOfStep : Eigen::DenseFunctor<double> {
  /// False ends the optimiser's step.
  std::function<bool(const Eigen::VectorXd&, Eigen::VectorXd&)> find;
  Eigen::MatrixXd jacobian;

  using DenseFunctor::DenseFunctor;
  int operator()(const Eigen::VectorXd& step, Eigen::VectorXd& residuals) const {
    return find(step, residuals) ? 0 : -1;
  }
  int df(const Eigen::VectorXd&, Eigen::MatrixXd& slopes) const {
    slopes = jacobian;
    return 0;
  }
};

}  // namespace

Search::Search(Document document, const Coordinates& coordinates, Progress progress,
               std::function<void(const Search&)> on_point)
    : document_(std::move(document)),
      coordinates_(coordinates),
      progress_(std::move(progress)),
      on_point_(std::move(on_point)) {
  const Case start = load_case(document_);
  document_.measured = start.measured;
  is_coarse_ = chooses_count(start.adapt) && start.adapt.tolerance < tuning::kCoarseTolerance / 2;
  trial_ = solve_at(coordinates_.start);
  misfit_ = std::make_unique<Misfit>(std::move(trial_->covered));
}

std::unique_ptr<Trial> Search::solve_at(const Eigen::VectorXd& point) {
  Document document = document_;
  if (is_coarse_) document.set(fmt::format("adapt.tolerance={}", tuning::kCoarseTolerance));
  ++runs;
  return std::make_unique<Trial>(document, coordinates_, coordinates_.within_limits(point),
                                 progress_);
}

std::unique_ptr<Trial> Search::try_at(const Eigen::VectorXd& point) {
  try {
    return solve_at(point);
  } catch (const InputError&) {
    return nullptr;
  } catch (const NoSolution&) {
    return nullptr;
  }
}

void Search::go_to(std::unique_ptr<Trial> trial) {
  trial->differentiate();
  misfit_->estimate_noise(trial->curves, coordinates_.size());
  linear_ = std::make_unique<Linearisation>(*misfit_, *trial);
  trial_ = std::move(trial);
  is_settled_ = false;
  on_point_(*this);
  ++iterations;
}

bool Search::take_step() {
  Eigen::VectorXd from = trial_->point;
  std::vector<Eigen::Index> free;
  for (Eigen::Index k = 0; k < from.size(); ++k) {
    const bool is_held =
        linear_->ends_at_limit[k] && std::abs(linear_->step[k]) < tuning::kNearLimit;
    if (is_held) from[k] += linear_->step[k];
    if (!is_held) free.push_back(k);
  }
  const auto count = int(free.size());
  if (count == 0) return false;
  // The optimiser wants no fewer residuals than parameters.
  const Eigen::Index measured = misfit_->size();
  ResidualsOfStep residuals(count, int(measured) + count);
  residuals.jacobian.setZero(residuals.values(), count);
  residuals.jacobian.topRows(measured) = linear_->jacobian(Eigen::all, free);
  std::unique_ptr<Trial> tried;
  int tries = 0;
  residuals.find = [&](const Eigen::VectorXd& step, Eigen::VectorXd& found) {
    found.setZero(measured + count);
    found.head(measured) = linear_->residuals;
    if (!step.any()) return true;
    if (++tries > tuning::kMostRejections) return false;
    Eigen::VectorXd point = from;
    point(free) += step;
    tried = try_at(point);
    found.head(measured) = tried ? misfit_->residuals(tried->curves) : 2 * linear_->residuals;
    return true;
  };
  Eigen::LevenbergMarquardt<ResidualsOfStep> optimiser(residuals);
  optimiser.setExternalScaling(true);
  optimiser.diag().setOnes(count);
  optimiser.setFactor(radius_);
  Eigen::VectorXd step = Eigen::VectorXd::Zero(count);
  optimiser.minimizeInit(step);
  optimiser.minimizeOneStep(step);
  if (!step.any() || !tried) return false;
  radius_ =
      std::min(tuning::kMostRadius, tries == 1 ? std::max(radius_, 2 * step.norm()) : step.norm());
  go_to(std::move(tried));
  return true;
}

bool Search::take_natural_step() {
  const Eigen::VectorXd& step = linear_->step;
  const Eigen::VectorXd scales =
      linear_->covariance.whole().diagonal().cwiseSqrt().cwiseMax(tuning::kLinearStep);
  double share = std::min(1.0, tuning::kFirstRadius / step.norm());
  for (int tries = 0; tries < 2; ++tries, share /= 3) {
    std::unique_ptr<Trial> tried = try_at(trial_->point + share * step);
    if (!tried) continue;
    const Eigen::VectorXd left = linear_->step_for(misfit_->residuals(tried->curves), *tried);
    if (left.cwiseQuotient(scales).norm() > (1 - share / 4) * step.cwiseQuotient(scales).norm())
      continue;
    go_to(std::move(tried));
    return true;
  }
  return false;
}

bool Search::descend() {
  radius_ = tuning::kFirstRadius;
  const double enough = is_coarse_ ? tuning::kRoughStep : tuning::kSettledStep;
  while (linear_->length_of_step() > enough) {
    if (iterations >= tuning::kMostIterations) return false;
    const bool is_near = linear_->is_rough;
    if (!(is_near && take_natural_step()) && !take_step() && (is_near || !take_natural_step()))
      return is_settled_ = linear_->length_of_step() <= tuning::kRoughStep ||
                           linear_->gain() < tuning::kRoughGain;
  }
  return is_settled_ = true;
}

void Search::look_beyond_plateau() {
  const std::vector<Eigen::Index> idle = linear_->idle;
  for (const double share : {0.5, 0.2, 0.8}) {
    if (idle.empty() || linear_->idle.empty() || linear_->judgement.is_explained()) return;
    Eigen::VectorXd point = trial_->point;
    point(idle) =
        (coordinates_.lowest + share * (coordinates_.highest - coordinates_.lowest))(idle);
    std::unique_ptr<Trial> other = try_at(point);
    if (!other) continue;
    std::unique_ptr<Trial> before = std::move(trial_);
    go_to(std::move(other));
    descend();
    if (misfit_->residuals(before->curves).norm() < linear_->residuals.norm())
      go_to(std::move(before));
  }
}

Eigen::VectorXd Search::best_point() const {
  const bool is_linear =
      is_settled_ && linear_->step.lpNorm<Eigen::Infinity>() < tuning::kLinearStep;
  return is_linear ? coordinates_.within_limits(trial_->point + linear_->step) : trial_->point;
}

bool Search::run() {
  go_to(std::move(trial_));
  descend();
  look_beyond_plateau();
  if (std::exchange(is_coarse_, false)) go_to(solve_at(best_point()));
  return descend() && (linear_->idle.empty() || linear_->judgement.is_explained());
}

}  // namespace anisotet
