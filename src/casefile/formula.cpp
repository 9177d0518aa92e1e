#include "casefile/formula.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "formula/borders.hpp"

namespace anisotet {

Formula read_formula(const Entry& entry, const NameLookup& lookup) {
  try {
    return parse_formula(entry.text(), lookup);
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
                    return (*shared)({p.x, p.y, p.z, t});
                  },
                  entry.origin()}));
  }
  const auto single = [=](const Vec3& p, double t) {
    const double value = (*shared)({p.x, p.y, p.z, t});
    return std::isfinite(value) ? value : replace(value, p, t);
  };
  const auto batch = [=](const Points& points, std::span<double> values) {
    const Vec3& first = points.places[0];
    shared->evaluate({{{&first.x, 3}, {&first.y, 3}, {&first.z, 3}, {&points.time, 0}}}, values);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isfinite(values[i])) values[i] = replace(values[i], points.places[i], points.time);
    }
  };
  return {{single, batch}, varies, time};
}

}  // namespace anisotet
