#pragma once

#include <cmath>
#include <cstdint>

namespace anisotet {

/// What one node of a formula does, in the order of the number of its operands.
// clang-format off
enum class Op : std::uint8_t {
  number, variable,
  negate, square, abs, sign, floor, ceil, negation, sqrt, exp, log, log2, log10, erf, erfc,
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  add, subtract, multiply, divide, power, min, max, mod, hypot, atan2,
  table, table_slope,  ///< Their second operand is the number of a Lookup.
  less, at_most, equal, unequal, both, either,
  choose
};
// clang-format on

constexpr int operand_count(Op op) {
  return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::choose ? 2 : 3;
}

/// Such an operation needs its table, and so `result_of` does not know it.
constexpr bool looks_up(Op op) { return op == Op::table || op == Op::table_slope; }

/// Whether its result is only ever 0 or 1.
constexpr bool is_logical(Op op) {
  return op == Op::negation || (op >= Op::less && op <= Op::either);
}

/// Exact, and with the sign of b.
inline double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/// Operands that it does not have are ignored. `min` and `max` pass a NaN on, so that it is seen.
[[gnu::always_inline]] inline double result_of(Op op, double a, double b = 0, double c = 0) {
  // clang-format off
  switch (op) {
    case Op::number: case Op::variable: case Op::table: case Op::table_slope: break;
    case Op::negate: return -a;
    case Op::square: return a * a;
    case Op::abs: return std::abs(a);
    case Op::sign: return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::floor: return std::floor(a);
    case Op::ceil: return std::ceil(a);
    case Op::negation: return a == 0;
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log2: return std::log2(a);
    case Op::log10: return std::log10(a);
    case Op::erf: return std::erf(a);
    case Op::erfc: return std::erfc(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::tanh: return std::tanh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::power: return std::pow(a, b);
    case Op::min: return std::isnan(b) || b < a ? b : a;
    case Op::max: return std::isnan(b) || b > a ? b : a;
    case Op::mod: return modulo(a, b);
    case Op::hypot: return std::hypot(a, b);
    case Op::atan2: return std::atan2(a, b);
    case Op::less: return a < b;
    case Op::at_most: return a <= b;
    case Op::equal: return a == b;
    case Op::unequal: return a != b;
    case Op::both: return a != 0 && b != 0;
    case Op::either: return a != 0 || b != 0;
    case Op::choose: return a != 0 ? b : c;
  }
  // clang-format on
  return a;
}

}  // namespace anisotet
