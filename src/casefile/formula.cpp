#include "casefile/formula.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "formula/borders.hpp"
#include "formula/derivative.hpp"

namespace anisotet {
namespace {

/// As Coefficient::Functions::batch. `replace(value, i)` gives what stands for one that is not
/// finite.
template <class Replace>
void evaluate_at(const Formula& formula, const Points& points, std::span<double> values,
                 const Replace& replace) {
  const Vec3& first = points.places[0];
  formula.evaluate({{{&first.x, 3},
                     {&first.y, 3},
                     {&first.z, 3},
                     {&points.time, 0},
                     {points.u.empty() ? nullptr : points.u.data(), 1}}},
                   values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) values[i] = replace(values[i], i);
  }
}

std::vector<std::shared_ptr<const TableUse>> tables_in(const Formula& formula) {
  std::vector<std::shared_ptr<const TableUse>> uses;
  for (const Formula::Node& node : formula.nodes()) {
    if (node.op != Op::table) continue;
    const Lookup& table = formula.table_of(node);
    uses.push_back(std::make_shared<const TableUse>(
        TableUse{table.name, table.arguments.front(), table.arguments.back(),
                 [argument = FormulaBuilder(formula).take(node.operands[0])](const Vec3& p,
                                                                             double t, double u) {
                   return argument({p.x, p.y, p.z, t, u});
                 }}));
  }
  return uses;
}

/// A slope that is not finite, as that of a root at zero, is of no use to Newton's method.
Coefficient<double> slope_of(const Formula& formula, const Variation& varies, double time) {
  const auto batch = [slope = derivative(formula, Variable::u)](const Points& points,
                                                                std::span<double> values) {
    evaluate_at(slope, points, values, [](double, std::size_t) { return 0.0; });
  };
  return {{{}, batch}, varies, time};
}

}  // namespace

Formula read_formula(const Entry& entry, const NameLookup& lookup, const Lookups& tables) {
  try {
    return parse_formula(entry.text(), lookup, tables);
  } catch (const SyntaxError& error) {
    entry.fail(error.what());
  }
}

std::array<double, 2> range_in(const Formula& formula, const Bounds3& box, double time) {
  const Interval range = formula.range(
      {{{box.min.x, box.max.x}, {box.min.y, box.max.y}, {box.min.z, box.max.z}, {time, time}}});
  return {range.low, range.high};
}

std::string describe_point(const Variation& varies, const Vec3& p, double time) {
  if (!varies.in_time) return describe(p);
  return fmt::format("{}t = {:g}", varies.in_space ? describe(p) + " and " : "", time);
}

Coefficient<double> as_coefficient(Formula formula, const Entry& entry,
                                   std::optional<double> fallback, double time) {
  const auto not_finite = [origin = entry.origin(), text = entry.string](double value,
                                                                         const std::string& at) {
    return InputError(
        fmt::format("{}: \"{}\" gives {}{}; look for a division by zero, or a root or logarithm of "
                    "a negative number",
                    origin, text, std::isnan(value) ? "NaN" : "an infinite value", at));
  };
  if (formula.variables() == 0) {
    const double value = formula({});
    if (!std::isfinite(value) && !fallback) throw not_finite(value, "");
    return {value};
  }
  Variation varies{(formula.variables() & kSpace) != 0, formula.has(Variable::t),
                   may_jump_in_space(formula)};
  varies.in_u = formula.has(Variable::u);
  varies.jumps_in_u = variables_of_jumps_in_u(formula) != 0;
  varies.tables = tables_in(formula);
  const auto replace = [=](double value, const Vec3& p, double t) {
    if (fallback) return value < 0 ? -*fallback : *fallback;
    throw not_finite(value, " at " + describe_point(varies, p, t));
  };
  const auto shared = std::make_shared<const Formula>(std::move(formula));
  for (Formula& part : sharp_parts(*shared)) {
    const auto own = std::make_shared<const Formula>(std::move(part));
    varies.sharp_parts.push_back(std::make_shared<const SharpPart>(
        SharpPart{[own](const Vec3& p, double t) {
                    return (*own)({p.x, p.y, p.z, t});
                  },
                  [own](const Bounds3& box, double t) { return range_in(*own, box, t); },
                  [shared](const Vec3& p, double t) {
                    return (*shared)({p.x, p.y, p.z, t, 1});
                  },
                  entry.origin()}));
  }
  const auto single = [=](const Vec3& p, double t) {
    const double value = (*shared)({p.x, p.y, p.z, t});
    return std::isfinite(value) ? value : replace(value, p, t);
  };
  const auto batch = [=, has_u = varies.in_u](const Points& points, std::span<double> values) {
    evaluate_at(*shared, points, values, [&](double value, std::size_t i) {
      try {
        return replace(value, points.places[i], points.time);
      } catch (const InputError& error) {
        if (has_u) fail_at_u(error, points.u[i]);
        throw;
      }
    });
  };
  if (!varies.in_u) return {{single, batch}, varies, time};
  varies.range_in_u = [shared](const Vec3& p, double t, double low, double high) {
    const Interval range =
        shared->range({{{p.x, p.x}, {p.y, p.y}, {p.z, p.z}, {t, t}, {low, high}}});
    return std::array{range.low, range.high};
  };
  return Coefficient<double>({{}, batch}, varies, time).with_slope(slope_of(*shared, varies, time));
}

}  // namespace anisotet
