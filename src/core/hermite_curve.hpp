#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace anisotet {

/// A function of one variable, as cubics between knots. Beyond them it goes on straight.
class HermiteCurve {
 public:
  struct Knot {
    double at, value, slope;
  };

  HermiteCurve() = default;
  /// Two or more, ascending.
  explicit HermiteCurve(std::vector<Knot> knots) : knots_(std::move(knots)) {}
  /// Through two or more ascending points, and monotone between each two of them.
  static HermiteCurve through(const std::vector<std::array<double, 2>>& points);
  /// Within this share of the function's size over that range, except at its kinks.
  static HermiteCurve fitted(const std::function<Knot(double)>& knot_at, double low, double high,
                             double accuracy);

  const std::vector<Knot>& knots() const { return knots_; }
  bool covers(double x) const { return x >= knots_.front().at && x <= knots_.back().at; }

  /// `piece` is where the search starts, and is left where it ends.
  Knot at(double x, std::size_t& piece) const {
    if (piece + 1 >= knots_.size() || x < knots_[piece].at || x > knots_[piece + 1].at) {
      if (!covers(x)) return beyond(x);
      piece = piece_of(x);
    }
    return between(knots_[piece], knots_[piece + 1], x);
  }
  Knot at(double x) const {
    std::size_t piece = knots_.size();
    return at(x, piece);
  }
  double operator()(double x) const { return at(x).value; }

 private:
  static Knot between(const Knot& a, const Knot& b, double x) {
    const double inverse = 1 / (b.at - a.at), way = x - a.at, t = way * inverse;
    const double chord = (b.value - a.value) * inverse;
    const double square = 3 * chord - 2 * a.slope - b.slope, cube = a.slope + b.slope - 2 * chord;
    return {x, a.value + way * (a.slope + t * (square + t * cube)),
            a.slope + t * (2 * square + 3 * t * cube)};
  }
  Knot beyond(double x) const;
  std::size_t piece_of(double x) const;

  std::vector<Knot> knots_;
};

}  // namespace anisotet
