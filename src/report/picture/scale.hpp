#pragma once

#include <string>
#include <vector>

#include "discrete/solve.hpp"

namespace anisotet {

/// From values to the fills of a picture. The bands span the values that are within bounds.
struct ColourScale {
  double low = 0, high = 0;
  ValueBounds bounds;
  std::string name = "u";

  /// Zero at `low` and one at `high`.
  double share(double value) const;
  int fill(double value) const;
};
ColourScale colour_scale(const Solution& solution);

/// A mark on an axis, `at` from zero at its start to one at its end.
struct Tick {
  double at;
  std::string label;
};

/// At most `most` round values. The start may lie above the end.
std::vector<Tick> linear_ticks(double start, double end, int most);
/// For a colour bar: both ends, and the round values that keep clear of them.
std::vector<Tick> bar_ticks(const ColourScale& scale);
/// Round values on a logarithmic axis, which ascends.
std::vector<Tick> log_ticks(double start, double end, int most);

/// The least of 1, 2, 5, 10, 20 ... (or 0.5, 0.2 ...) that is no smaller.
double round_up(double value);

}  // namespace anisotet
