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

Coefficient<double> as_coefficient(Formula formula, const Entry& entry,
                                   std::optional<double> fallback, const Clock& clock) {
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
  const bool may_jump = may_jump_in_space(formula);
  return {0,
          [formula = std::move(formula), not_finite, fallback, clock](const Vec3& p) {
            const double value = formula({p.x, p.y, p.z, clock ? *clock : 0});
            if (std::isfinite(value)) return value;
            if (fallback) return value < 0 ? -*fallback : *fallback;
            throw not_finite(
                value, " at " + describe(p) + (clock ? fmt::format(" and t = {:g}", *clock) : ""));
          },
          may_jump};
}

}  // namespace anisotet
