#include "reservoir/horizons/height_map.hpp"

#include <fmt/core.h>

#include "discrete/system.hpp"
#include "reservoir/horizons/plan_search.hpp"
#include "reservoir/horizons/scattered.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {
namespace {

/// Rounded coordinates may miss the box's side by this share of its size.
constexpr double kSideSlack = 1e-4;

/// Fits a grid with gaps to a turned box.
class GridInBox {
 public:
  GridInBox(HeightPoints& given, HeightGrid& grid, const Bounds3& box, const Turn& turn)
      : given_(given),
        grid_(grid),
        box_(box),
        turn_(turn),
        slack_(kSideSlack * norm(in_plan(box.size()))) {}

  void require_cover() const {
    for (const Vec3& corner : turn_.places(side_outline(box_, kBoxSides - 1))) {
      const Vec3 p = grid_.turn.inverse().place(corner);
      const auto holds = [&](int axis) {
        const double low = grid_.lines[axis].front(), high = grid_.lines[axis].back();
        return std::abs(component(p, axis) - (low + high) / 2) <= (0.5 + kSideSlack) * (high - low);
      };
      if (holds(0) && holds(1)) continue;
      const Bounds3 reach = box_around(given_.points);
      given_.source.fail(
          0,
          fmt::format("the grid does not reach the reservoir's corner at x = {:.9g}, y = {:.9g}, "
                      "for it lies within x = {:.9g} to {:.9g} and y = {:.9g} to {:.9g}; extend "
                      "it, or make the box smaller",
                      corner.x, corner.y, reach.min.x, reach.max.x, reach.min.y, reach.max.y));
    }
  }

  /// Throws InputError at a gap among them.
  std::vector<Vec3> inner_nodes() const {
    std::vector<Vec3> nodes;
    for_each_node([&](std::size_t i, std::size_t j) {
      const Vec3 p = grid_.node(i, j);
      if (!is_inside(p)) return;
      if (std::isnan(p.z)) refuse_gap(given_, line_of(p), p);
      nodes.push_back(p);
    });
    return nodes;
  }

  /// A cell across the box's side needs its outer corners too. Other gaps get any height.
  void fill_outer_gaps() {
    std::vector<double> filled = grid_.heights;
    std::optional<Vec3> first_needed;
    const auto known = std::ranges::find_if_not(filled, [](double z) { return std::isnan(z); });
    const double any = known == filled.end() ? 0 : *known;
    for_each_node([&](std::size_t i, std::size_t j) {
      if (!std::isnan(grid_.heights[grid_.at(i, j)])) return;
      const std::optional<double> guess = continued(i, j);
      filled[grid_.at(i, j)] = guess.value_or(any);
      if (!is_needed(i, j)) return;
      if (!guess) refuse_gap(given_, line_of(grid_.node(i, j)), grid_.node(i, j));
      if (!first_needed) first_needed = grid_.node(i, j);
    });
    grid_.heights = std::move(filled);
    if (!first_needed) return;
    given_.source.warn(
        line_of(*first_needed),
        fmt::format("the box reaches into the cells around the gap at x = {:.9g}, y = "
                    "{:.9g}, so the slope beside it is continued; fill the gap, or "
                    "make the box smaller",
                    first_needed->x, first_needed->y));
  }

  /// Of the highest one: a node that stands far out from all its neighbours is seldom true.
  void warn_of_spikes() const {
    constexpr double kStandsOut = 10;
    double most = box_.size().z / 2;
    std::optional<Vec3> spike;
    for_each_node([&](std::size_t i, std::size_t j) {
      ValueRange around;
      for (const auto& [di, dj] : kSteps) {
        if (const auto z = height_at(long(i) + di, long(j) + dj)) around.note(*z);
      }
      const Vec3 p = grid_.node(i, j);
      const double out = std::max(p.z - around.highest, around.lowest - p.z);
      if (out > most && out > kStandsOut * (around.highest - around.lowest) && is_inside(p))
        std::tie(most, spike) = std::tie(out, p);
    });
    if (!spike) return;
    given_.source.warn(line_of(*spike),
                       fmt::format("the horizon has a spike of {:.4g} at x = {:.9g}, y = {:.9g}, "
                                   "which is kept; mend it if it is a wrong pick",
                                   most, spike->x, spike->y));
  }

 private:
  static constexpr std::array<std::array<long, 2>, 8> kSteps{
      {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};

  void for_each_node(const std::function<void(std::size_t, std::size_t)>& visit) const {
    for (std::size_t i = 0; i < grid_.lines[0].size(); ++i) {
      for (std::size_t j = 0; j < grid_.lines[1].size(); ++j) visit(i, j);
    }
  }

  bool is_inside(const Vec3& p) const {
    return box_.squared_distance(turn_.inverse().place({p.x, p.y, box_.min.z})) <=
           1e-6 * slack_ * slack_;
  }

  /// Zero if the file leaves the node out.
  std::size_t line_of(const Vec3& node) const {
    const auto found = std::ranges::find_if(
        given_.points, [&](const Vec3& p) { return norm(in_plan(p - node)) < slack_; });
    return found == given_.points.end() ? 0 : given_.lines[found - given_.points.begin()];
  }

  std::optional<double> height_at(long i, long j) const {
    if (i < 0 || j < 0 || i >= std::ssize(grid_.lines[0]) || j >= std::ssize(grid_.lines[1]))
      return {};
    const double z = grid_.heights[grid_.at(i, j)];
    return std::isnan(z) ? std::nullopt : std::optional(z);
  }

  /// The mean of the straight lines that lead to a gap, or failing those, of its neighbours.
  std::optional<double> continued(std::size_t i, std::size_t j) const {
    std::array<double, 2> sums{}, counts{};
    for (const auto& [di, dj] : kSteps) {
      const auto next = height_at(long(i) + di, long(j) + dj),
                 beyond = height_at(long(i) + 2 * di, long(j) + 2 * dj);
      if (!next) continue;
      double z = *next;
      if (beyond) {
        const Vec3 near = in_plan(grid_.node(i + di, j + dj));
        z += (*next - *beyond) * norm(in_plan(grid_.node(i, j)) - near) /
             norm(in_plan(grid_.node(i + 2 * di, j + 2 * dj)) - near);
      }
      sums[!beyond] += z;
      ++counts[!beyond];
    }
    if (counts[0] + counts[1] == 0) return {};
    return counts[0] > 0 ? sums[0] / counts[0] : sums[1] / counts[1];
  }

  /// Whether the cells around a node reach into the box.
  bool is_needed(std::size_t i, std::size_t j) const {
    const auto beside = [&](int axis, std::size_t k, bool after) {
      const std::vector<double>& lines = grid_.lines[axis];
      return after ? lines[std::min(k + 1, lines.size() - 1)] - slack_
                   : lines[k - (k > 0)] + slack_;
    };
    const Bounds3 cells{{beside(0, i, false), beside(1, j, false), box_.min.z - 1},
                        {beside(0, i, true), beside(1, j, true), box_.max.z + 1}};
    const Outline own =
        grid_.turn.inverse().places(turn_.places(side_outline(box_, kBoxSides - 1)));
    return outline_box(own).meets(cells) && norm(outline_area(clip_outline(own, cells))) > 0;
  }

  HeightPoints& given_;
  HeightGrid& grid_;
  const Bounds3& box_;
  const Turn& turn_;
  double slack_;
};

}  // namespace

HeightMap map_heights(HeightPoints& given, const Bounds3& box, const Turn& turn) {
  std::optional<HeightGrid> found = grid_of(given, turn);
  const auto grid = std::make_shared<HeightGrid>(found ? std::move(*found)
                                                       : grid_from_scattered(given, box, turn));
  GridInBox fitting(given, *grid, box, turn);
  fitting.require_cover();
  std::vector<Vec3> nodes = fitting.inner_nodes();
  fitting.warn_of_spikes();
  fitting.fill_outer_gaps();
  return {[grid](const Vec3& p) { return (*grid)(p); }, std::move(nodes)};
}

}  // namespace anisotet
