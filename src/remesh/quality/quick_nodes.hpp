#pragma once

#include <span>
#include <vector>

#include "remesh/quality/distortion.hpp"
#include "remesh/quality/shape.hpp"

namespace anisotet::remeshing {

/// A vertex and its metric for one region, in single precision. Where that will not do, the place
/// is not a number, and so is all that is computed from it.
struct alignas(16) QuickNode {
  /// Marks in the last bits of the density, where a kernel finds them at no further cost.
  static constexpr int kHasSides = 1, kOuter = 2;

  std::array<float, 4> place;  ///< x, y, z and the density.
  std::array<float, 6> factor;
  int region;
  Index next;  ///< The slot of the vertex's next region, which is below zero; or else zero.

  bool is_usable() const { return !std::isnan(place[0]); }
};

/// A copy of a part's vertices for the kernels, which mostly spend their time on gathering.
/// It is less than half the size, has its own origin and unit, and fills twice as many lanes.
class QuickNodes {
 public:
  QuickNodes(const Nodes& nodes, Aim aim);

  /// To be called whenever a vertex has been added or changed.
  void update(const Nodes& nodes, Index v);
  QuickNode convert(const Node& node, const SideMetric& side) const;

  /// A vertex's number is the slot of its first region.
  const QuickNode& operator[](Index slot) const { return all_[first_vertex_ + slot]; }
  Index slot_of(Index v, int region) const {
    while ((*this)[v].next != 0 && (*this)[v].region != region) v = (*this)[v].next;
    return v;
  }
  double per_length() const { return per_length_; }

  /// Does what measure() does, and calls that for the tetrahedra that single precision leaves open.
  void measure(const Nodes& nodes, std::span<Cell<4>> tets) const;

  /// Sets the lengths of the edges from v to others in one region.
  /// Those that single precision leaves open are not a number. Both arrays must have room for a
  /// whole number of lanes.
  void lengths(Index v, std::span<const Index> ends, int region, float* found) const;

 private:
  Aim aim_;
  Vec3 origin_;
  double per_length_ = 1, unit_ = 1;
  std::vector<QuickNode> all_;
  Index first_vertex_ = 0, last_side_ = 0;
};

}  // namespace anisotet::remeshing
