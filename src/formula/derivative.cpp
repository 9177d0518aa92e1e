#include "formula/derivative.hpp"

#include <numbers>
#include <optional>

namespace anisotet {
namespace {

/// Applies the chain rule node by node. A slope that is surely zero is left out, so that it cannot
/// make NaN of a factor that is infinite.
class Differentiator {
 public:
  Differentiator(const Formula& formula, Variable by) : built_(formula) {
    for (const Formula::Node& node : formula.nodes()) {
      const bool depends = (node.variables & only(by)) != 0;
      slopes_.push_back(depends ? slope_of(node, int(slopes_.size())) : std::nullopt);
    }
  }

  Formula result() { return built_.take(or_zero(slopes_.back())); }

 private:
  using Slope = std::optional<int>;

  int number(double value) { return built_.number(value); }
  int of(Op op, int a, int b = 0) { return built_.add(op, a, b); }
  int over(double a, int b) { return of(Op::divide, number(a), b); }
  int plus(double a, int b) { return of(Op::add, number(a), b); }
  int minus(double a, int b) { return of(Op::subtract, number(a), b); }
  int or_zero(const Slope& slope) { return slope ? *slope : number(0); }

  Slope times(const Slope& slope, int factor) {
    return slope ? Slope(of(Op::multiply, *slope, factor)) : slope;
  }
  Slope sum(const Slope& a, const Slope& b) { return a && b ? of(Op::add, *a, *b) : a ? a : b; }
  Slope difference(const Slope& a, const Slope& b) { return sum(a, times(b, number(-1))); }
  Slope chosen(int condition, const Slope& a, const Slope& b) {
    return a || b ? Slope(built_.add(Op::choose, condition, or_zero(a), or_zero(b))) : a;
  }

  /// The derivative of f = op(a) by a.
  Slope factor_of(Op op, int a, int f) {
    const auto bell = [&](double sign) {
      return times(of(Op::exp, of(Op::negate, of(Op::square, a))),
                   number(sign * 2 * std::numbers::inv_sqrtpi));
    };
    // clang-format off
    switch (op) {
      case Op::negate: return number(-1);
      case Op::square: return times(a, number(2));
      case Op::abs: return of(Op::sign, a);
      case Op::sqrt: return over(0.5, f);
      case Op::exp: return f;
      case Op::log: return over(1, a);
      case Op::log2: return over(std::numbers::log2e, a);
      case Op::log10: return over(std::numbers::log10e, a);
      case Op::erf: return bell(1);
      case Op::erfc: return bell(-1);
      case Op::sin: return of(Op::cos, a);
      case Op::cos: return of(Op::negate, of(Op::sin, a));
      case Op::tan: return plus(1, of(Op::square, f));
      case Op::asin: return over(1, of(Op::sqrt, minus(1, of(Op::square, a))));
      case Op::acos: return over(-1, of(Op::sqrt, minus(1, of(Op::square, a))));
      case Op::atan: return over(1, plus(1, of(Op::square, a)));
      case Op::sinh: return of(Op::cosh, a);
      case Op::cosh: return of(Op::sinh, a);
      case Op::tanh: return over(1, of(Op::square, of(Op::cosh, a)));
      case Op::asinh: return over(1, of(Op::cosh, f));
      case Op::acosh: return over(1, of(Op::sinh, f));
      case Op::atanh: return over(1, minus(1, of(Op::square, a)));
      default: return {};
    }
    // clang-format on
  }

  Slope slope_of(const Formula::Node& node, int f) {
    if (node.op == Op::variable) return number(1);
    const auto [a, b, c] = node.operands;
    const Slope da = slopes_[a], db = slopes_[b];
    switch (node.op) {
      case Op::add:
        return sum(da, db);
      case Op::subtract:
        return difference(da, db);
      case Op::multiply:
        return sum(times(da, b), times(db, a));
      case Op::divide:
        return times(difference(da, times(db, f)), over(1, b));
      case Op::power: {
        const int by_base = of(Op::multiply, b, of(Op::power, a, plus(-1, b)));
        return sum(chosen(b, times(da, by_base), {}),
                   chosen(f, times(times(db, f), of(Op::log, a)), {}));
      }
      case Op::min:
        return chosen(of(Op::less, b, a), db, da);
      case Op::max:
        return chosen(of(Op::less, a, b), db, da);
      case Op::mod:
        return difference(da, times(db, of(Op::floor, of(Op::divide, a, b))));
      case Op::hypot:
        return times(sum(times(da, a), times(db, b)), over(1, f));
      case Op::atan2:
        return times(difference(times(da, b), times(db, a)),
                     over(1, of(Op::square, of(Op::hypot, a, b))));
      case Op::table:
        return times(da, of(Op::table_slope, a, b));
      case Op::choose:
        return chosen(a, db, slopes_[c]);
      default:
        const Slope factor = factor_of(node.op, a, f);
        return factor ? times(da, *factor) : factor;
    }
  }

  FormulaBuilder built_;
  std::vector<Slope> slopes_;
};

}  // namespace

Formula derivative(const Formula& formula, Variable by) {
  return Differentiator(formula, by).result();
}

Formula varied_constant(double value) {
  FormulaBuilder built;
  const int change = built.insert(Formula(Variable::parameter));
  return built.take(built.add(Op::add, built.number(value), change));
}

}  // namespace anisotet
