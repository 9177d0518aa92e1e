#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "model/measured.hpp"

namespace anisotet {

/// The results of a run at each of its steps, and between them. A steady run has one row.
struct Curves {
  struct Row {
    double time = 0, last_change = 0;
    /// The number of times that a well has met a limit or left it.
    std::size_t switches = 0;
    /// The widest range of u so far, and the largest rate now. Results are judged against them.
    double range = 0, flow = 0;
  };
  struct Curve {
    std::size_t width = 1;  ///< The points of a probe.
    std::vector<double> values{}, errors{};
  };
  using Part = std::vector<double> Curve::*;

  std::vector<Row> rows;
  std::map<ResultName, Curve> results;

  /// The first that is no earlier. At a change that is the row before it.
  std::size_t row_at(double time) const;
  /// For each time, all values of a result, or their errors. A steady run takes no times. Between
  /// rows they are cubic in the logarithm of the time since the last change.
  std::vector<double> at(const ResultName& result, std::span<const double> times,
                         Part part = &Curve::values) const;
  /// What a result is judged against at a time.
  double scale_of(const ResultName& result, double time) const;
};

}  // namespace anisotet
