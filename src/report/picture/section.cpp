#include "report/picture/section.hpp"

#include <cmath>

#include "mesh/elements.hpp"
#include "report/picture/plane_view.hpp"
#include "wells/tube_values.hpp"

namespace anisotet {
namespace {

/// In pixels of a picture of a million of them.
constexpr double kEdgeWidth = 1.7, kOutlineWidth = 3, kDotRadius = 3.5, kRingRadius = 24,
                 kWellRadius = 3;
constexpr double kPartPixels = 6;
constexpr int kMostParts = 24;
/// More fractures would hide the picture, and show only where they cross it.
constexpr std::size_t kMostOutlines = 100;
/// So would the faces of many cells, which then show only as the edges of their elements.
constexpr std::size_t kMostThickLines = 4000;

/// u on one tetrahedron.
struct TetPolynomial {
  int order;
  std::array<Vec3, 4> corners;
  LocalValues coefficients;
};

/// Above order 1, a cell is cut into small triangles on which linear shading follows u.
std::vector<SliceCell> shaded_parts(const SliceCell& cell, const TetPolynomial& u,
                                    const PlaneView& view, double part_pixels) {
  std::vector<SliceCell> parts;
  for (int k = 2; k < cell.count; ++k) {
    const Vec3 &a = cell.corners[0].place, &b = cell.corners[k - 1].place,
               &c = cell.corners[k].place;
    const Pixel p = view.project(a), q = view.project(b), r = view.project(c);
    const double reach = std::sqrt(std::abs((q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x)));
    const int n = std::clamp(static_cast<int>(reach / part_pixels), u.order, kMostParts);
    const auto at = [&](int i, int j) {
      const Vec3 place = a + (double(i) * (b - a) + double(j) * (c - a)) / n;
      // A point that rounding has put outside the element would show a false violation.
      Barycentric weights = barycentric(u.corners, place);
      double total = 0;
      for (double& weight : weights) total += weight = std::max(weight, 0.0);
      for (double& weight : weights) weight /= total;
      return SlicePoint{place, polynomial_value(u.order, u.coefficients, weights)};
    };
    std::vector<SlicePoint> row, next;
    for (int i = 0; i <= n; ++i) {
      row = std::exchange(next, {});
      for (int j = 0; i + j <= n; ++j) next.push_back(at(i, j));
      for (std::size_t j = 0; j + 1 < row.size(); ++j) {
        parts.push_back({{row[j], next[j], row[j + 1]}, 3});
        if (j + 1 < next.size()) parts.push_back({{next[j], next[j + 1], row[j + 1]}, 3});
      }
    }
  }
  return parts;
}

class SectionPainter {
 public:
  SectionPainter(const PlaneView& view, Section& section)
      : view_(view),
        section_(section),
        pen_(std::sqrt(double(view.width()) * view.height()) / 1000) {}

  void fill(const SliceCell& cell) {
    std::array<Pixel, 4> p{};
    double top = kInfinity, bottom = -kInfinity;
    for (int k = 0; k < cell.count; ++k) {
      p[k] = view_.project(cell.corners[k].place);
      top = std::min(top, p[k].y);
      bottom = std::max(bottom, p[k].y);
    }
    for (auto y = static_cast<int>(std::ceil(top - 0.5)); y + 0.5 <= bottom; ++y) {
      Crossing left{kInfinity, 0}, right{-kInfinity, 0};
      for (int a = 0, b = cell.count - 1; a < cell.count; b = a++) {
        const double t = (y + 0.5 - p[a].y) / (p[b].y - p[a].y);
        if (!(t >= 0 && t <= 1)) continue;
        const Crossing here{std::lerp(p[a].x, p[b].x, t),
                            std::lerp(cell.corners[a].value, cell.corners[b].value, t)};
        if (here.x < left.x) left = here;
        if (here.x > right.x) right = here;
      }
      if (left.x < right.x) fill_row(y, left, right);
    }
  }

  /// The edges of thin cells are fainter, so that a fine mesh does not hide the colours.
  void draw_edges(const SliceCell& cell) {
    std::array<Pixel, 4> p{};
    for (int k = 0; k < cell.count; ++k) p[k] = view_.project(cell.corners[k].place);
    double twice_area = 0, perimeter = 0;
    for (int a = 0, b = cell.count - 1; a < cell.count; b = a++) {
      twice_area += p[a].x * p[b].y - p[b].x * p[a].y;
      perimeter += std::hypot(p[a].x - p[b].x, p[a].y - p[b].y);
    }
    const double inradius = std::abs(twice_area) / std::max(perimeter, 1e-9);
    const double strength = std::clamp(0.14 + 0.08 * inradius / pen_, 0.17, 0.45);
    for (int a = 0, b = cell.count - 1; a < cell.count; b = a++) {
      section_.picture.line(p[a], p[b], kEdgeWidth * pen_, strength);
    }
  }

  void draw_outline(const std::array<Vec3, 2>& ends) {
    section_.picture.line(view_.project(ends[0]), view_.project(ends[1]), kOutlineWidth * pen_,
                          0.9);
  }

  void draw_fracture(const std::vector<Vec3>& outline) {
    for (std::size_t a = 0, b = outline.size() - 1; a < outline.size(); b = a++)
      section_.picture.line(view_.project(outline[a]), view_.project(outline[b]),
                            kOutlineWidth * pen_, 0.7);
  }

  /// A white line with dark edges, which is a dot where the well is seen from its end.
  void draw_well(const std::vector<Vec3>& path) {
    const double radius = kWellRadius * pen_;
    const auto for_each_leg = [&](const auto& draw) {
      for (std::size_t k = 1; k < path.size(); ++k)
        draw(view_.project(path[k - 1]), view_.project(path[k]));
    };
    for_each_leg(
        [&](const Pixel& a, const Pixel& b) { section_.picture.line(a, b, 4 * radius, 1); });
    for_each_leg([&](const Pixel& a, const Pixel& b) {
      const int dots = 1 + int(std::min(std::hypot(b.x - a.x, b.y - a.y), 1e4));
      for (int k = 0; k <= dots; ++k)
        section_.picture.ring(
            {std::lerp(a.x, b.x, 1.0 * k / dots), std::lerp(a.y, b.y, 1.0 * k / dots)}, 0, radius,
            kPaperFill);
    });
  }

  bool is_outside(const SliceCell& cell) const {
    return std::any_of(
        cell.corners.begin(), cell.corners.begin() + cell.count,
        [&](const SlicePoint& p) { return section_.scale.bounds.excess(p.value) > 0; });
  }

  /// What is out of bounds may be smaller than a pixel, so each such corner gets a dot.
  void mark_violations(const SliceCell& cell) {
    for (int k = 0; k < cell.count; ++k) {
      if (section_.scale.bounds.excess(cell.corners[k].value) == 0) continue;
      section_.out_of_bounds = true;
      section_.picture.ring(view_.project(cell.corners[k].place), 0, kDotRadius * pen_,
                            kOutOfBoundsFill);
    }
  }

  void circle(const Vec3& place) {
    const Pixel at = view_.project(place);
    const double radius = kRingRadius * pen_, width = 4 * pen_;
    section_.picture.ring(at, radius - width / 2, radius + 1.5 * width, kPaperFill);
    section_.picture.ring(at, radius, radius + width, kOutOfBoundsFill);
  }

 private:
  struct Crossing {
    double x, value;
  };

  void fill_row(int y, const Crossing& left, const Crossing& right) {
    const double slope = (right.value - left.value) / (right.x - left.x);
    for (auto x = static_cast<int>(std::ceil(left.x - 0.5 - 1e-6)); x + 0.5 <= right.x; ++x) {
      const double value = left.value + slope * std::max(0.0, x + 0.5 - left.x);
      section_.picture.set(x, y, section_.scale.fill(value));
    }
  }

  const PlaneView& view_;
  Section& section_;
  double pen_;
};

}  // namespace

std::optional<Section> draw_section(const Mesh& mesh, const Solution& solution,
                                    const SectionPlane& plane, double pixels,
                                    const Problem& problem) {
  const Bounds3 box = bounding_box(mesh);
  const Vec3 point = plane.point.value_or(box.centre()), normal = normalized(plane.normal);
  const Slice slice = slice_mesh(mesh, solution.u, point, normal);
  Team& team = team_of(mesh);
  if (!team.any(!slice.cells.empty())) return std::nullopt;

  const PlaneView view(team, slice, normal, pixels);
  Section section{plane.name,
                  plane_equation(point, normal),
                  view.across_axis(),
                  view.up_axis(),
                  colour_scale(solution),
                  false,
                  Raster(view.width(), view.height())};
  SectionPainter painter(view, section);

  std::vector<SliceCell> outside;
  const MeshFunction u = solution.on(mesh);
  const TubeValues tubes(problem, u);
  for (const SliceCell& cell : slice.cells) {
    const bool is_in_tube = tubes.reaches(cell.tet);
    for (SliceCell& part :
         u.order() == 1 && !is_in_tube
             ? std::vector{cell}
             : shaded_parts(cell,
                            {u.order(), corners(mesh, mesh.tets[cell.tet]), u.on_tet(cell.tet)},
                            view, is_in_tube ? kPartPixels / 2 : kPartPixels)) {
      for (auto& [place, value] : std::span(part.corners).first(is_in_tube ? part.count : 0))
        value = tubes.around_well(cell.tet, place, value);
      for (auto& [place, value] : std::span(part.corners).first(part.count))
        value = solution.variable.shown(place.z, value);
      painter.fill(part);
      if (painter.is_outside(part)) outside.push_back(part);
    }
  }
  for (const SliceCell& part : outside) painter.mark_violations(part);
  for (const SliceCell& cell : slice.cells) painter.draw_edges(cell);
  if (team.sum(slice.outlines.size()) <= kMostThickLines) {
    for (const auto& ends : slice.outlines) painter.draw_outline(ends);
  }
  section.out_of_bounds = team.any(section.out_of_bounds);
  section.picture = team.merged_at_leader(
      std::move(section.picture), [](Raster& all, const Raster& more) { all.overlay(more); });
  if (!team.leads()) return std::nullopt;
  for (const std::vector<Vec3>& outline :
       std::span(plane.fractures)
           .first(plane.fractures.size() <= kMostOutlines ? plane.fractures.size() : 0))
    painter.draw_fracture(outline);
  for (const std::vector<Vec3>& path : plane.wells) painter.draw_well(path);
  const Verdict& verdict = solution.verdict;
  if (verdict.violation > 0 && point == verdict.worst_place) painter.circle(point);
  return section;
}

Section draw_map(const Slice& map, const SectionPlane& plane, const ColourScale& scale,
                 double pixels) {
  const PlaneView view(Team::alone(), map, plane.normal, pixels);
  Section section{plane.name,
                  "seen from above",
                  view.across_axis(),
                  view.up_axis(),
                  scale,
                  false,
                  Raster(view.width(), view.height())};
  SectionPainter painter(view, section);
  for (const SliceCell& cell : map.cells) painter.fill(cell);
  for (const auto& ends : map.outlines) painter.draw_outline(ends);
  for (const std::vector<Vec3>& path : plane.wells) painter.draw_well(path);
  return section;
}

}  // namespace anisotet
