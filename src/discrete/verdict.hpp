#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/value_range.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// A violation is an excess over this share of the solution's range.
inline constexpr double kViolationShare = 1e-10;

/// The bounds that a solution should keep.
struct ValueBounds {
  std::optional<double> lower, upper;
  /// Why a bound is missing, such as "the source is negative at (0, 1, 0)".
  std::string why_no_lower, why_no_upper;
  /// An excess up to this is no violation: 1e-10 of the solution's range.
  double tolerance = 0;

  bool any() const { return lower || upper; }
  ValueRange range() const { return {lower.value_or(-kInfinity), upper.value_or(kInfinity)}; }
  /// How far a value lies outside; zero if that is within the tolerance.
  double excess(double value) const;
  /// Takes in those of later data. A bound that has once been lost stays lost.
  void widen(const ValueBounds& more);
};

struct Verdict {
  enum class Kind {
    certified,      ///< No positive coupling: the bounds hold on this mesh for any data.
    within_bounds,  ///< They hold for this data.
    violated,
    no_bound,
  };
  Kind kind = Kind::no_bound;
  ValueBounds bounds;
  int order = 1;  ///< Of the elements.

  double violation = 0;  ///< The largest excess.
  std::size_t violating_vertices = 0, violating_elements = 0;
  Vec3 worst_place;  ///< Where the excess is largest, and u there.
  double worst_value = 0;

  std::size_t positive_edges = 0;
  double positive_couplings = 0;  ///< Their share of the edges with a free end.

  /// Under `enforce`: the nodes held at a bound, and the net source that holding them adds.
  std::size_t constrained_vertices = 0;
  double mass_defect = 0;
};

/// "certified", "within bounds", "violated" or "no bound applies".
std::string_view verdict_name(Verdict::Kind kind);
/// What follows the name and a colon: which bounds, by how much and where, or why none applies.
std::string explain(const Verdict& verdict, std::string_view name = "u");

/// Fills in the kind and the violation, over the whole of each element, from the verdict's bounds
/// and couplings. `provable` says that the bounds are no tighter than those of the maximum
/// principle.
void judge_values(const MeshFunction& u, bool provable, Verdict& verdict);

}  // namespace anisotet
