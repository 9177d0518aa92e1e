#pragma once

#include <cstdint>
#include <cstring>

#include "remesh/quality/quick_nodes.hpp"

/// From quick nodes to lanes, and how far their results can be trusted.
namespace anisotet::remeshing {

using QuickVec = VecOf<QuickLanes>;

inline constexpr QuickIndices kLaneNumbers{0, 1, 2, 3, 4, 5, 6, 7};

inline QuickIndices as_indices(const QuickLanes& bits) {
  return reinterpret_cast<QuickIndices>(bits);
}

inline bool any(const QuickIndices& mask) {
  using Words [[gnu::vector_size(16)]] = std::uint64_t;
  const auto words = reinterpret_cast<Words>(__builtin_shufflevector(mask, mask, 0, 1, 2, 3) |
                                             __builtin_shufflevector(mask, mask, 4, 5, 6, 7));
  return (words[0] | words[1]) != 0;
}

/// Loading each number from memory is cheaper than taking it out of a vector register.
class Spilled {
 public:
  explicit Spilled(const QuickIndices& lanes) : lanes_(lanes) { asm("" : "+m"(lanes_)); }
  int operator[](std::size_t lane) const { return lanes_[lane]; }

 private:
  QuickIndices lanes_;
};

/// Spare lanes repeat the first item. The memory of all eight must be there.
inline QuickIndices first_eight(std::span<const Index> items) {
  QuickIndices found;
  std::memcpy(&found, items.data(), sizeof found);
  return kLaneNumbers < int(items.size()) ? found : items[0];
}

/// From the place of four numbers for each lane to the lanes of each number.
template <class RowOf>
std::array<QuickLanes, 4> by_lanes(const RowOf& row_of) {
  std::array<QuickLanes, 4> r;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < 4; ++k) {
    Four low, high;
    std::memcpy(&low, row_of(k), sizeof low);
    std::memcpy(&high, row_of(k + 4), sizeof high);
    r[k] = __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7);
  }
  const QuickLanes p = interleave_low(r[0], r[2]), q = interleave_low(r[1], r[3]),
                   s = interleave_high(r[0], r[2]), t = interleave_high(r[1], r[3]);
  return {interleave_low(p, q), interleave_high(p, q), interleave_low(s, t), interleave_high(s, t)};
}

/// Of the tetrahedra that a function gives for each lane.
template <class TetIn>
std::array<QuickIndices, 4> vertices_of(const TetIn& tet_in) {
  const auto [a, b, c, d] = by_lanes([&](std::size_t lane) { return tet_in(lane).v.data(); });
  return {as_indices(a), as_indices(b), as_indices(c), as_indices(d)};
}

/// The nodes in eight slots.
class EightNodes {
 public:
  // An address may be scaled by eight at no cost, but not by the size of a node.
  EightNodes(const QuickNodes& quick, const QuickIndices& slots)
      : base_(reinterpret_cast<const Word*>(&quick[0])),
        words_(slots * int(sizeof(QuickNode) / sizeof(Word))) {}

  std::array<QuickLanes, 4> places() const {
    return by_lanes([&](std::size_t lane) { return at(lane).place.data(); });
  }
  FactorOf<QuickLanes> factors() const {
    const auto first = by_lanes([&](std::size_t lane) { return &at(lane).factor[0]; }),
               rest = by_lanes([&](std::size_t lane) { return &at(lane).factor[2]; });
    return {first[0], first[1], first[2], first[3], rest[2], rest[3]};
  }

 private:
  using Word = std::array<char, 8>;

  const QuickNode& at(std::size_t lane) const {
    return *reinterpret_cast<const QuickNode*>(base_ + words_[lane]);
  }

  const Word* base_;
  Spilled words_;
};

inline QuickIndices marks_of(const QuickLanes& density) { return as_indices(density) & 3; }
inline QuickLanes unmarked(const QuickLanes& density) {
  return reinterpret_cast<QuickLanes>(as_indices(density) & ~3);
}
inline QuickIndices marks_of(const QuickNode& node) {
  return marks_of(in_all_lanes(node.place[3]));
}
/// From the marks that all four vertices have.
inline QuickLanes penalty_where(const QuickIndices& marks) {
  return (marks & QuickNode::kOuter) != 0 ? in_all_lanes(kOuterPenalty) : QuickLanes{};
}

inline QuickVec point_of(const QuickNode& n) {
  return {in_all_lanes(n.place[0]), in_all_lanes(n.place[1]), in_all_lanes(n.place[2])};
}

inline Judged<QuickLanes> judged_by(const QuickNode& n) {
  const auto& f = n.factor;
  return {{in_all_lanes(f[0]), in_all_lanes(f[1]), in_all_lanes(f[2]), in_all_lanes(f[3]),
           in_all_lanes(f[4]), in_all_lanes(f[5])},
          unmarked(in_all_lanes(n.place[3]))};
}

inline Judged<QuickLanes> replaced(const Judged<QuickLanes>& one, const QuickIndices& wins,
                                   const Judged<QuickLanes>& other) {
  const FactorOf<QuickLanes>&f = one.factor, &g = other.factor;
  return {{wins ? g.xx : f.xx, wins ? g.xy : f.xy, wins ? g.xz : f.xz, wins ? g.yy : f.yy,
           wins ? g.yz : f.yz, wins ? g.zz : f.zz},
          wins ? other.density : one.density};
}

/// In each lane the metric with the larger density; the first in a tie.
inline Judged<QuickLanes> finer(const Judged<QuickLanes>& one, const Judged<QuickLanes>& other) {
  return replaced(one, other.density > one.density, other);
}

/// N vertices in each lane, and the metric of the finest.
template <std::size_t N>
struct Corners {
  /// `region_in(lane)` is asked only where a vertex has several metrics.
  template <class RegionIn>
  Corners(const QuickNodes& quick, std::array<QuickIndices, N> slots, const RegionIn& region_in) {
    if (!gather(quick, slots)) [[unlikely]] {
      for (QuickIndices& lanes : slots) {
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < kQuickLanes; ++lane)
          lanes[lane] = quick.slot_of(lanes[lane], region_in(lane));
      }
      gather(quick, slots);
    }
    finest.factor = EightNodes(quick, chosen_).factors();
  }

  std::array<QuickVec, N> points;
  Judged<QuickLanes> finest;
  QuickLanes density_sum;
  QuickIndices all_marks;

 private:
  /// False if a vertex has several metrics.
  bool gather(const QuickNodes& quick, const std::array<QuickIndices, N>& slots) {
    QuickIndices any_marks{};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < N; ++k) {
      const auto [x, y, z, marked] = EightNodes(quick, slots[k]).places();
      const QuickLanes density = unmarked(marked);
      const auto marks = as_indices(marked);
      points[k] = {x, y, z};
      any_marks |= marks;
      all_marks = k == 0 ? marks : all_marks & marks;
      density_sum = k == 0 ? density : density_sum + density;
      chosen_ = k == 0 ? slots[0] : density > finest.density ? slots[k] : chosen_;
      finest.density = k == 0 ? density : density > finest.density ? density : finest.density;
    }
    return !any(any_marks & QuickNode::kHasSides);
  }

  QuickIndices chosen_;
};

/// Rounding moves a usable vertex by at most 3e-4 units. Within these limits on the squared edges,
/// and below kDoubtful, that leaves the sign of a volume certain.
inline QuickIndices has_usual_size(const QuickLanes& squares) {
  return (squares > 0.5F) & (squares < 1e8F);
}

inline QuickIndices has_certain_sign(const Shape<QuickLanes>& t) {
  constexpr float kLeast = 1 / (432 * kDoubtful * kDoubtful);
  return has_usual_size(t.squares) &
         (t.six_volume * t.six_volume > kLeast * t.squares * t.squares * t.squares);
}

/// The distortions that are certain, and kInverted in the other lanes.
inline QuickLanes if_certain(const QuickLanes& distortion, const Shape<QuickLanes>& shape) {
  return has_certain_sign(shape) & (shape.six_volume > 0) ? distortion : in_all_lanes(kInverted);
}
inline QuickLanes certain_distortion(const Shape<QuickLanes>& shape, const Aim& aim) {
  return if_certain(distortion_of(shape, aim), shape);
}

/// Beyond any sum of certain ones, but small enough to be added up.
inline QuickLanes cost_of(const QuickLanes& distortion) {
  const QuickLanes excess = (distortion < 1e6F ? distortion : in_all_lanes(1e6F)) - 1;
  return excess + float(kSteepness) * excess * excess * excess;
}

/// As edge_length().
inline QuickLanes length_of(const QuickVec& edge, const FactorOf<QuickLanes>& at_start,
                            const FactorOf<QuickLanes>& at_end) {
  const QuickVec first = at_start * edge, second = at_end * edge;
  const QuickLanes p = root(dot(first, first)), q = root(dot(second, second));
  return (p + q) / 2 - (p - q) * (p - q) / (6 * (p + q) + std::numeric_limits<float>::min());
}

}  // namespace anisotet::remeshing
