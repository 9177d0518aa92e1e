#include "casefile/tensor.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "anisotet/error.hpp"
#include "casefile/components.hpp"

namespace anisotet {
namespace {

Coefficient<Vec3> read_triple(const Entry& entry, const Scope& scope) {
  require_three(entry, "a list of three numbers or expressions");
  const std::array parts{scope.coefficient(entry.children[0]), scope.coefficient(entry.children[1]),
                         scope.coefficient(entry.children[2])};
  return combined(
      [](const Vec3&, double x, double y, double z) {
        return Vec3{x, y, z};
      },
      parts[0], parts[1], parts[2]);
}

Coefficient<Sym3> tensor_by_rows(const Entry& entry, const Scope& scope) {
  const std::array rows{read_triple(entry.children[0], scope),
                        read_triple(entry.children[1], scope),
                        read_triple(entry.children[2], scope)};
  const bool varies = (rows[0].varies | rows[1].varies | rows[2].varies).in_space;
  const auto make = [varies, origin = entry.origin()](const Vec3& p, const Vec3& x, const Vec3& y,
                                                      const Vec3& z) {
    if (const auto tensor = symmetric_tensor({x, y, z})) return *tensor;
    throw InputError(fmt::format(
        "{}: the tensor is not symmetric{}: its rows are {}, {}, {}; make each column equal its "
        "row",
        origin, varies ? " at " + describe(p) : "", describe(x), describe(y), describe(z)));
  };
  return combined(make, rows[0], rows[1], rows[2]);
}

/// The first axis makes the angle phi with z; its shadow in the xy-plane makes theta with x.
Coefficient<Sym3> rotated_tensor(const Entry& entry, const Scope& scope) {
  entry.allow({"eigenvalues", "phi", "theta"});
  const auto eigenvalues = read_triple(entry.require("eigenvalues", "[100, 10, 1]"), scope);
  const auto phi = entry["phi"] ? scope.coefficient(entry["phi"]) : std::numbers::pi / 2;
  const auto theta = entry["theta"] ? scope.coefficient(entry["theta"]) : 0.0;
  const auto make = [](const Vec3&, const Vec3& values, double polar, double azimuth) {
    const double sp = std::sin(polar), cp = std::cos(polar);
    const double st = std::sin(azimuth), ct = std::cos(azimuth);
    return compose({{values.x, values.y, values.z},
                    {{{sp * ct, sp * st, cp}, {-st, ct, 0}, {cp * ct, cp * st, -sp}}}});
  };
  return combined(make, eigenvalues, phi, theta);
}

Coefficient<Sym3> field_aligned_tensor(const Entry& entry, const Scope& scope) {
  entry.allow({"along", "parallel", "perpendicular"});
  const auto along = read_triple(entry.require("along", R"(["-y", "x", 0])"), scope);
  if (along.is_zero()) entry["along"].fail("it is zero; give a direction");
  const auto parallel = scope.coefficient(entry.require("parallel", "1000"));
  const auto perpendicular = scope.coefficient(entry.require("perpendicular", "1"));
  const auto make = [](const Vec3&, const Vec3& b, double strong, double across) {
    const double squared = dot(b, b);
    // Field lines have no direction on their axis.
    if (squared < std::numeric_limits<double>::min()) return isotropic(across);
    return isotropic(across) + (strong - across) * outer(b / std::sqrt(squared));
  };
  return combined(make, along, parallel, perpendicular);
}

Coefficient<Sym3> unchecked_tensor(const Entry& entry, const Scope& scope) {
  if (auto given = scope.field_or_function<Sym3>(entry)) return *given;
  if (entry.is(Entry::Kind::table)) {
    if (entry["along"]) return field_aligned_tensor(entry, scope);
    entry.allow({"eigenvalues", "phi", "theta", "along", "parallel", "perpendicular", "field"});
    return entry["parallel"] || entry["perpendicular"] ? field_aligned_tensor(entry, scope)
                                                       : rotated_tensor(entry, scope);
  }
  if (!entry.is(Entry::Kind::list))
    return combined([](const Vec3&, double k) { return isotropic(k); }, scope.coefficient(entry));
  require_three(entry, "[kx, ky, kz], or three rows of three");
  if (entry.children[0].is(Entry::Kind::list)) return tensor_by_rows(entry, scope);
  return combined([](const Vec3&, const Vec3& k) { return diagonal(k.x, k.y, k.z); },
                  read_triple(entry, scope));
}

}  // namespace

std::string not_positive_definite(const Sym3& tensor, std::string_view place) {
  const auto values = spectrum(tensor).values;
  return fmt::format(
      "the tensor is not positive definite{}{}: its eigenvalues are {:.6g}, {:.6g} and {:.6g}; all "
      "must be above zero",
      place.empty() ? "" : " at ", place, values[0], values[1], values[2]);
}

Coefficient<Sym3> read_tensor(const Entry& entry, const Scope& scope, bool may_be_zero) {
  const auto is_allowed = [may_be_zero](const Sym3& tensor) {
    if (is_positive_definite(tensor)) return true;
    return may_be_zero &&
           (tensor == Sym3{} || is_positive_definite(tensor + isotropic(1e-15 * trace(tensor))));
  };
  const Coefficient<Sym3> given = unchecked_tensor(entry, scope.of_equation());
  const auto checked = [is_allowed, varies = given.varies.in_space, origin = entry.origin()](
                           const Vec3& p, const Sym3& tensor) {
    if (is_allowed(tensor)) return tensor;
    throw InputError(origin + ": " + not_positive_definite(tensor, varies ? describe(p) : ""));
  };
  return combined(checked, given);
}

}  // namespace anisotet
