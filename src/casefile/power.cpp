#include "casefile/power.hpp"

#include <fmt/format.h>

#include "model/radiation.hpp"

namespace anisotet {

void read_power(const Entry& entry, const Scope& scope, Law& law) {
  const Coefficient<double> amount = scope.coefficient(entry);
  if (amount.varies.in_space)
    entry.fail("a total cannot depend on x, y or z; give a `source` or an `inflow` in its place");
  law.total = {amount, 0, law.source};
  // This has the right traits until it is spread over a mesh.
  law.source = linear_in([](const Vec3&, double a, double b) { return a + b; }, amount, law.source);
}

void read_radiation(const Entry& entry, const Scope& scope, Surface& surface) {
  entry.allow({"emissivity", "ambient"});
  const Entry& share = entry.require("emissivity", "0.9");
  const auto at_most_one = [origin = share.origin()](const Vec3&, double value) {
    if (value <= 1) return value;
    throw InputError(fmt::format("{}: it is {}; give a share from 0 to 1", origin, value));
  };
  const Entry& ambient = entry.require("ambient", "300");
  const auto absolute = [origin = ambient.origin()](const Vec3&, double value) {
    if (value >= 0) return value;
    throw InputError(fmt::format("{}: it is {}; give all temperatures in kelvin", origin, value));
  };
  add_radiation(checked_by(at_most_one, scope.of_law().non_negative(share)),
                checked_by(absolute, scope.coefficient(ambient)), surface);
}

}  // namespace anisotet
