#include "reservoir/polygon.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// A corner may miss the plane by this share of the polygon's size, as rounded coordinates do.
constexpr double kMostBend = 1e-3;

Vec3 unit_axis(int axis) { return {double(axis == 0), double(axis == 1), double(axis == 2)}; }

Vec3 with_component(const Vec3& p, int axis, double value) {
  return {axis == 0 ? value : p.x, axis == 1 ? value : p.y, axis == 2 ? value : p.z};
}

const Vec3& after(const Outline& outline, std::size_t k) {
  return outline[(k + 1) % outline.size()];
}

Outline moved(Outline outline, const Vec3& by) {
  for (Vec3& p : outline) p += by;
  return outline;
}

}  // namespace

Vec3 outline_area(const Outline& outline) {
  Vec3 area;
  for (std::size_t k = 1; k + 1 < outline.size(); ++k) {
    area += 0.5 * cross(outline[k] - outline[0], outline[k + 1] - outline[0]);
  }
  return area;
}

Bounds3 outline_box(const Outline& outline) {
  Bounds3 box;
  for (const Vec3& p : outline) box.add(p);
  return box;
}

std::string side_name(int side) {
  return fmt::format("{}{}", "xyz"[side / 2], side % 2 ? "max" : "min");
}

double side_level(const Bounds3& box, int side) {
  return component(side % 2 ? box.max : box.min, side / 2);
}

Outline side_outline(const Bounds3& box, int side) {
  const int axis = side / 2, u = (axis + 1) % 3, v = (axis + 2) % 3;
  const Vec3 low = with_component(box.min, axis, side_level(box, side));
  const Vec3 high = with_component(box.max, axis, side_level(box, side));
  return {low, with_component(low, u, component(high, u)), high,
          with_component(low, v, component(high, v))};
}

bool lies_in_side(const Outline& points, const Bounds3& box, int side) {
  const double slack = kCoincident * norm(box.size());
  return std::ranges::all_of(points, [&](const Vec3& p) {
    return std::abs(component(p, side / 2) - side_level(box, side)) <= slack;
  });
}

// Sutherland and Hodgman's algorithm.
Outline clip_outline(Outline outline, const Bounds3& box) {
  for (int side = 0; side < kBoxSides; ++side) {
    const auto beyond = [&](const Vec3& p) {
      return (side % 2 ? 1 : -1) * (component(p, side / 2) - side_level(box, side));
    };
    Outline kept;
    for (std::size_t k = 0; k < outline.size(); ++k) {
      const Vec3 &a = outline[k], &b = after(outline, k);
      if (beyond(a) <= 0) kept.push_back(a);
      if (beyond(a) * beyond(b) >= 0) continue;
      const Vec3 crossing = a + beyond(a) / (beyond(a) - beyond(b)) * (b - a);
      kept.push_back(with_component(crossing, side / 2, side_level(box, side)));
    }
    outline = std::move(kept);
  }
  return outline;
}

Polygon::Polygon(const Outline& corners, std::string_view origin) : box_(outline_box(corners)) {
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if (norm(corners[k] - after(corners, k)) > kCoincident * size()) corners_.push_back(corners[k]);
  }
  const Vec3 area = outline_area(corners_);
  if (!(norm(area) > 1e-12 * size() * size())) {
    throw InputError(fmt::format(
        "{}: the polygon has no area; give three or more corners, in order around its outline",
        origin));
  }
  normal_ = normalized(area);
  flatten(origin);
  require_simple(origin);
  box_ = outline_box(corners_);
}

void Polygon::flatten(std::string_view origin) {
  const Outline given = corners_;
  double level = 0;
  for (const Vec3& p : given) level += height(p) / double(given.size());
  for (std::size_t k = 0; k < given.size(); ++k) {
    const double bend = dot(given[k] - given[0], normal_) - level;
    if (std::abs(bend) > kMostBend * size()) {
      throw InputError(
          fmt::format("{}: the polygon is not planar: corner {} at {} lies {:.3g} from its mean "
                      "plane; mend the "
                      "corners, or split it into triangles",
                      origin, k + 1, describe(given[k]), std::abs(bend)));
    }
    if (std::abs(bend) < 1e-13 * size()) continue;
    // An edge at one x, y or z probably lies on a side or a layer's top, and should stay there.
    const Vec3 &before = given[(k + given.size() - 1) % given.size()], &next = after(given, k);
    Vec3 way = normal_;
    for (int axis = 0; axis < 3; ++axis) {
      const double own = component(given[k], axis);
      if (own != component(before, axis) && own != component(next, axis)) continue;
      way -= component(way, axis) * unit_axis(axis);
    }
    if (norm(way) < 0.05) way = normal_;
    corners_[k] -= bend / dot(way, normal_) * way;
  }
}

void Polygon::require_simple(std::string_view origin) const {
  const auto separates = [&](std::size_t edge, std::size_t other) {
    const Vec3 across = cross(normal_, after(corners_, edge) - corners_[edge]);
    const double first = dot(across, corners_[other] - corners_[edge]);
    const double second = dot(across, after(corners_, other) - corners_[edge]);
    const double noise = 1e-12 * size() * size();
    return std::min(first, second) < -noise && std::max(first, second) > noise;
  };
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    for (std::size_t j = i + 2; j < corners_.size(); ++j) {
      if (!separates(i, j) || !separates(j, i)) continue;
      throw InputError(fmt::format(
          "{}: the polygon's edges {} and {} cross; list the corners in order around its outline",
          origin, i + 1, j + 1));
    }
  }
}

bool Polygon::contains(const Vec3& p, double slack) const {
  const double rounding = kCoincident * size();
  if (box_.squared_distance(p) > std::pow(slack + rounding, 2)) return false;
  if (std::abs(height(p)) > slack + rounding) return false;
  const Vec3 u = corners_[1] - corners_[0], v = cross(normal_, u);
  bool inside = false;
  for (std::size_t k = 0; k < corners_.size(); ++k) {
    const Vec3 a = corners_[k] - p, b = after(corners_, k) - p;
    if (norm(nearest_on_segment({}, a, b)) <= slack) return true;
    const bool rises = dot(b, v) > 0;
    if ((dot(a, v) > 0) != rises && (dot(cross(a, b), normal_) > 0) == rises) inside = !inside;
  }
  return inside;
}

bool Polygon::meets(const Vec3& from, const Vec3& to, double slack) const {
  const double first = height(from), last = height(to);
  if (std::abs(first - last) > slack) {
    return contains(from + std::clamp(first / (first - last), 0.0, 1.0) * (to - from), slack);
  }
  constexpr int kSamples = 1000;
  for (int k = 0; k <= kSamples; ++k) {
    if (contains(from + double(k) / kSamples * (to - from), slack)) return true;
  }
  return false;
}

bool Prism::contains(const Vec3& p, double slack) const {
  const double share = middle.height(p) / dot(sweep, middle.normal());
  return std::abs(share) <= 0.5 + slack / norm(sweep) && middle.contains(p - share * sweep, slack);
}

std::vector<Outline> Prism::faces() const {
  const Outline low = moved(middle.corners(), -0.5 * sweep);
  const Outline high = moved(middle.corners(), 0.5 * sweep);
  std::vector<Outline> all{low, high};
  for (std::size_t k = 0; k < low.size(); ++k) {
    all.push_back({low[k], after(low, k), after(high, k), high[k]});
  }
  return all;
}

}  // namespace anisotet
