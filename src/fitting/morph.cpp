#include "fitting/morph.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/true_surface.hpp"
#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Of a feature's size: a border that is nearer than this to all its corners is the one it follows.
constexpr double kOnBorder = 0.05;
/// Within so many reaches of a line well, the vertices move with it.
constexpr double kReachesHeld = 2;
/// A probe with more points, such as a line, would leave the mesh no room to move.
constexpr std::size_t kMostPointsHeld = 12;

SheetLevel level_at(const Coefficient<double>& border, const Vec3& p, double step) {
  const auto slope = [&](const Vec3& way) {
    return (border(p + way) - border(p - way)) / (2 * step);
  };
  return level_of(border(p), {slope({step, 0, 0}), slope({0, step, 0}), slope({0, 0, step})});
}

void follow_level(const SheetLevel& before, const SheetLevel& after, Hold& hold) {
  if (std::isfinite(before.normal.x) && std::isfinite(after.normal.x))
    hold.ask(before.normal, before.distance - std::copysign(1.0, dot(before.normal, after.normal)) *
                                                  after.distance);
}

/// The vertices beside a tube may slide along it, except at its ends.
void follow_drain(const Drain& before, const Drain& after, const Vec3& p, Hold& hold) {
  double least = kReachesHeld;
  Vec3 move, axis;
  for (std::size_t k = 0; k < before.segments.size(); ++k) {
    const WellSegment &own = before.segments[k], &moved = after.segments[k];
    const Vec3 along = own.to - own.from;
    const double share = before.kind == Drain::Kind::disc
                             ? 0
                             : std::clamp(dot(p - own.from, along) / dot(along, along), 0.0, 1.0);
    const double reach = std::lerp(own.reach[0], own.reach[1], share);
    const double reaches = norm(p - own.from - share * along) / reach;
    if (reaches >= least) continue;
    least = reaches;
    move = (1 - share) * (moved.from - own.from) + share * (moved.to - own.to);
    const bool is_end = before.kind == Drain::Kind::disc ||
                        std::min(norm(p - before.segments.front().from),
                                 norm(p - before.segments.back().to)) < kReachesHeld * reach;
    axis = is_end ? Vec3{} : normalized(along);
  }
  if (least == kReachesHeld) return;
  for (const Vec3& unit : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    const Vec3 across = unit - dot(unit, axis) * axis;
    hold.ask(across, dot(across, move));
  }
}

double strain_of(const std::array<Vec3, 4>& before, const std::array<Vec3, 4>& after) {
  double strain = std::abs(volume(after) / volume(before) - 1);
  for (const auto& [i, j] : kTetEdges)
    strain =
        std::max(strain, std::abs(norm(after[i] - after[j]) / norm(before[i] - before[j]) - 1));
  return strain;
}

}  // namespace

Morph::Morph(const Case& from, const Case& to, Renumbering numbers)
    : from_(from), to_(to), numbers_(std::move(numbers)) {
  for (const auto& [earlier, tag] : numbers_.surfaces) earlier_tags_[tag] = earlier;
  if (is_same_mesh(from.mesh, to.mesh)) return;
  Mesh start = from.mesh;
  numbers_.apply(start);
  features_ = {Features(start), Features(to.mesh)};
}

bool Morph::follow_sheet(const Mesh& mesh, const Feature& feature, std::vector<Hold>& holds) const {
  if (feature.is_edge || !feature.tag || !from_.adapt.true_surface || !to_.adapt.true_surface)
    return false;
  const auto earlier = earlier_tags_.find(*feature.tag);
  const Sheet *before = from_.adapt.true_surface->sheet_of(
                  earlier == earlier_tags_.end() ? feature.tag : earlier->second),
              *after = to_.adapt.true_surface->sheet_of(feature.tag);
  if (!before || !after) return false;
  for (const Index v : feature.vertices)
    follow_level((*before)(mesh.points[v]), (*after)(mesh.points[v]), holds[v]);
  return true;
}

bool Morph::follow_border(const Mesh& mesh, const Feature& feature,
                          std::vector<Hold>& holds) const {
  if (!feature.is_edge && feature.regions[0] == feature.regions[1]) return false;
  const std::array<Vec3, 3> p = corners(mesh, feature.vertices);
  const double size = std::max(norm(p[1] - p[0]), norm(p[2] - p[0])), step = 1e-3 * size;
  std::optional<std::size_t> nearest;
  double least = kOnBorder * size;
  for (std::size_t b = 0; b < std::min(from_.borders.size(), to_.borders.size()); ++b) {
    double furthest = 0;
    for (const Vec3& corner : p) {
      const SheetLevel level = level_at(from_.borders[b], corner, step);
      furthest = std::abs(dot(level.normal, feature.normal)) > 0.3
                     ? std::max(furthest, std::abs(level.distance))
                     : kInfinity;
    }
    if (furthest >= least) continue;
    least = furthest;
    nearest = b;
  }
  for (int k = 0; k < 3 && nearest; ++k)
    follow_level(level_at(from_.borders[*nearest], p[k], step),
                 level_at(to_.borders[*nearest], p[k], step), holds[feature.vertices[k]]);
  return nearest.has_value();
}

void Morph::follow_facets(const Mesh& mesh, const Feature& feature,
                          std::vector<Hold>& holds) const {
  const std::array<Vec3, 3> p = corners(mesh, feature.vertices);
  const auto before = features_ ? (*features_)[0].gaps_to(feature, p) : std::nullopt,
             after = features_ ? (*features_)[1].gaps_to(feature, p) : std::nullopt;
  for (int k = 0; k < 3; ++k)
    holds[feature.vertices[k]].ask(feature.normal,
                                   before && after ? (*after)[k] - (*before)[k] : 0);
}

void Morph::follow_wells(const Mesh& mesh, std::vector<Hold>& holds) const {
  for (const auto& entry : from_.problem.drains) {
    const auto moved = to_.problem.drains.find(entry.first);
    if (!entry.second.has_reach() || moved == to_.problem.drains.end() ||
        moved->second.segments.size() != entry.second.segments.size())
      continue;
    parallel_for(holds.size(), [&](std::size_t v) {
      follow_drain(entry.second, moved->second, mesh.points[v], holds[v]);
    });
  }
}

// A probe that slid through its element would show the error of the gradient, which is far larger.
void Morph::stay_at_probes(const Mesh& mesh, std::vector<Hold>& holds) const {
  for (std::size_t k = 0; k < from_.probes.size(); ++k) {
    const std::vector<Vec3>& points = from_.probes[k].points;
    if (points.size() > kMostPointsHeld || points != to_.probes[k].points) continue;
    const auto has_point = [&](std::size_t t) {
      return std::ranges::any_of(points, [&](const Vec3& p) {
        return std::ranges::min(barycentric(corners(mesh, mesh.tets[t]), p)) > -1e-6;
      });
    };
    for (const Index t : parallel_select(mesh.tets.size(), has_point)) {
      for (const Index v : mesh.tets[t]) {
        for (const Vec3& unit : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
          holds[v].ask(unit, 0);
      }
    }
  }
}

double Morph::apply(Mesh& mesh) const {
  numbers_.apply(mesh);
  if (!features_ && from_.borders.empty() && from_.problem.drains.empty()) return 0;
  std::vector<Hold> holds(mesh.points.size());
  for (const Feature& feature : features_of(mesh)) {
    if (!follow_sheet(mesh, feature, holds) && !follow_border(mesh, feature, holds))
      follow_facets(mesh, feature, holds);
  }
  std::ranges::for_each(holds, &Hold::settle);
  follow_wells(mesh, holds);
  std::ranges::for_each(holds, &Hold::settle);
  stay_at_probes(mesh, holds);
  std::ranges::for_each(holds, &Hold::settle);

  Team& team = team_of(mesh);
  const Bounds3 box = bounding_box(mesh);
  const double rounding = 1e-14 * (norm(box.min) + norm(box.max));
  vertex_halo(mesh).refresh(holds);
  if (!team.any(std::ranges::any_of(holds,
                                    [&](const Hold& hold) { return norm(hold.fixed) > rounding; })))
    return 0;
  const std::vector<Vec3> moves = smooth_displacement(mesh, holds);
  double strain = 0;
  for (const Tet& tet : mesh.tets) {
    std::array<Vec3, 4> after = corners(mesh, tet);
    for (int k = 0; k < 4; ++k) after[k] += moves[tet[k]];
    const double own = strain_of(corners(mesh, tet), after);
    strain = std::isfinite(own) ? std::max(strain, own) : kInfinity;
  }
  for (std::size_t v = 0; v < moves.size(); ++v) mesh.points[v] += moves[v];
  if (mesh.share) {
    Share share = *mesh.share;
    share.box = joined_box(team, box_around(mesh.points));
    mesh.share = std::make_shared<const Share>(std::move(share));
  }
  return team.max(strain);
}

}  // namespace anisotet
