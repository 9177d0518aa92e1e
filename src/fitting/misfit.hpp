#pragma once

#include <Eigen/Dense>
#include <span>
#include <vector>

#include "fitting/neighbours.hpp"
#include "report/curves.hpp"
#include "report/matching.hpp"

namespace anisotet {

/// All measurements in one column, each in units of its noise.
class Misfit {
 public:
  explicit Misfit(std::vector<Measured> data);

  Eigen::Index size() const { return values_.size(); }

  /// The run's values less the measured ones, and the run's stated errors.
  Eigen::VectorXd residuals(const Curves& curves) const;
  Eigen::VectorXd errors(const Curves& curves) const;
  Eigen::MatrixXd jacobian(std::span<const Difference> differences) const;

  /// Takes any noise that is not given from what a run with so many parameters leaves.
  void estimate_noise(const Curves& curves, Eigen::Index parameters);
  /// Whether there are too few measurements for that.
  bool lacks_noise(Eigen::Index parameters) const;

  /// What a run's residuals show, beside the noise and the run's errors.
  struct Judgement {
    std::vector<FitSummary::Match> matches;
    /// For each measurement: its scatter, which is at least one, and the smooth part of a misfit
    /// that nothing explains.
    Eigen::VectorXd scatter, unexplained;

    bool is_explained() const;
  };
  Judgement judge(const Curves& curves) const;

  /// An error of a run has one sign over long stretches, but those are not known. These are groups
  /// of measurements that may share one: each series, each decade of it, and each third of a
  /// decade.
  static constexpr int kKindsOfGroups = 3;
  std::vector<Index> groups(int kind, const Curves& curves) const;

 private:
  template <class Read>
  Eigen::VectorXd gathered(const Read& read) const;
  template <class Column>
  auto part_of(Column& all, std::size_t series) const {
    return all.segment(firsts_[series], firsts_[series + 1] - firsts_[series]);
  }

  std::vector<Measured> data_;
  std::vector<Eigen::Index> firsts_{0};
  Eigen::VectorXd values_, noise_;
};

}  // namespace anisotet
