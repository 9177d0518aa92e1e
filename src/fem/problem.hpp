#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "core/sym3.hpp"

namespace anisotet {

/// A number or tensor that may vary in space. The function is called from many threads, and
/// throws InputError where its value is not allowed.
template <class T>
struct Coefficient {
  T constant{};
  std::function<T(const Vec3&)> function{};

  bool is_constant() const { return !function; }
  T operator()(const Vec3& p) const { return function ? function(p) : constant; }
};

struct Material {
  Coefficient<Sym3> diffusion;
  Coefficient<double> source{};
};

/// What holds on the triangles of one tag, on the boundary or inside.
struct Surface {
  enum class Kind {
    sealed,      ///< No condition.
    value,       ///< u = value.
    inflow,      ///< (D grad u) . n = value.
    robin,       ///< -(D grad u) . n = coefficient * (u - value).
    total_rate,  ///< u is one unknown constant on all tags of this `well`, and `value` flows out.
  };
  Kind kind = Kind::sealed;
  Coefficient<double> value{}, coefficient{};
  int well = 0;
  /// Aperture times diffusion along the surface: a fracture that conducts.
  double conductance = 0;
};

/// -div(D grad u) = f, by the region numbers and surface tags of a mesh.
struct Problem {
  std::map<int, Material> materials;  ///< One for every region.
  std::map<int, Surface> surfaces;    ///< Tags that are left out are sealed.
  std::optional<Coefficient<double>> exact;
};

}  // namespace anisotet
