#pragma once

#include <Eigen/Dense>
#include <vector>

#include "adapt/trail.hpp"
#include "casefile/parameters.hpp"
#include "fitting/neighbours.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// The parameters of a fit in the units of its search, in which a step of one is large for each.
class Coordinates {
 public:
  explicit Coordinates(std::vector<Parameter> given);

  const std::vector<Parameter> parameters;
  Eigen::VectorXd lowest, highest, start;

  Eigen::Index size() const { return start.size(); }
  bool is_logarithmic(Eigen::Index k) const;
  double value(Eigen::Index k, double coordinate) const;
  /// The derivative of that.
  double pace(Eigen::Index k, double coordinate) const;
  Eigen::VectorXd within_limits(const Eigen::VectorXd& point) const {
    return point.cwiseMax(lowest).cwiseMin(highest);
  }
  Document document_at(Document document, const Eigen::VectorXd& point) const;
};

/// A whole run at one point of a search.
struct Trial {
  /// The coordinates must outlive it.
  Trial(const Document& given, const Coordinates& of_search, Eigen::VectorXd at,
        const Progress& progress);

  /// Finds the differences, whose steps are in the units of the search.
  void differentiate();

  const Coordinates& coordinates;
  Eigen::VectorXd point;
  Document document;
  Case start;
  Trail trail;
  Curves curves;
  std::vector<Measured> covered;
  std::vector<Difference> differences;
};

}  // namespace anisotet
