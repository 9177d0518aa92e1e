#include "casefile/pose_unknown.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/elements.hpp"
#include "mesh/share.hpp"
#include "reservoir/well_drains.hpp"

namespace anisotet {
namespace {

/// A term that users have written for the pressure.
Coefficient<double> of_unknown(const Coefficient<double>& given, const Substitution& variable) {
  if (!given.varies.in_u) return given;
  const auto batch = [given, variable](Points points, std::span<double> values) {
    std::vector<double> shown(points.u.size());
    for (std::size_t i = 0; i < shown.size(); ++i)
      shown[i] = variable.shown(points.places[i].z, points.u[i]);
    points.u = shown;
    std::ranges::copy(given(points), values.begin());
  };
  Variation varies = given.varies | Variation{.in_space = variable.has_heights()};
  varies.tables.clear();
  return {{{}, batch}, varies, given.time()};
}

/// A pressure that is the same all over `places` holds at the datum, unless they must take it as it
/// is.
Coefficient<double> as_unknown(const Coefficient<double>& pressure, const Substitution& variable,
                               std::span<const Vec3> places, bool is_local, Team& team) {
  if (!variable.has_heights() || !(is_local || pressure.varies.in_space))
    return combined(
        [variable](const Vec3&, double own) { return variable.unknown(variable.datum, own); },
        pressure);
  Coefficient<double> u =
      combined([variable](const Vec3& p, double own) { return variable.unknown(p.z, own); },
               varying_in_space(pressure));
  const Variation& varies = pressure.varies;
  if (varies.in_time || varies.may_jump || varies.is_opaque || !varies.sharp_parts.empty())
    return u;
  // One that is hydrostatic but for rounding is to stay at rest.
  ValueRange range;
  for (const double value : u.at_all(places)) range.note(value);
  const double lowest = team.min(range.lowest), highest = team.max(range.highest);
  return lowest <= highest && highest - lowest <= 1e-12 * std::abs(highest) ? lowest : u;
}

template <std::size_t N>
void add_places(const std::array<Vec3, N>& corners, std::vector<Vec3>& places) {
  places.insert(places.end(), {corners[0], corners[0] + 0.618 * (centroid(corners) - corners[0])});
}

void pose_surfaces(Case& made) {
  const Substitution& variable = made.problem.variable;
  std::map<int, std::vector<Vec3>> places;
  for (std::size_t t = 0; t < made.mesh.triangles.size(); ++t)
    add_places(corners(made.mesh, made.mesh.triangles[t]), places[made.mesh.triangle_tags[t]]);
  for (auto& entry : made.problem.surfaces) {
    const int tag = entry.first;
    Surface& surface = entry.second;
    const auto has_tag = [&](const std::string& name) {
      return made.outlets.contains(name) && made.outlets.at(name).surfaces.contains(tag);
    };
    const auto convert = [&](Coefficient<double>& pressure) {
      pressure = as_unknown(pressure, variable, places[tag], has_tag("zmin") || has_tag("zmax"),
                            team_of(made.mesh));
    };
    if (surface.kind == Surface::Kind::value && !is_of_well(surface)) convert(surface.value);
    if (!surface.law.exchange.is_zero()) convert(surface.law.ambient);
    if (surface.surroundings) convert(*surface.surroundings);
    for (const Term<double> term : {&Law::source, &Law::exchange, &Law::contact})
      surface.law.*term = of_unknown(surface.law.*term, variable);
  }
}

void multiply_flows(double copies, Law& law) {
  law.source = times(copies, law.source);
  law.exchange = times(copies, law.exchange);
  if (law.total) law.total->other_source = times(copies, law.total->other_source);
  if (!law.velocity.is_zero())
    law.velocity =
        combined([copies](const Vec3&, const Vec3& own) { return copies * own; }, law.velocity);
}

}  // namespace

void pose_for_unknown(const Entry& root, Case& made) {
  Problem& problem = made.problem;
  if (problem.copies != 1) {
    for (auto& [region, law] : problem.materials) multiply_flows(problem.copies, law);
    for (auto& [tag, surface] : problem.surfaces) multiply_flows(problem.copies, surface.law);
  }
  const Substitution& variable = problem.variable;
  if (!variable) return;
  for (const Entry* material : root["material"].items()) {
    for (const char* key : {"reaction", "velocity"}) {
      if ((*material)[key])
        (*material)[key].fail(
            "a gas, gravity and a permeability_modulus leave no room for this; write it as a "
            "`source` of u");
    }
  }
  for (auto& [region, law] : problem.materials) law.source = of_unknown(law.source, variable);
  pose_surfaces(made);
  std::vector<Vec3> places;
  for (const Tet& tet : made.mesh.tets) add_places(corners(made.mesh, tet), places);
  Team& team = team_of(made.mesh);
  if (problem.exact) problem.exact = as_unknown(*problem.exact, variable, places, true, team);
  if (made.timeline && made.timeline->initial)
    made.timeline->initial = as_unknown(*made.timeline->initial, variable, places, false, team);
  for (std::optional<double>* bound : {&made.adapt.lower, &made.adapt.upper}) {
    if (*bound) *bound = variable.unknown(variable.datum, **bound);
  }
}

}  // namespace anisotet
