#include "core/hermite_curve.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {

HermiteCurve HermiteCurve::through(const std::vector<std::array<double, 2>>& points) {
  const auto width = [&](std::size_t k) { return points[k + 1][0] - points[k][0]; };
  const auto chord = [&](std::size_t k) { return (points[k + 1][1] - points[k][1]) / width(k); };
  const std::size_t last = points.size() - 1;
  std::vector<Knot> knots;
  for (std::size_t k = 0; k <= last; ++k) {
    const double before = chord(k == 0 ? 0 : k - 1), after = chord(std::min(k, last - 1));
    double slope = before;
    if (last > 1) {
      // That of the parabola through the nearest three, limited as Fritsch and Carlson do.
      const std::size_t m = std::clamp<std::size_t>(k, 1, last - 1);
      slope = chord(m - 1) + (chord(m) - chord(m - 1)) / (width(m - 1) + width(m)) *
                                 (2 * points[k][0] - points[m - 1][0] - points[m][0]);
    }
    const double most = 3 * std::min(std::abs(before), std::abs(after));
    const bool is_monotone = before * after > 0 && slope * before > 0;
    knots.push_back({points[k][0], points[k][1], is_monotone ? std::clamp(slope, -most, most) : 0});
  }
  return HermiteCurve(std::move(knots));
}

HermiteCurve HermiteCurve::fitted(const std::function<Knot(double)>& knot_at, double low,
                                  double high, double accuracy) {
  constexpr double kWidest = 1.0 / 4, kNarrowest = 1e-6;
  std::vector<Knot> knots{knot_at(low)}, ahead{knot_at(high)};
  const double allowed = accuracy * std::max(std::abs(knots[0].value), std::abs(ahead[0].value));
  while (!ahead.empty()) {
    const Knot a = knots.back(), b = ahead.back(), middle = knot_at((a.at + b.at) / 2);
    const double share = (b.at - a.at) / (high - low);
    if (share > kWidest ||
        (share > kNarrowest && std::abs(between(a, b, middle.at).value - middle.value) > allowed)) {
      ahead.push_back(middle);
      continue;
    }
    knots.push_back(b);
    ahead.pop_back();
  }
  return HermiteCurve(std::move(knots));
}

HermiteCurve::Knot HermiteCurve::beyond(double x) const {
  const Knot& end = x < knots_.front().at ? knots_.front() : knots_.back();
  return {x, end.value + (x - end.at) * end.slope, end.slope};
}

std::size_t HermiteCurve::piece_of(double x) const {
  return std::ranges::upper_bound(knots_.begin() + 1, knots_.end() - 1, x, {}, &Knot::at) -
         knots_.begin() - 1;
}

}  // namespace anisotet
