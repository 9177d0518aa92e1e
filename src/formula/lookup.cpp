#include "formula/lookup.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {

double Lookup::value_at(double argument) const {
  if (std::isnan(argument)) return argument;
  const std::size_t next = std::ranges::upper_bound(arguments, argument) - arguments.begin();
  if (next == 0) return values.front();
  if (next == arguments.size()) return values.back();
  return std::lerp(values[next - 1], values[next],
                   (argument - arguments[next - 1]) / (arguments[next] - arguments[next - 1]));
}

double Lookup::slope_at(double argument) const {
  const auto after = argument < arguments.back() ? std::ranges::upper_bound(arguments, argument)
                                                 : std::ranges::lower_bound(arguments, argument);
  const std::size_t next = after - arguments.begin();
  if (next == 0 || next == arguments.size()) return 0;
  return (values[next] - values[next - 1]) / (arguments[next] - arguments[next - 1]);
}

Interval Lookup::range_in(const Interval& given) const {
  const double first = value_at(given.low), last = value_at(given.high);
  Interval range{std::min(first, last), std::max(first, last), given.may_be_nan};
  std::size_t row = std::ranges::upper_bound(arguments, given.low) - arguments.begin();
  for (; row < arguments.size() && arguments[row] <= given.high; ++row) {
    range.low = std::min(range.low, values[row]);
    range.high = std::max(range.high, values[row]);
  }
  return range;
}

bool Lookup::jumps() const { return std::ranges::adjacent_find(arguments) != arguments.end(); }

}  // namespace anisotet
