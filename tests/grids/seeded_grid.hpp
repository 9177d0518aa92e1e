#pragma once

#include <random>

#include "core/vec3.hpp"
#include "grids/corner_grid.hpp"

namespace anisotet {

/// Warped layers that pinch out, between leaning pillars and across faults whose throw changes its
/// sign. One that `fills_box` fills 100 x 100 x 20 with them, and any other has holes and overlaps.
inline CornerGrid seeded_grid(unsigned seed, bool fills_box) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * double(random()) / 0x1p32;
  };
  CornerGrid grid;
  grid.name = "seeded";
  for (int& count : grid.counts) count = int(between(2, 7));
  const int ni = grid.counts[0], nj = grid.counts[1], nk = grid.counts[2];
  const double skew = seed % 3 * 0.1;
  for (int j = 0; j <= nj; ++j) {
    for (int i = 0; i <= ni; ++i) {
      const auto end = [&](double z) {
        const double x = i + (i % ni == 0 ? 0 : between(-skew, skew)),
                     y = j + (j % nj == 0 ? 0 : between(-skew, skew));
        return Vec3{100 * x / ni, seed % 4 < 2 ? 100 * y / nj : 100 - 100 * y / nj, z};
      };
      grid.pillars.push_back({end(0), end(-20)});
    }
  }

  // Each of the four blocks between two faults has levels of its own on each pillar.
  const int fault_i = int(between(1, ni)), fault_j = int(between(1, nj + 1));
  std::vector<std::vector<double>> levels(4 * grid.pillars.size());
  for (std::vector<double>& own : levels) {
    own = {0};
    for (int k = 0; k < nk; ++k)
      own.push_back(own.back() + (between(0, 1) < 0.25 ? 0 : between(0.05, 1)));
    if (own.back() == 0) own.back() = 1;
    const double scale = (fills_box ? 20 : between(8, 14)) / own.back(),
                 top = fills_box ? 0 : between(0, 6);
    const double last = own.back();
    for (double& level : own) level = fills_box && level == last ? -20 : -top - scale * level;
  }
  grid.heights.resize(8 * grid.size());
  for (std::size_t c = 0; c < grid.size(); ++c) {
    const CellPlace at = grid.all()[c];
    const int block = (at[0] < fault_i ? 0 : 1) + (at[1] < fault_j ? 0 : 2);
    for (int corner = 0; corner < 8; ++corner)
      grid.heights[grid.height_of(at, corner)] =
          levels[4 * grid.pillar_of(at, corner) + block][at[2] + corner / 4];
    if (!fills_box && seed % 5 == 0)
      grid.heights[grid.height_of(at, int(between(0, 8)))] += between(-1, 1);
    grid.is_active.push_back(fills_box || c == 0 || between(0, 1) > 0.15 ? 1 : 0);
  }
  return grid;
}

}  // namespace anisotet
