#include "formula/interval.hpp"

#include <initializer_list>
#include <numbers>

#include "core/vec3.hpp"

namespace anisotet {
namespace {

using std::numbers::pi;

constexpr Interval kAnything{-kInfinity, kInfinity, true}, kTrueOrFalse{0, 1};

Interval hull_of(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return kAnything;
  return {std::min(values), std::max(values)};
}

bool is_bounded(const Interval& a) { return std::isfinite(a.low) && std::isfinite(a.high); }

Interval sizes_in(const Interval& a) {
  return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)};
}

/// For an operation that is monotone from `first` to `last`, and NaN beyond.
Interval from_ends(Op op, const Interval& a, double first = -kInfinity, double last = kInfinity) {
  if (a.high < first || a.low > last) return kAnything;
  Interval range =
      hull_of({result_of(op, std::max(a.low, first)), result_of(op, std::min(a.high, last))});
  range.may_be_nan |= a.low < first || a.high > last;
  return range;
}

/// For one that is monotone in each operand.
Interval from_corners(Op op, const Interval& a, const Interval& b) {
  return hull_of({result_of(op, a.low, b.low), result_of(op, a.low, b.high),
                  result_of(op, a.high, b.low), result_of(op, a.high, b.high)});
}

/// Whether it may hold `phase` plus a whole number of periods.
bool meets_phase(const Interval& a, double phase, double period) {
  const double slack = 1e-15 * (1 + sizes_in(a).high);
  return std::floor((a.high + slack - phase) / period) >= (a.low - slack - phase) / period;
}

Interval wave_range(Op op, const Interval& a) {
  if (!is_bounded(a)) return {-1, 1, true};
  const double crest = op == Op::sin ? pi / 2 : 0;
  Interval range = from_ends(op, a);
  if (meets_phase(a, crest, 2 * pi)) range.high = 1;
  if (meets_phase(a, crest + pi, 2 * pi)) range.low = -1;
  return range;
}

Interval product_range(const Interval& a, const Interval& b) {
  const auto times = [](double p, double q) { return p == 0 || q == 0 ? 0 : p * q; };
  Interval range = hull_of(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  range.may_be_nan = (a.holds(0) && !is_bounded(b)) || (b.holds(0) && !is_bounded(a));
  return range;
}

Interval power_range(const Interval& a, const Interval& b) {
  if (b.low == b.high && b.low == std::floor(b.low)) {
    if (std::fmod(b.low, 2) == 0) return from_corners(Op::power, sizes_in(a), b);
    return b.low < 0 && a.holds(0) ? kAnything : from_corners(Op::power, a, b);
  }
  if (a.low > 0 || (a.low == 0 && b.low >= 0)) return from_corners(Op::power, a, b);
  if (b.low != b.high || a.high < 0 || !is_bounded(a)) return kAnything;
  Interval range = from_corners(Op::power, {0, a.high}, b);
  range.may_be_nan = a.low < 0;
  return range;
}

Interval rest_range(const Interval& a, const Interval& b) {
  if (b.low == b.high && a.high - a.low < 0.5 * std::abs(b.low)) {
    const Interval ends{modulo(a.low, b.low), modulo(a.high, b.low)};
    if (ends.low <= ends.high) return ends;
  }
  return {std::min(b.low, 0.0), std::max(b.high, 0.0), b.holds(0) || !is_bounded(a)};
}

/// 1 where it is true, or NaN, and 0 where it is zero.
Interval truth_of(const Interval& a) {
  return {double(!a.holds(0)), double(a.low != 0 || a.high != 0 || a.may_be_nan)};
}

Interval logical_range(Op op, const Interval& a, const Interval& b) {
  if (op == Op::negation) return from_ends(op, truth_of(a));
  if (op == Op::both || op == Op::either) return from_corners(op, truth_of(a), truth_of(b));
  if (a.may_be_nan || b.may_be_nan) return kTrueOrFalse;
  const bool meet = a.low <= b.high && b.low <= a.high;
  return meet && (op == Op::equal || op == Op::unequal) ? kTrueOrFalse : from_corners(op, a, b);
}

Interval arithmetic_range(Op op, const Interval& a, const Interval& b) {
  switch (op) {
    case Op::square:
    case Op::abs:
    case Op::cosh:
      return from_ends(op, sizes_in(a));
    case Op::sqrt:
    case Op::log:
    case Op::log2:
    case Op::log10:
      return from_ends(op, a, 0);
    case Op::asin:
    case Op::acos:
    case Op::atanh:
      return from_ends(op, a, -1, 1);
    case Op::acosh:
      return from_ends(op, a, 1);
    case Op::sin:
    case Op::cos:
      return wave_range(op, a);
    case Op::tan:
      return !is_bounded(a) || meets_phase(a, pi / 2, pi) ? kAnything : from_ends(op, a);
    case Op::multiply:
      return product_range(a, b);
    case Op::divide:
      return b.holds(0) ? kAnything : from_corners(op, a, b);
    case Op::power:
      return power_range(a, b);
    case Op::mod:
      return rest_range(a, b);
    case Op::hypot:
      return from_corners(op, sizes_in(a), sizes_in(b));
    case Op::atan2:
      return a.holds(0) && b.low <= 0 ? Interval{-pi, pi} : from_corners(op, a, b);
    default:
      return operand_count(op) == 1 ? from_ends(op, a) : from_corners(op, a, b);
  }
}

}  // namespace

Interval range_of(Op op, const Interval& a, const Interval& b, const Interval& c) {
  if (op == Op::choose) {
    if (const Interval truth = truth_of(a); truth.is_one_value()) return truth.low == 1 ? b : c;
    return {std::min(b.low, c.low), std::max(b.high, c.high), b.may_be_nan || c.may_be_nan};
  }
  const bool is_binary = operand_count(op) == 2;
  if (a.is_one_value() && (!is_binary || b.is_one_value())) return from_corners(op, a, b);
  if (is_logical(op)) return logical_range(op, a, b);
  const bool has_nan = a.may_be_nan || (is_binary && b.may_be_nan);
  // These two can make a number of a NaN.
  if (has_nan && (op == Op::power || op == Op::hypot)) return kAnything;
  Interval range = arithmetic_range(op, a, b);
  range.may_be_nan |= has_nan;
  return range;
}

}  // namespace anisotet
