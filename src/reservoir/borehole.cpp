#include "reservoir/borehole.hpp"

#include <numbers>

#include "reservoir/description.hpp"

namespace anisotet {
namespace {

/// Of the regular polygon whose logarithmic capacity is one (Polya and Szego, Isoperimetric
/// Inequalities in Mathematical Physics).
double polygon_reach(int sides) {
  constexpr double kPi = std::numbers::pi;
  const double share = 1.0 / sides;
  const double capacity_by_side =
      std::tgamma(share) / (std::pow(2, 1 + 2 * share) * std::sqrt(kPi) * std::tgamma(0.5 + share));
  return 1 / capacity_by_side / (2 * std::sin(kPi * share));
}

}  // namespace

Borehole::Borehole(const WellPath& path, double radius, HoleShape shape)
    : path_(path),
      sides_(shape.sides),
      radius_(radius),
      perimeter_(2 * std::numbers::pi * radius),
      rings_(1) {
  const double reach = shape.is_round ? radius : radius * polygon_reach(sides_);
  const Vec3 first = path.direction(0);
  Vec3 u = strike_and_dip(first)[0];
  u = normalized(u - dot(u, first) * first);
  for (int k = 0; k < sides_; ++k) {
    const double degrees = 360.0 * k / sides_;
    rings_[0].push_back(path.points()[0] + reach * (sine_of_degrees(degrees + 90) * u +
                                                    sine_of_degrees(degrees) * cross(first, u)));
  }
  if (!shape.is_round) perimeter_ = sides_ * norm(rings_[0][1] - rings_[0][0]);
  for (std::size_t leg = 0; leg < path.legs(); ++leg) {
    const Vec3 along = path.direction(leg);
    const Vec3 mitre = leg + 1 < path.legs() ? along + path.direction(leg + 1) : along;
    Outline ring = rings_.back();
    for (Vec3& p : ring) p += dot(path.points()[leg + 1] - p, mitre) / dot(along, mitre) * along;
    rings_.push_back(std::move(ring));
  }
}

std::vector<Outline> Borehole::faces() const {
  std::vector<Outline> all{rings_.front(), rings_.back()};
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    const Outline &near = rings_[leg], &far = rings_[leg + 1];
    for (int k = 0; k < sides_; ++k) {
      const int next = (k + 1) % sides_;
      all.push_back({near[k], near[next], far[next], far[k]});
    }
  }
  return all;
}

bool Borehole::is_beside(std::size_t leg, const Vec3& p, double slack) const {
  const Outline &near = rings_[leg], &far = rings_[leg + 1];
  for (int k = 0; k < sides_; ++k) {
    const Vec3 outwards = cross(near[(k + 1) % sides_] - near[k], path_.direction(leg));
    if (!(dot(p - near[k], normalized(outwards)) <= slack)) return false;
  }
  return dot(p - near[0], normalized(outline_area(near))) >= -slack &&
         dot(p - far[0], normalized(outline_area(far))) <= slack;
}

bool Borehole::contains(const Vec3& p, double slack) const {
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    if (is_beside(leg, p, slack)) return true;
  }
  return false;
}

Index Borehole::leg_of(const Vec3& p, double slack) const {
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    const double along = dot(p - path_.points()[leg], path_.direction(leg)),
                 length = norm(path_.points()[leg + 1] - path_.points()[leg]);
    const bool is_on_end =
        (leg == 0 && along <= slack) || (leg + 1 == path_.legs() && along >= length - slack);
    if (is_beside(leg, p, slack) && !is_on_end) return Index(leg);
  }
  return kNone;
}

Sheet Borehole::wall_of(std::size_t leg) const {
  return
      [start = path_.points()[leg], axis = path_.direction(leg), radius = radius_](const Vec3& p) {
        const Vec3 outwards = p - start - dot(p - start, axis) * axis;
        return SheetLevel{norm(outwards) - radius, normalized(outwards)};
      };
}

std::vector<Wire> Borehole::mitres() const {
  std::vector<Wire> wires;
  for (std::size_t leg = 1; leg < path_.legs(); ++leg) {
    const Vec3 &bend = path_.points()[leg], reach = 2 * radius_ * Vec3{1, 1, 1};
    wires.push_back(
        {plane_sheet(bend, outline_area(rings_[leg])), true, Bounds3{bend - reach, bend + reach}});
  }
  return wires;
}

bool Borehole::is_folded() const {
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    for (int k = 0; k < sides_; ++k) {
      if (!(dot(rings_[leg + 1][k] - rings_[leg][k], path_.direction(leg)) > 0)) return true;
    }
  }
  return false;
}

}  // namespace anisotet
