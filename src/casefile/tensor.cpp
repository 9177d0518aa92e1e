#include "casefile/tensor.hpp"

#include <numbers>

#include "anisotet/error.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

using TensorFunction = std::function<Sym3(const Vec3&)>;

struct Triple {
  std::array<Coefficient<double>, 3> parts;
  Vec3 operator()(const Vec3& p) const { return {parts[0](p), parts[1](p), parts[2](p)}; }
};

/// Reads the forms of a tensor, and notes whether any of their parts varies in space.
class TensorReader {
 public:
  explicit TensorReader(const Scope& scope) : scope_(scope) {}

  bool varies() const { return varies_; }
  bool may_jump() const { return may_jump_; }

  TensorFunction read(const Entry& entry) {
    if (entry.is(Entry::Kind::table)) {
      if (entry["along"]) return field_aligned(entry);
      entry.allow({"eigenvalues", "phi", "theta", "along", "parallel", "perpendicular", "field"});
      return entry["parallel"] || entry["perpendicular"] ? field_aligned(entry) : rotated(entry);
    }
    if (!entry.is(Entry::Kind::list)) {
      return [k = scalar(entry)](const Vec3& p) { return isotropic(k(p)); };
    }
    require_three(entry, "[kx, ky, kz], or three rows of three");
    if (entry.children[0].is(Entry::Kind::list)) return by_rows(entry);
    return [k = triple(entry)](const Vec3& p) {
      const Vec3 values = k(p);
      return diagonal(values.x, values.y, values.z);
    };
  }

 private:
  Coefficient<double> scalar(const Entry& entry) {
    Coefficient<double> value = scope_.coefficient(entry);
    varies_ = varies_ || !value.is_constant();
    may_jump_ = may_jump_ || value.may_jump;
    return value;
  }

  Triple triple(const Entry& entry) {
    require_three(entry, "a list of three numbers or expressions");
    return {{scalar(entry.children[0]), scalar(entry.children[1]), scalar(entry.children[2])}};
  }

  TensorFunction by_rows(const Entry& entry) {
    const std::array rows{triple(entry.children[0]), triple(entry.children[1]),
                          triple(entry.children[2])};
    return [rows, varying = varies_, origin = entry.origin()](const Vec3& p) {
      const std::array values{rows[0](p), rows[1](p), rows[2](p)};
      if (const auto tensor = symmetric_tensor(values)) return *tensor;
      throw InputError(fmt::format(
          "{}: the tensor is not symmetric{}: its rows are {}, {}, {}; make each column equal its "
          "row",
          origin, varying ? " at " + describe(p) : "", describe(values[0]), describe(values[1]),
          describe(values[2])));
    };
  }

  /// The first axis makes the angle phi with z; its shadow in the xy-plane makes theta with x.
  TensorFunction rotated(const Entry& entry) {
    entry.allow({"eigenvalues", "phi", "theta"});
    const Triple k = triple(entry.require("eigenvalues", "[100, 10, 1]"));
    const auto phi =
        entry["phi"] ? scalar(entry["phi"]) : Coefficient<double>{std::numbers::pi / 2};
    const auto theta = entry["theta"] ? scalar(entry["theta"]) : Coefficient<double>{};
    return [k, phi, theta](const Vec3& p) {
      const double polar = phi(p), azimuth = theta(p);
      const double sp = std::sin(polar), cp = std::cos(polar);
      const double st = std::sin(azimuth), ct = std::cos(azimuth);
      const Vec3 values = k(p);
      return compose({{values.x, values.y, values.z},
                      {{{sp * ct, sp * st, cp}, {-st, ct, 0}, {cp * ct, cp * st, -sp}}}});
    };
  }

  TensorFunction field_aligned(const Entry& entry) {
    entry.allow({"along", "parallel", "perpendicular"});
    const Triple along = triple(entry.require("along", R"(["-y", "x", 0])"));
    if (!varies_ && along({}) == Vec3{}) entry["along"].fail("it is zero; give a direction");
    const auto parallel = scalar(entry.require("parallel", "1000"));
    const auto perpendicular = scalar(entry.require("perpendicular", "1"));
    return [along, parallel, perpendicular](const Vec3& p) {
      const Vec3 b = along(p);
      const double across = perpendicular(p), squared = dot(b, b);
      // Field lines have no direction on their axis.
      if (squared < std::numeric_limits<double>::min()) return isotropic(across);
      return isotropic(across) + (parallel(p) - across) * outer(b / std::sqrt(squared));
    };
  }

  const Scope& scope_;
  bool varies_ = false, may_jump_ = false;
};

}  // namespace

std::optional<Sym3> symmetric_tensor(const std::array<Vec3, 3>& rows) {
  const auto& [x, y, z] = rows;
  // Loose enough for tensors that were stored in single precision.
  const auto differ = [](double a, double b, double first, double second) {
    return std::abs(a - b) > 1e-6 * std::sqrt(std::abs(first)) * std::sqrt(std::abs(second));
  };
  if (differ(x.y, y.x, x.x, y.y) || differ(x.z, z.x, x.x, z.z) || differ(y.z, z.y, y.y, z.z)) {
    return {};
  }
  return Sym3{x.x, (x.y + y.x) / 2, (x.z + z.x) / 2, y.y, (y.z + z.y) / 2, z.z};
}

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
  const Scope timed = scope.timed(TimeUse::Effect::matrix);
  TensorReader reader(timed);
  TensorFunction function = reader.read(entry);
  if (!reader.varies()) {
    const Sym3 tensor = function({});
    if (!is_allowed(tensor)) entry.fail(not_positive_definite(tensor, ""));
    return {tensor};
  }
  return {{},
          [function = std::move(function), is_allowed, origin = entry.origin()](const Vec3& p) {
            const Sym3 tensor = function(p);
            if (is_allowed(tensor)) return tensor;
            throw InputError(origin + ": " + not_positive_definite(tensor, describe(p)));
          },
          reader.may_jump()};
}

}  // namespace anisotet
