#include "reservoir/crossings.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

/// Nobody knows a horizon's height exactly, so a well may pass it by this share of the box's.
constexpr double kHorizonSlack = 0.02;
constexpr int kPathSamples = 400;

void add_meetings(const Reservoir& reservoir, int w, int f, std::vector<Meeting>& all) {
  const WellPath& path = reservoir.wells[w].path;
  const Polygon& outline = reservoir.fractures[f].outline;
  const double radius = reservoir.wells[w].radius.value_or(0);
  std::vector<Meeting> along, through;
  for (std::size_t leg = 0; leg < path.legs(); ++leg) {
    const Vec3 &from = path.points()[leg], &to = path.points()[leg + 1];
    const double first = outline.height(from), last = outline.height(to);
    const double slope = std::abs(dot(path.direction(leg), outline.normal()));
    if (std::max(std::abs(first), std::abs(last)) <= radius && slope < kLeastCrossing) {
      const WellSegment segment{from - first * outline.normal(), to - last * outline.normal()};
      if (outline.meets(segment.from, segment.to, radius)) along.push_back({w, f, segment, true});
      continue;
    }
    const Vec3 near = from + std::clamp(first / (first - last), 0.0, 1.0) * (to - from);
    if (!outline.contains(near, radius)) continue;
    const Vec3 place = near - outline.height(near) * outline.normal();
    if (!through.empty() && norm(through.back().segment.from - place) < 4 * radius) continue;
    const double distance = path.distance(leg) + norm(near - from);
    through.push_back({w, f, {place, place + path.direction(leg), {}, distance}, false});
  }
  const std::vector<Meeting>& found = along.empty() ? through : along;
  all.insert(all.end(), found.begin(), found.end());
}

/// The side beyond which a place lies, if any.
std::optional<std::string> side_passed(const Reservoir& reservoir, const Vec3& p, double slack) {
  for (int side = 0; side < kBoxSides; ++side) {
    const double beyond = component(p, side / 2) - side_level(reservoir.box, side);
    if ((side % 2 ? beyond : -beyond) > slack) return "side " + side_name(side);
  }
  slack = std::max(slack, kHorizonSlack * reservoir.box.size().z);
  const auto above = [&](int horizon) { return reservoir.horizons[horizon].above(p); };
  if (reservoir.top != kNone && above(reservoir.top) > slack) return "top";
  if (reservoir.base != kNone && above(reservoir.base) < -slack) return "base";
  return {};
}

std::string cure_for_leaving(const Reservoir& reservoir, const WellPath& path) {
  const auto is_met = [&](double sign) {
    const Bounds3 reach = box_around(path.points());
    return std::max(sign * reach.min.z, sign * reach.max.z) >= reservoir.box.min.z &&
           std::min(sign * reach.min.z, sign * reach.max.z) <= reservoir.box.max.z;
  };
  if (is_met(1) || !is_met(-1)) return "move it, or give the `interval` of it that is open";
  return "its z has the wrong sign, so turn that, or say what a file holds with path = { file = "
         "\"...\", depths = true } or false";
}

}  // namespace

std::vector<Meeting> line_meetings(const Reservoir& reservoir) {
  std::vector<Meeting> all;
  for (int w = 0; w < std::ssize(reservoir.wells); ++w) {
    for (int f = 0; f < std::ssize(reservoir.fractures) && reservoir.wells[w].is_line; ++f) {
      if (!reservoir.fractures[f].widening) add_meetings(reservoir, w, f, all);
    }
  }
  return all;
}

std::vector<std::string> check_paths(const Reservoir& reservoir) {
  std::vector<std::string> warnings;
  for (const Well& well : reservoir.wells) {
    // A well may well pass through inactive cells, or begin above a grid.
    if (reservoir.grid || (!well.is_line && !well.must_stay_inside)) continue;
    std::set<double> distances;
    for (std::size_t k = 0; k <= well.path.legs(); ++k) distances.insert(well.path.distance(k));
    for (int k = 1; k < kPathSamples; ++k) distances.insert(well.path.length() * k / kPathSamples);
    const double slack = std::max(reservoir.slack(), well.radius.value_or(0));
    for (const double distance : distances) {
      const auto side = side_passed(reservoir, well.path.at(distance), slack);
      if (!side) continue;
      const std::string fault = fmt::format(
          "{}: its path leaves the domain: {:.6g} along it, it is beyond the reservoir's {}",
          well.origin, distance, *side);
      if (well.must_stay_inside) {
        throw InputError(fault + "; " + cure_for_leaving(reservoir, well.path));
      }
      warnings.push_back(fault + "; only what is inside draws");
      break;
    }
  }
  return warnings;
}

}  // namespace anisotet
