#include "reservoir/horizons/height_grid.hpp"

#include <fmt/core.h>

#include "mesh/elements.hpp"
#include "reservoir/horizons/plan_search.hpp"

namespace anisotet {
namespace {

/// Rounded coordinates may miss their line by this share of the grid's size.
constexpr double kLineSlack = 1e-4;

std::vector<double> lines_through(const std::vector<Vec3>& points, int axis) {
  std::vector<double> values, lines;
  values.reserve(points.size());
  for (const Vec3& p : points) values.push_back(component(p, axis));
  std::ranges::sort(values);
  const double slack = kLineSlack * (values.back() - values.front());
  for (const double value : values) {
    if (lines.empty() || value > lines.back() + slack) lines.push_back(value);
  }
  return lines;
}

/// That of the row from a point through its nearest neighbour, followed ever further.
Turn turn_of_rows(const std::vector<Vec3>& points) {
  const Vec3 start = in_plan(points[points.size() / 2]);
  Vec3 way{kInfinity, 0, 0};
  for (const Vec3& p : points) {
    if (in_plan(p) != start && norm(in_plan(p) - start) < norm(way)) way = in_plan(p) - start;
  }
  const double spacing = norm(way);
  if (std::isinf(spacing)) return {};
  for (const double reach : {4.0, 32.0, 256.0, kInfinity}) {
    const Vec3 along = normalized(way);
    for (const Vec3& p : points) {
      const Vec3 own = in_plan(p) - start;
      if (norm(own) > norm(way) && norm(own) < reach * spacing &&
          std::abs(cross(own, along).z) < 0.2 * spacing)
        way = own;
    }
  }
  return {start, way.x / norm(way), way.y / norm(way)};
}

std::optional<HeightGrid> grid_along(const HeightPoints& given, const Turn& turn) {
  constexpr double kLeastFill = 0.02, kUsualFill = 0.6;
  const std::vector<Vec3> own = turn.inverse().places(given.points);
  HeightGrid grid{turn, {lines_through(own, 0), lines_through(own, 1)}, {}};
  const std::size_t rows = grid.lines[0].size(), columns = grid.lines[1].size();
  const double fill = double(own.size()) / double(rows * columns);
  if (rows < 2 || columns < 2 || fill < kLeastFill) return {};
  std::vector<Index> points(rows * columns, kNone);
  std::vector<std::array<Index, 2>> repeats;
  for (Index k = 0; k < std::ssize(own); ++k) {
    Index& point = points[grid.at(grid.line_below(0, own[k].x), grid.line_below(1, own[k].y))];
    if (point != kNone) repeats.push_back({point, k});
    point = k;
  }
  std::size_t whole_cells = 0;
  for (std::size_t i = 1; i < rows; ++i) {
    for (std::size_t j = 1; j < columns; ++j) {
      whole_cells += std::min({points[grid.at(i, j)], points[grid.at(i - 1, j)],
                               points[grid.at(i, j - 1)], points[grid.at(i - 1, j - 1)]}) != kNone;
    }
  }
  if (whole_cells == 0 || (fill < kUsualFill && 2 * whole_cells < own.size())) return {};
  for (const auto& [first, second] : repeats) require_one_height(given, first, second);
  for (const Index k : points) grid.heights.push_back(k == kNone ? NAN : own[k].z);
  return grid;
}

}  // namespace

std::size_t HeightGrid::line_below(int axis, double value) const {
  const std::vector<double>& own = lines[axis];
  return std::upper_bound(own.begin() + 1, own.end(), value) - (own.begin() + 1);
}

double HeightGrid::operator()(const Vec3& place) const {
  const Vec3 p = turn.inverse().place(place);
  const std::size_t i = std::min(line_below(0, p.x), lines[0].size() - 2);
  const std::size_t j = std::min(line_below(1, p.y), lines[1].size() - 2);
  const auto along_y = [&](std::size_t row) {
    const double* pair = &heights[at(row, j)];
    return std::lerp(pair[0], pair[1], (p.y - lines[1][j]) / (lines[1][j + 1] - lines[1][j]));
  };
  return std::lerp(along_y(i), along_y(i + 1),
                   (p.x - lines[0][i]) / (lines[0][i + 1] - lines[0][i]));
}

std::optional<HeightGrid> grid_of(const HeightPoints& given, const Turn& likely) {
  std::optional<HeightGrid> grid = grid_along(given, {});
  if (!grid && likely.cosine != 1) grid = grid_along(given, likely);
  return grid ? grid : grid_along(given, turn_of_rows(given.points));
}

void require_one_height(const HeightPoints& given, std::size_t first, std::size_t second) {
  const Vec3 &a = given.points[first], &b = given.points[second];
  if (a.z == b.z || (std::isnan(a.z) && std::isnan(b.z))) return;
  given.source.fail(given.lines[second],
                    fmt::format("line {} has another height at x = {:.9g}, y = {:.9g}; give each "
                                "place one, and each horizon a file of its own",
                                given.lines[first], b.x, b.y));
}

}  // namespace anisotet
