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
  bool may_jump = false;  ///< Whether the function can be discontinuous.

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
    total_rate,  ///< u is one unknown constant on all tags of this `well`. Each of them gives
                 ///< the same constant `value`: what flows out through all of them together.
  };
  Kind kind = Kind::sealed;
  Coefficient<double> value{}, coefficient{};
  int well = 0;
  /// Where tags that set u meet, the one of the highest priority sets it.
  int priority = 0;
  /// Aperture times diffusion along the surface: a fracture that conducts.
  double conductance = 0;
  /// Makes an inner surface a barrier: the flow across a unit of its area is this times the jump
  /// in u. Zero seals it. The mesh must be cut there first: see barriers.hpp.
  std::optional<double> transmissibility{};

  /// A barrier's triangles are there twice, and each side conducts half.
  double triangle_conductance() const { return transmissibility ? conductance / 2 : conductance; }
  bool has_given_flow() const { return kind == Kind::sealed || kind == Kind::inflow; }
  bool sets_value() const { return kind == Kind::value || kind == Kind::total_rate; }
};

/// -div(D grad u) = f, by the region numbers and surface tags of a mesh.
struct Problem {
  std::map<int, Material> materials;  ///< One for every region.
  std::map<int, Surface> surfaces;    ///< Tags that are left out are sealed.
  /// By edge tag, of the kinds `value` and `total_rate`: wells on the mouths of fractures.
  std::map<int, Surface> lines;
  std::optional<Coefficient<double>> exact;
};

}  // namespace anisotet
