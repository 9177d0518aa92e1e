#pragma once

#include <array>
#include <span>

#include "remesh/quality/quick_nodes.hpp"

namespace anisotet::remeshing {

inline constexpr int kLargestRing = kQuickLanes;

/// The vertices around an edge ab, in the order in which (a, b, one, the next) has positive volume.
/// Between two surface faces it is open; its ends are then joined by the new surface edge.
struct Ring {
  std::array<Index, kLargestRing + 1> v{};
  int size = 0, region = 0;
};

/// Every triangle i < k < j on a ring of one size, by ascending j - i, in whole lanes.
struct RingTriangles {
  static constexpr std::size_t kMost = 56;
  using Places = std::array<int, kMost>;
  alignas(kQuickAlignment) Places i{}, k{}, j{};
  int count = 0;
};

const RingTriangles& triangles_of_ring(int size);

/// What it would mean to join each of those triangles to both a and b.
struct RingOptions {
  using Numbers = std::array<float, RingTriangles::kMost>;
  alignas(kQuickAlignment) Numbers with_a, with_b;  ///< The distortions.
  std::array<double, RingTriangles::kMost> costs;   ///< Infinite where the chord ij is too long.
};

/// Sets all options at once. One beyond kDoubtful counts as inverted. False if single precision
/// will not do. The chord between the ring's ends may have any length.
bool measure_ring(const QuickNodes& quick, Index a, Index b, const Ring& ring, double longest,
                  const Aim& aim, RingOptions& options);

}  // namespace anisotet::remeshing
