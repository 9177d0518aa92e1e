#include "reservoir/height_grid.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {
namespace {

/// Rounded coordinates may miss their line by this share of the grid's size.
constexpr double kLineSlack = 1e-4;
/// Mapping programs write a huge number where they have no height.
constexpr double kNoHeight = 1e20;

class HeightGrid {
 public:
  HeightGrid(const std::vector<Vec3>& points, const Turn& turn) : back_(turn.inverse()) {
    const std::vector<Vec3> own = back_.places(points);
    for (int axis = 0; axis < 2; ++axis) {
      std::set<double> values;
      for (const Vec3& p : own) values.insert(component(p, axis));
      slack_[axis] = kLineSlack * (*values.rbegin() - *values.begin());
      for (const double value : values) {
        if (lines_[axis].empty() || value > lines_[axis].back() + slack_[axis])
          lines_[axis].push_back(value);
      }
    }
    if (lines_[0].size() < 2 || lines_[1].size() < 2) return;
    if (lines_[0].size() * lines_[1].size() != points.size()) return;
    heights_.assign(points.size(), kInfinity);
    for (const Vec3& p : own)
      heights_[line_below(0, p.x) * lines_[1].size() + line_below(1, p.y)] = p.z;
  }

  bool is_whole() const {
    return !heights_.empty() && std::ranges::count(heights_, kInfinity) == 0;
  }

  bool covers(const Vec3& place) const {
    const Vec3 p = back_.place(place);
    return std::ranges::all_of(std::array{0, 1}, [&](int axis) {
      return component(p, axis) >= lines_[axis].front() - slack_[axis] &&
             component(p, axis) <= lines_[axis].back() + slack_[axis];
    });
  }

  double operator()(const Vec3& place) const {
    const Vec3 p = back_.place(place);
    const std::size_t i = std::min(line_below(0, p.x), lines_[0].size() - 2);
    const std::size_t j = std::min(line_below(1, p.y), lines_[1].size() - 2);
    const auto along_y = [&](std::size_t row) {
      const double* pair = &heights_[row * lines_[1].size() + j];
      return std::lerp(pair[0], pair[1], (p.y - lines_[1][j]) / (lines_[1][j + 1] - lines_[1][j]));
    };
    return std::lerp(along_y(i), along_y(i + 1),
                     (p.x - lines_[0][i]) / (lines_[0][i + 1] - lines_[0][i]));
  }

 private:
  std::size_t line_below(int axis, double value) const {
    const std::vector<double>& lines = lines_[axis];
    return std::upper_bound(lines.begin() + 1, lines.end(), value) - (lines.begin() + 1);
  }

  Turn back_;
  std::array<std::vector<double>, 2> lines_;
  std::array<double, 2> slack_{};
  std::vector<double> heights_;
};

}  // namespace

Coefficient<double> read_height_grid(const PointTable& table, const Bounds3& box,
                                     const Turn& turn) {
  const auto columns = table.place_columns();
  if (!columns) throw InputError(table.file + ": its columns are not known; head them x, y, z");
  std::vector<Vec3> points;
  for (const CsvLine& row : table.rows) {
    const auto [x, y, z] = *columns;
    points.push_back({table.number(row, x), table.number(row, y), table.number(row, z)});
    if (std::abs(points.back().z) < kNoHeight) continue;
    throw InputError(
        fmt::format("{}:{}: this node has no height; fill the grid", table.file, row.number));
  }
  auto grid = std::make_shared<const HeightGrid>(points, Turn{});
  if (!grid->is_whole()) grid = std::make_shared<const HeightGrid>(points, turn);
  if (!grid->is_whole()) {
    throw InputError(fmt::format(
        "{}: its {} points are no whole grid; give each node once, in rows along x and y or along "
        "the reservoir's sides",
        table.file, points.size()));
  }
  for (const Vec3& corner : turn.places(side_outline(box, kBoxSides - 1))) {
    if (grid->covers(corner)) continue;
    throw InputError(
        fmt::format("{}: the grid does not reach the reservoir's corner at x = {:.9g}, y = {:.9g}; "
                    "extend it, or "
                    "make the box smaller",
                    table.file, corner.x, corner.y));
  }
  return {0, [grid](const Vec3& p) { return (*grid)(p); }};
}

}  // namespace anisotet
