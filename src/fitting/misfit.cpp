#include "fitting/misfit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "anisotet/error.hpp"
#include "fitting/tuning.hpp"

namespace anisotet {
namespace {

/// Of the largest value: a relative noise is never less, and no estimate is less than the second.
constexpr double kLeastOfRelativeNoise = 1e-3, kLeastNoise = 1e-9;
/// A mean square of residuals is too large beyond so many of its own deviations, and this factor.
constexpr double kDeviationsOfChance = 4, kLeastExcess = 1.5;

double mean_square(const Eigen::VectorXd& values) {
  return values.squaredNorm() / double(values.size());
}

double size_of_values(const Eigen::VectorXd& values) {
  const double largest = values.cwiseAbs().maxCoeff();
  return largest > 0 ? largest : 1;
}

}  // namespace

Misfit::Misfit(std::vector<Measured> data) : data_(std::move(data)) {
  for (const Measured& series : data_) {
    if (series.values.empty())
      throw InputError(series.origin +
                       ": the run covers none of its values; `anisotet solve` says why");
    firsts_.push_back(firsts_.back() + std::ssize(series.values));
  }
  noise_ = Eigen::VectorXd::Ones(firsts_.back());
  values_ = gathered([](const Measured& series) { return series.values; });
  for (std::size_t s = 0; s < data_.size(); ++s) {
    const double size = size_of_values(part_of(values_, s));
    auto noise = part_of(noise_, s);
    noise.setConstant(data_[s].noise.value_or(size));
    if (data_[s].is_noise_relative)
      noise.array() *= part_of(values_, s).array().abs().max(kLeastOfRelativeNoise * size);
  }
}

template <class Read>
Eigen::VectorXd Misfit::gathered(const Read& read) const {
  Eigen::VectorXd all(noise_.size());
  for (std::size_t s = 0; s < data_.size(); ++s)
    std::ranges::copy(read(data_[s]), all.begin() + firsts_[s]);
  return all.cwiseQuotient(noise_);
}

Eigen::VectorXd Misfit::residuals(const Curves& curves) const {
  return gathered([&](const Measured& own) { return curves.at(own.result, own.times); }) -
         values_.cwiseQuotient(noise_);
}

Eigen::VectorXd Misfit::errors(const Curves& curves) const {
  const Eigen::VectorXd all = gathered([&](const Measured& own) {
    return curves.at(own.result, own.times, &Curves::Curve::errors);
  });
  return all.array().isFinite().select(all.cwiseAbs(), values_.cwiseQuotient(noise_).cwiseAbs());
}

Eigen::MatrixXd Misfit::jacobian(std::span<const Difference> differences) const {
  Eigen::MatrixXd all(size(), differences.size());
  for (Eigen::Index k = 0; k < all.cols(); ++k)
    all.col(k) =
        gathered([&](const Measured& own) { return differences[k].slopes(own.result, own.times); });
  return all;
}

bool Misfit::lacks_noise(Eigen::Index parameters) const {
  return size() <= parameters &&
         std::ranges::any_of(data_, [](const Measured& own) { return !own.noise; });
}

void Misfit::estimate_noise(const Curves& curves, Eigen::Index parameters) {
  const Eigen::VectorXd left = residuals(curves);
  const double freedom = double(std::max<Eigen::Index>(size() - parameters, 1)) / double(size());
  const auto is_short = [&](std::size_t s) {
    return std::ssize(data_[s].values) < tuning::kFewestForNoise;
  };
  // Short series share one factor.
  double squares = 0, count = 0;
  for (std::size_t s = 0; s < data_.size(); ++s) {
    if (data_[s].noise || !is_short(s)) continue;
    squares += part_of(left, s).squaredNorm();
    count += double(data_[s].values.size());
  }
  for (std::size_t s = 0; s < data_.size(); ++s) {
    if (data_[s].noise) continue;
    auto noise = part_of(noise_, s);
    const double factor =
        std::sqrt((is_short(s) ? squares / count : mean_square(part_of(left, s))) / freedom);
    noise = (factor * noise).cwiseMax(kLeastNoise * size_of_values(part_of(values_, s)));
  }
}

bool Misfit::Judgement::is_explained() const {
  return std::ranges::all_of(matches, &FitSummary::Match::is_explained);
}

Misfit::Judgement Misfit::judge(const Curves& curves) const {
  const Eigen::VectorXd all_left = residuals(curves), all_errors = errors(curves);
  Judgement found{{}, Eigen::VectorXd::Ones(size()), Eigen::VectorXd::Zero(size())};
  for (std::size_t s = 0; s < data_.size(); ++s) {
    const Eigen::VectorXd left = part_of(all_left, s), noise = part_of(noise_, s),
                          own_errors = part_of(all_errors, s);
    const Eigen::Index count = left.size();
    // What changes from one value to the next is noise, whatever the model lacks.
    const double rough = std::ssize(data_[s].times) < tuning::kFewestForNoise
                             ? 1
                             : mean_square(left.tail(count - 1) - left.head(count - 1)) / 2;
    const double allowed = data_[s].noise ? 1 : rough;
    const double excess =
        (left.array().square() / (allowed + own_errors.array().square() + 1e-300)).mean();
    const bool is_explained =
        excess <= std::max(kLeastExcess, 1 + kDeviationsOfChance * std::sqrt(2 / double(count)));
    found.matches.push_back({data_[s].result.path(), std::size_t(count),
                             std::sqrt(mean_square(left.cwiseProduct(noise))),
                             std::sqrt(mean_square(noise) * (is_explained ? 1 : allowed)),
                             !data_[s].noise, is_explained});
    if (is_explained) continue;
    part_of(found.scatter, s).setConstant(std::sqrt(std::max(1.0, rough)));
    part_of(found.unexplained, s).setConstant(std::sqrt(std::max(0.0, mean_square(left) - rough)));
  }
  return found;
}

std::vector<Index> Misfit::groups(int kind, const Curves& curves) const {
  const double per_decade = std::array<double, kKindsOfGroups>{0, 1, 3}[kind];
  const auto bin_of = [&](double time) { return Index(std::floor(per_decade * std::log10(time))); };
  std::map<std::array<Index, 3>, Index> numbers;
  std::vector<Index> all;
  for (Index s = 0; s < std::ssize(data_); ++s) {
    const std::vector<double>& times = data_[s].times;
    for (Index k = 0; k < std::ssize(data_[s].values); ++k) {
      std::array<Index, 3> key{s, kind == 0 ? 0 : k, 0};
      if (!times.empty())
        key = {s, bin_of(times[k]),
               bin_of(times[k] - curves.rows[curves.row_at(times[k])].last_change)};
      all.push_back(numbers.try_emplace(key, Index(numbers.size())).first->second);
    }
  }
  return all;
}

}  // namespace anisotet
