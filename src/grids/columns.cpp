#include "grids/columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/vec3.hpp"
#include "core/watch.hpp"

namespace anisotet {
namespace {

/// As shares of the usual thickness of a cell. Heights that differ by less than the first are one,
/// unless they are those of one cell, which is pinched out only below the second.
constexpr double kLeastThrow = 2e-3, kLeastThickness = 1e-6;

using Heights = std::array<double, 4>;

struct Layer {
  Index cell;
  Heights low, high;
  bool is_mirrored = false, is_at_base = false, is_at_top = false;
};

class ColumnStacker {
 public:
  ColumnStacker(const CornerGrid& grid, const ColumnOptions& options)
      : grid_(grid), options_(options), layers_(std::size_t(grid.counts[0]) * grid.counts[1]) {
    std::vector<double> thicknesses;
    for (std::size_t c = 0; c < grid.size(); ++c) {
      const Layer own = layer_at(grid.all()[c]);
      const double thickness = widest(own.low, own.high), other_way = widest(own.high, own.low);
      if (options.is_active[c] && std::max(thickness, other_way) > 0)
        thicknesses.push_back(thickness >= other_way ? thickness : -other_way);
    }
    if (thicknesses.empty()) return;
    const auto middle = thicknesses.begin() + std::ssize(thicknesses) / 2;
    std::ranges::nth_element(thicknesses, middle);
    usual_ = std::abs(*middle);
    runs_upwards_ = *middle < 0;
  }

  Columns stack() && {
    made_.stacks.resize(layers_.size());
    for (std::size_t column = 0; column < layers_.size(); ++column) {
      heed_stop();
      mend_column(grid_.all()[column]);
      for (const Layer& own : layers_[column])
        made_.stacks[column].push_back(
            {own.cell, {}, {}, own.is_mirrored, own.is_at_base, own.is_at_top});
    }
    for (Index pillar = 0; pillar < std::ssize(grid_.pillars); ++pillar) add_vertices(pillar);
    for (std::vector<Slab>& stack : made_.stacks) add_middle(stack);
    return std::move(made_);
  }

 private:
  static double widest(const Heights& low, const Heights& high) {
    return std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2], high[3] - low[3]});
  }

  Layer layer_at(const CellPlace& at) const {
    Layer layer{grid_.cell(at), {}, {}};
    for (int k = 0; k < 4; ++k) {
      layer.high[k] = grid_.heights[grid_.height_of(at, runs_upwards_ ? k + 4 : k)];
      layer.low[k] = grid_.heights[grid_.height_of(at, runs_upwards_ ? k : k + 4)];
    }
    return layer;
  }

  /// From the top down, so that a cell gives way to the one above it.
  void mend_column(CellPlace at) {
    std::vector<Layer>& layers = layers_[grid_.cell(at)];
    const int last = grid_.counts[2] - 1;
    const auto nth = [&](int n) { return layer_at({at[0], at[1], runs_upwards_ ? last - n : n}); };
    const double slack = kLeastThrow * usual_;
    const auto is_level_with = [&](const Heights& a, const Heights& b) {
      return std::max(widest(a, b), widest(b, a)) <= slack;
    };
    for (int n = 0, above = kNone; n <= last; ++n) {
      Layer own = nth(n);
      if (!options_.is_active[own.cell]) continue;
      own.is_at_top = is_level_with(own.high, nth(0).high);
      own.is_at_base = is_level_with(own.low, nth(last).low);
      if (widest(own.high, own.low) > slack) made_.inverted.note(own.cell);
      if (!layers.empty()) {
        const Heights& roof = layers.back().low;
        const double gap = widest(own.high, roof);
        if (widest(roof, own.high) > slack) made_.overlapping.note(own.cell);
        if (gap > std::max(slack, grid_.pinch) && above == n - 1) made_.parted.note(own.cell);
        const double closed = gap <= grid_.pinch ? gap
                              : above == n - 1   ? slack
                                                 : kLeastThickness * usual_;
        for (int k = 0; k < 4; ++k)
          own.high[k] = roof[k] - own.high[k] <= closed ? roof[k] : own.high[k];
      }
      for (int k = 0; k < 4; ++k) {
        if (own.high[k] - own.low[k] <= kLeastThickness * usual_) own.low[k] = own.high[k];
      }
      above = n;
      if (own.low != own.high) add_layer(own, layers);
    }
    std::ranges::reverse(layers);
  }

  /// What one half of a twisted side encloses too much, the other encloses too little.
  void add_layer(Layer own, std::vector<Layer>& layers) const {
    if (options_.follows_twists) {
      Layer upper = own;
      for (int k = 0; k < 4; ++k)
        upper.low[k] = own.high[k] = std::midpoint(own.low[k], own.high[k]);
      upper.is_mirrored = true;
      upper.is_at_base = own.is_at_top = false;
      layers.push_back(upper);
    }
    layers.push_back(own);
  }

  struct Corner {
    double z;
    int post;  ///< Of its column.
    Index* vertex;
  };

  std::vector<Corner> corners_on(Index pillar) {
    std::vector<Corner> all;
    for (int post = 0; post < 4; ++post) {
      const int i = pillar % (grid_.counts[0] + 1) - (post & 1),
                j = pillar / (grid_.counts[0] + 1) - post / 2;
      if (i < 0 || j < 0 || i == grid_.counts[0] || j == grid_.counts[1]) continue;
      const Index column = grid_.cell({i, j, 0});
      for (std::size_t n = 0; n < layers_[column].size(); ++n) {
        all.push_back({layers_[column][n].low[post], post, &made_.stacks[column][n].low[post]});
        all.push_back({layers_[column][n].high[post], post, &made_.stacks[column][n].high[post]});
      }
    }
    std::ranges::stable_sort(all, {}, &Corner::z);
    return all;
  }

  void add_vertices(Index pillar) {
    const std::vector<Corner> all = corners_on(pillar);
    if (all.empty()) return;
    const Vec3 &given = grid_.pillars[pillar][0], &lean = options_.leans[pillar];
    const Vec3 pivot =
        given + (std::midpoint(all.front().z, all.back().z) - given.z) * grid_.lean_of(pillar);
    for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
      // No column may have two of its heights at one vertex.
      for (unsigned below = 0, seen = 0; end < all.size(); ++end) {
        if (end > first && all[end].z > all[end - 1].z) below = seen;
        std::size_t alike = end;
        while (alike < all.size() && all[alike].z == all[end].z && !(below >> all[alike].post & 1))
          ++alike;
        if (all[end].z - all[first].z > kLeastThrow * usual_ ||
            (alike < all.size() && all[alike].z == all[end].z))
          break;
        seen |= 1U << all[end].post;
        *all[end].vertex = Index(made_.points.size());
      }
      const double z = end == all.size() ? all.back().z : all[first].z;
      made_.points.push_back(
          {pivot.x + (z - pivot.z) * lean.x, pivot.y + (z - pivot.z) * lean.y, z});
    }
  }

  Vec3 middle_of(const Level& level) const {
    const std::vector<Vec3>& p = made_.points;
    return centroid(std::array{p[level[0]], p[level[1]], p[level[2]], p[level[3]]});
  }

  /// Whether its middle sees all four sides from the same hand.
  bool is_star(const Level& level) const {
    double least = 1, most = -1;
    for (const auto& [a, b] : {std::pair{0, 1}, {1, 3}, {3, 2}, {2, 0}}) {
      const double area = cross(made_.points[level[a]] - middle_of(level),
                                made_.points[level[b]] - middle_of(level))
                              .z;
      least = a == 0 ? area : std::min(least, area);
      most = a == 0 ? area : std::max(most, area);
    }
    return least > 0.1 * most || most < 0.1 * least;
  }

  /// Four triangles around its middle enclose the volume of a twisted top.
  void add_middle(std::vector<Slab>& stack) {
    const bool has_middle =
        options_.follows_twists && std::ranges::all_of(stack, [&](const Slab& own) {
          return is_star(own.low) && is_star(own.high);
        });
    const Level* last = nullptr;
    for (Slab& slab : stack) {
      for (Level* level : {&slab.low, &slab.high}) {
        if (has_middle && !(last && std::equal(last->begin(), last->begin() + 4, level->begin())))
          made_.points.push_back(middle_of(*level));
        (*level)[kMiddlePost] = has_middle ? Index(made_.points.size()) - 1 : kNone;
        last = level;
      }
    }
  }

  const CornerGrid& grid_;
  const ColumnOptions& options_;
  double usual_ = 0;
  bool runs_upwards_ = false;
  std::vector<std::vector<Layer>> layers_;
  Columns made_;
};

}  // namespace

Columns stack_columns(const CornerGrid& grid, const ColumnOptions& options) {
  return ColumnStacker(grid, options).stack();
}

}  // namespace anisotet
