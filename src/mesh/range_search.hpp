#pragma once

#include <functional>
#include <optional>
#include <queue>

#include "mesh/elements.hpp"

namespace anisotet {

/// A function, and a limit above all its values in a box.
struct Bounded {
  std::function<double(const Vec3&)> value;
  std::function<double(const Bounds3&)> most_in;
};

/// Enough to find a peak a million times narrower than its element.
inline constexpr int kMostRangeHalvings = 200;

template <std::size_t N>
Bounds3 box_of(const std::array<Vec3, N>& corners) {
  Bounds3 box;
  for (const Vec3& p : corners) box.add(p);
  return box;
}

/// A point of a simplex near the highest, if the function is above a level there. It halves the
/// piece that may be highest, so no peak is too narrow.
template <std::size_t N>
std::optional<Vec3> peak_above(double level, const std::array<Vec3, N>& simplex, const Bounded& f) {
  // The search ends once the peak found has about this share of any height that is left.
  constexpr double kNearThePeak = 0.7;
  struct Piece {
    std::array<Vec3, N> corners;
    double most;
    int depth;
    bool operator<(const Piece& other) const {
      return std::pair{most, depth} < std::pair{other.most, other.depth};
    }
  };
  std::priority_queue<Piece> pieces;
  std::optional<Vec3> peak;
  double height = 0;
  const auto look_at = [&](const std::array<Vec3, N>& corners, int depth) {
    const double most = f.most_in(box_of(corners)) - level;
    if (!(kNearThePeak * most > height)) return;
    pieces.push({corners, most, depth});
    if (const double own = f.value(centroid(corners)) - level; own > height)
      std::tie(peak, height) = std::pair{centroid(corners), own};
  };
  look_at(simplex, 0);
  for (int step = 0;
       step < kMostRangeHalvings && !pieces.empty() && kNearThePeak * pieces.top().most > height;
       ++step) {
    const Piece piece = pieces.top();
    pieces.pop();
    std::pair<double, std::array<std::size_t, 2>> longest{};
    for (std::size_t a = 0; a < N; ++a) {
      for (std::size_t b = 0; b < a; ++b)
        longest = std::max(longest, {norm(piece.corners[a] - piece.corners[b]), {a, b}});
    }
    const auto [a, b] = longest.second;
    for (const std::size_t moved : {a, b}) {
      std::array<Vec3, N> half = piece.corners;
      half[moved] = 0.5 * (piece.corners[a] + piece.corners[b]);
      look_at(half, piece.depth + 1);
    }
  }
  return peak;
}

}  // namespace anisotet
