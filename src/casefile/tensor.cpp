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
  return linear_in(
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
  const auto upper = [](const Vec3&, const Vec3& x, const Vec3& y, const Vec3& z) {
    return Sym3{x.x, x.y, x.z, y.y, y.z, z.z};
  };
  return combined(make, rows[0], rows[1], rows[2])
      .with_slope(combined(upper, rows[0].slope(), rows[1].slope(), rows[2].slope()));
}

/// The first axis makes the angle phi with z; its shadow in the xy-plane makes theta with x.
Coefficient<Sym3> rotated_tensor(const Entry& entry, const Scope& scope) {
  entry.allow({"eigenvalues", "phi", "theta"});
  const auto eigenvalues = read_triple(entry.require("eigenvalues", "[100, 10, 1]"), scope);
  const auto phi = entry["phi"] ? scope.coefficient(entry["phi"]) : std::numbers::pi / 2;
  const auto theta = entry["theta"] ? scope.coefficient(entry["theta"]) : 0.0;
  const auto axes_of = [](const Vec3&, double polar, double azimuth) {
    const double sp = std::sin(polar), cp = std::cos(polar);
    const double st = std::sin(azimuth), ct = std::cos(azimuth);
    return std::array<Vec3, 3>{{{sp * ct, sp * st, cp}, {-st, ct, 0}, {cp * ct, cp * st, -sp}}};
  };
  const auto make = [](const Vec3&, const Vec3& values, const std::array<Vec3, 3>& axes) {
    return compose({{values.x, values.y, values.z}, axes});
  };
  const auto axes = combined(axes_of, phi, theta);
  Coefficient<Sym3> tensor = combined(make, eigenvalues, axes);
  return axes.varies.in_u ? tensor
                          : std::move(tensor).with_slope(combined(make, eigenvalues.slope(), axes));
}

Coefficient<Sym3> field_aligned_tensor(const Entry& entry, const Scope& scope) {
  entry.allow({"along", "parallel", "perpendicular"});
  const auto along = read_triple(entry.require("along", R"(["-y", "x", 0])"), scope);
  if (along.is_zero()) entry["along"].fail("it is zero; give a direction");
  const auto parallel = scope.coefficient(entry.require("parallel", "1000"));
  const auto perpendicular = scope.coefficient(entry.require("perpendicular", "1"));
  const auto projection_of = [](const Vec3&, const Vec3& b) {
    const double squared = dot(b, b);
    // Field lines have no direction on their axis.
    return squared < std::numeric_limits<double>::min() ? Sym3{} : outer(b / std::sqrt(squared));
  };
  const auto make = [](const Vec3&, const Sym3& onto, double strong, double across) {
    return isotropic(across) + (strong - across) * onto;
  };
  const auto onto = combined(projection_of, along);
  Coefficient<Sym3> tensor = combined(make, onto, parallel, perpendicular);
  return onto.varies.in_u ? tensor
                          : std::move(tensor).with_slope(
                                combined(make, onto, parallel.slope(), perpendicular.slope()));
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
    return linear_in([](const Vec3&, double k) { return isotropic(k); }, scope.coefficient(entry));
  require_three(entry, "[kx, ky, kz], or three rows of three");
  if (entry.children[0].is(Entry::Kind::list)) return tensor_by_rows(entry, scope);
  return linear_in([](const Vec3&, const Vec3& k) { return diagonal(k.x, k.y, k.z); },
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
  const Coefficient<Sym3> given = unchecked_tensor(entry, scope.of_equation());
  const auto is_allowed = [may_be_zero = may_be_zero || given.varies.in_u](const Sym3& tensor) {
    if (is_positive_definite(tensor)) return true;
    return may_be_zero &&
           (tensor == Sym3{} ||
            is_positive_definite(
                tensor + isotropic(1e-15 * trace(tensor) + std::numeric_limits<double>::min())));
  };
  const auto checked = [is_allowed, varies = given.varies.in_space || given.varies.in_u,
                        origin = entry.origin()](const Vec3& p, const Sym3& tensor) {
    if (is_allowed(tensor)) return tensor;
    throw InputError(origin + ": " + not_positive_definite(tensor, varies ? describe(p) : ""));
  };
  return checked_by(checked, given);
}

Coefficient<Vec3> read_vector(const Entry& entry, const Scope& scope) {
  if (auto given = scope.field_or_function<Vec3>(entry)) return *given;
  return read_triple(entry, scope);
}

}  // namespace anisotet
