#include "reservoir/borehole.hpp"

#include <numbers>

#include "reservoir/description.hpp"

namespace anisotet {
namespace {

constexpr int kHoleSides = 8;

/// Of the octagon whose logarithmic capacity is one (Polya and Szego, Isoperimetric Inequalities in
/// Mathematical Physics). Its flat sides cost few elements.
double octagon_reach() {
  constexpr double kShare = 1.0 / kHoleSides, kPi = std::numbers::pi;
  const double capacity_by_side =
      std::tgamma(kShare) /
      (std::pow(2, 1 + 2 * kShare) * std::sqrt(kPi) * std::tgamma(0.5 + kShare));
  return 1 / capacity_by_side / (2 * std::sin(kPi * kShare));
}

}  // namespace

Borehole::Borehole(const WellPath& path, double radius) : path_(path), rings_(1) {
  const Vec3 first = path.direction(0);
  Vec3 u = strike_and_dip(first)[0];
  u = normalized(u - dot(u, first) * first);
  for (int k = 0; k < kHoleSides; ++k) {
    const double degrees = 360.0 * k / kHoleSides;
    rings_[0].push_back(path.points()[0] + radius * octagon_reach() *
                                               (sine_of_degrees(degrees + 90) * u +
                                                sine_of_degrees(degrees) * cross(first, u)));
  }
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
    for (int k = 0; k < kHoleSides; ++k) {
      const int next = (k + 1) % kHoleSides;
      all.push_back({near[k], near[next], far[next], far[k]});
    }
  }
  return all;
}

bool Borehole::contains(const Vec3& p, double slack) const {
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    const Outline &near = rings_[leg], &far = rings_[leg + 1];
    bool inside = true;
    for (int k = 0; k < kHoleSides && inside; ++k) {
      const Vec3 outwards = cross(near[(k + 1) % kHoleSides] - near[k], path_.direction(leg));
      inside = dot(p - near[k], normalized(outwards)) <= slack;
    }
    if (inside && dot(p - near[0], normalized(outline_area(near))) >= -slack &&
        dot(p - far[0], normalized(outline_area(far))) <= slack) {
      return true;
    }
  }
  return false;
}

bool Borehole::is_folded() const {
  for (std::size_t leg = 0; leg < path_.legs(); ++leg) {
    for (int k = 0; k < kHoleSides; ++k) {
      if (!(dot(rings_[leg + 1][k] - rings_[leg][k], path_.direction(leg)) > 0)) return true;
    }
  }
  return false;
}

}  // namespace anisotet
