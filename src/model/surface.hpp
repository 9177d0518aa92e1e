#pragma once

#include <optional>

#include "model/law.hpp"

namespace anisotet {

/// What holds on the triangles of one tag, on the boundary or inside.
struct Surface {
  enum class Kind {
    free,        ///< The law gives the flow. By default there is none.
    value,       ///< u = value.
    total_rate,  ///< u is one unknown constant on all tags of this `well`. Each of them gives
                 ///< the same constant `value`: what flows out through all of them together.
  };

  Kind kind = Kind::free;
  Coefficient<double> value{};
  Law law{};
  int well = 0;
  /// Where tags that set u meet, the one of the highest priority sets it.
  int priority = 0;

  /// Aperture times diffusion along the surface: a fracture that conducts.
  double conductance = 0;
  /// Makes an inner surface a barrier: the flow across a unit of its area is this times the jump
  /// in u. Zero seals it. The mesh must be cut there first: see barriers.hpp.
  std::optional<double> transmissibility{};
  /// Only in time: that of a unit of its area. The law's own is a factor on it.
  double storage = 0;
  double opens_at = 0;     ///< It conducts only from this time on.
  bool is_closed = false;  ///< That time has not come.

  /// A level that the law's source draws u towards, as radiation does.
  std::optional<Coefficient<double>> surroundings{};

  /// A barrier's triangles are there twice, and each side conducts half.
  double triangle_conductance() const {
    return is_closed ? 0 : transmissibility ? conductance / 2 : conductance;
  }

  /// Keeps what another is as a fracture or a barrier, for a condition that takes its place.
  void keep_fracture(const Surface& other) {
    conductance = other.conductance;
    transmissibility = other.transmissibility;
    storage = other.storage;
    opens_at = other.opens_at;
    law.mobility = other.law.mobility;
    law.storage = other.law.storage;
    law.content = other.law.content;
  }

  bool sets_value() const { return kind != Kind::free; }
  bool has_given_flow() const { return !sets_value() && !law.may_fix_level(); }
  bool is_sealed() const { return has_given_flow() && law.source.is_zero(); }

  /// Whether it draws u towards a level that is given, and that level.
  bool fixes_level() const {
    return kind == Kind::value || !law.exchange.is_zero() || surroundings;
  }
  const Coefficient<double>& level() const {
    return sets_value()                             ? value
           : surroundings && law.exchange.is_zero() ? *surroundings
                                                    : law.ambient;
  }
};

inline Surface given_value(Coefficient<double> value) {
  return {Surface::Kind::value, std::move(value)};
}

/// (D grad u) . n = inflow.
inline Surface given_inflow(Coefficient<double> inflow) {
  return {.law = {.source = std::move(inflow)}};
}

/// -(D grad u) . n = coefficient (u - ambient).
inline Surface robin_condition(Coefficient<double> coefficient, Coefficient<double> ambient) {
  return {.law = {.exchange = std::move(coefficient), .ambient = std::move(ambient)}};
}

}  // namespace anisotet
