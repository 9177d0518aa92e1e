#include "transient/production/law_curve.hpp"

#include <algorithm>
#include <cmath>

#include "transient/tuning.hpp"

namespace anisotet {

LawCurve::LawCurve(std::vector<Part> parts, double level)
    : parts_(std::move(parts)), level_(level) {
  is_straight_ =
      std::ranges::none_of(parts_, [](const Part& part) { return part.value->varies.in_u; });
  at_level_ = evaluate(0);
  if (!parts_.empty() && parts_[0].storage) offset_ = std::exchange(at_level_.value, 0);
  if (!is_straight_) table_ = HermiteCurve({at_level_, at_level_});
}

HermiteCurve::Knot LawCurve::evaluate(double rise) const {
  const double u = level_ + rise, nudge = 1e-6 * std::max(std::abs(level_), 1.0);
  HermiteCurve::Knot sum{rise, -offset_, 0};
  for (const Part& part : parts_) {
    const auto at = [&](const Coefficient<double>& law, double own) {
      return law.at_all({&part.place, 1}, {&own, 1})[0];
    };
    const double slope =
        part.storage ? at(*part.storage, u)
                     : (at(*part.value, u + nudge) - at(*part.value, u - nudge)) / (2 * nudge);
    sum.value +=
        part.weight * (part.storage && part.value->is_zero() ? slope * rise : at(*part.value, u));
    sum.slope += part.weight * slope;
  }
  return sum;
}

void LawCurve::widen(double rise) const {
  if (!std::isfinite(rise)) return;
  std::vector<HermiteCurve::Knot> knots = table_.knots();
  if (knots.front().at == knots.back().at) knots.resize(1);
  const double way = std::max(0.3 * std::abs(rise), 0.05 * std::abs(level_));
  const bool is_below = rise < knots.front().at;
  const std::vector<HermiteCurve::Knot> more =
      HermiteCurve::fitted([&](double at) { return evaluate(at); },
                           is_below ? rise - way : knots.back().at,
                           is_below ? knots.front().at : rise + way, tuning::kAccuracyOfCurves)
          .knots();
  knots.insert(is_below ? knots.begin() : knots.end(), more.begin() + int{!is_below},
               more.end() - int{is_below});
  table_ = HermiteCurve(std::move(knots));
}

}  // namespace anisotet
