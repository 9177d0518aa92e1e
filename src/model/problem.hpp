#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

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
  Coefficient<double> storage{1};  ///< Only in time.
  bool is_inactive = false;        ///< It stands for one that lets nothing through.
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
  double storage = 0;  ///< Only in time: that of a unit of its area.

  /// A barrier's triangles are there twice, and each side conducts half.
  double triangle_conductance() const { return transmissibility ? conductance / 2 : conductance; }
  bool has_given_flow() const { return kind == Kind::sealed || kind == Kind::inflow; }
  bool sets_value() const { return kind == Kind::value || kind == Kind::total_rate; }
};

/// A straight part of a well. Its `reach` is the radius of the tube that stands for it, at each
/// end.
struct WellSegment {
  Vec3 from, to;
  std::array<double, 2> reach{};
  double distance = 0;  ///< Of `from`, along the well.
};

/// Joins a well to the domain through a resistance: see tube.hpp. It has a node of its own.
struct Drain {
  enum class Kind {
    tube,  ///< Draws from the regions `tags`, around the segments.
    disc,  ///< Draws from the conducting surfaces `tags`, through which its one segment passes.
    wall,  ///< Draws through the skin of a borehole, whose surfaces are `tags`.
    none,  ///< Only stores.
  };
  Kind kind = Kind::none;
  std::set<int> tags{};
  std::vector<WellSegment> segments{};  ///< At least one. Each begins where the last ends.
  double radius = 0, skin = 0;
  double storage = 0;                      ///< Only in time.
  Coefficient<double> wall_coefficient{};  ///< As that of a Robin condition.
  double error = 0;  ///< The share by which it may draw otherwise than the well that it stands for.
  double lag = 0;    ///< In time: by about how much a tube is ahead of it or behind.

  bool has_reach() const { return kind == Kind::tube || kind == Kind::disc; }
};

/// s du/dt - div(D grad u) = f, by the region numbers and surface tags of a mesh.
struct Problem {
  std::map<int, Material> materials;  ///< One for every region.
  std::map<int, Surface> surfaces;    ///< Tags that are left out are sealed.
  /// Of the kinds `value` and `total_rate`: wells on the mouths of fractures, by edge tag, and on
  /// the nodes of the drains.
  std::map<int, Surface> lines;
  std::optional<Coefficient<double>> exact;
  std::map<int, Drain> drains{};  ///< By their tags in `lines`, which no edge has.

  /// The share of a rate that may come from following horizons loosely.
  double error_of_shape = 0;

  /// What no finer mesh can take away, as a share.
  double error_of_model() const { return error_of_shape + error_of_drains(); }
  double error_of_drains() const {
    double largest = 0;
    for (const auto& [tag, drain] : drains) largest = std::max(largest, drain.error);
    return largest;
  }
};

}  // namespace anisotet
