#include "report/picture/section.hpp"

#include <cmath>

#include "mesh/elements.hpp"
#include "report/picture/plane_view.hpp"

namespace anisotet {
namespace {

/// In pixels of a picture of a million of them.
constexpr double kEdgeWidth = 1.7, kOutlineWidth = 3, kDotRadius = 3.5, kRingRadius = 24;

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
                                    const SectionPlane& plane, double pixels) {
  const Bounds3 box = bounding_box(mesh);
  const Vec3 point = plane.point.value_or(box.centre()), normal = normalized(plane.normal);
  const Slice slice = slice_mesh(mesh, solution.u, point, normal);
  if (slice.cells.empty()) return std::nullopt;

  const PlaneView view(slice, normal, pixels);
  Section section{plane.name,
                  plane_equation(point, normal),
                  view.across_axis(),
                  view.up_axis(),
                  colour_scale(solution),
                  false,
                  Raster(view.width(), view.height())};
  SectionPainter painter(view, section);
  for (const SliceCell& cell : slice.cells) painter.fill(cell);
  for (const SliceCell& cell : slice.cells) painter.mark_violations(cell);
  for (const SliceCell& cell : slice.cells) painter.draw_edges(cell);
  for (const auto& ends : slice.outlines) painter.draw_outline(ends);
  const Verdict& verdict = solution.verdict;
  if (verdict.violation > 0 && point == verdict.worst_place) painter.circle(point);
  return section;
}

}  // namespace anisotet
