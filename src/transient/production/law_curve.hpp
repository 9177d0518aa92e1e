#pragma once

#include <vector>

#include "core/hermite_curve.hpp"
#include "model/coefficient.hpp"

namespace anisotet {

/// A weighted sum of a law at a few places, as a table against the rise of u above a level. The
/// table grows with the rises that it is asked for.
class LawCurve {
 public:
  /// The coefficients must outlive it.
  struct Part {
    const Coefficient<double>* value;
    /// With one, the value is a content, and is counted from that at the level. A content of zero
    /// stands for the storage times u.
    const Coefficient<double>* storage;
    Vec3 place;
    double weight;
  };

  LawCurve() = default;
  LawCurve(std::vector<Part> parts, double level);

  bool is_straight() const { return is_straight_; }

  /// `piece` is as that of a HermiteCurve.
  HermiteCurve::Knot at(double rise, std::size_t& piece) const {
    if (is_straight_ || rise == 0)
      return {rise, at_level_.value + rise * at_level_.slope, at_level_.slope};
    if (!table_.covers(rise)) widen(rise);
    return table_.at(rise, piece);
  }

 private:
  HermiteCurve::Knot evaluate(double rise) const;
  void widen(double rise) const;

  std::vector<Part> parts_;
  double level_ = 0, offset_ = 0;
  bool is_straight_ = true;
  HermiteCurve::Knot at_level_{};
  mutable HermiteCurve table_;
};

}  // namespace anisotet
