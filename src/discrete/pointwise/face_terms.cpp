#include "discrete/pointwise/face_terms.hpp"

#include <algorithm>
#include <map>

#include "discrete/system.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/elements.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// A velocity may jump at a face, so it is taken this share of the way into the element.
constexpr double kJustInside = 1e-12;

}  // namespace

/// At a group's points: what leaves the front through a unit of area, and its slopes by u on the
/// front and on the back.
struct FaceTerms::Flows {
  std::vector<double> out, by_front, by_back;
};

FaceTerms::FaceTerms(const System& system)
    : system_(system),
      shapes_(rule_of_degree<3>(2 * system.space.order() + 1), system.space.order()) {
  const Mesh& mesh = system.mesh;
  const bool carries = system.problem.traits().has_velocity;
  const Rows balls = carries ? elements_at_vertices(mesh.tets, mesh.points.size()) : Rows{};
  std::map<int, Group> by_tag;
  for (Index t = 0; t < std::ssize(mesh.triangles); ++t) {
    const Surface& surface = surface_of(mesh, system.problem, t);
    const Index front = surface.transmissibility ? t++ : t;
    const std::vector<Index> tets = carries && !surface.transmissibility
                                        ? tets_with(mesh, balls, mesh.triangles[t])
                                        : std::vector<Index>();
    const bool is_passed =
        tets.size() == 1 && !law_of<4>(mesh, system.problem, tets[0]).velocity.is_zero();
    if (!is_passed && !surface.law.traits().is_pointwise()) continue;
    Group& group =
        by_tag.try_emplace(mesh.triangle_tags[t], Group{mesh.triangle_tags[t], front != t})
            .first->second;
    add_triangle(front, group);
    if (carries) group.tets.push_back(is_passed ? tets[0] : kNone);
  }
  for (auto& [tag, group] : by_tag) groups_.push_back(std::move(group));
}

void FaceTerms::add_triangle(Index t, Group& group) const {
  group.triangles.push_back(t);
  for (int side = 0; side < (group.is_contact ? 2 : 1); ++side)
    std::ranges::copy(system_.space.of_triangle(system_.mesh, t + side),
                      std::back_inserter(group.nodes));
  const Cell<3> cell(system_.mesh, t, shapes_);
  for (std::size_t q = 0; q < cell.points(); ++q) {
    group.places.push_back(cell.place(q));
    group.weights.push_back(cell.weight(q));
  }
}

void FaceTerms::find_speeds(Group& group) const {
  const Mesh& mesh = system_.mesh;
  const std::size_t points = shapes_.rule.size();
  const Coefficient<Vec3> still;
  const auto centre_at = [&](std::size_t i) {
    return centroid(corners(mesh, mesh.tets[group.tets[i]]));
  };
  const std::vector<Vec3> velocities = sample_items<Vec3>(
      group.tets.size(), points,
      [&](std::size_t i) -> auto& {
        return group.tets[i] == kNone ? still
                                      : law_of<4>(mesh, system_.problem, group.tets[i]).velocity;
      },
      [&](std::size_t i, const auto& put) {
        for (const Vec3& place : std::span(group.places).subspan(i * points, points))
          put(place + kJustInside * (centre_at(i) - place));
      });
  group.speeds.assign(velocities.size(), 0);
  for (std::size_t i = 0; i < group.tets.size(); ++i) {
    if (group.tets[i] == kNone) continue;
    const Cell<3> cell(mesh, group.triangles[i], shapes_);
    const double sign = dot(area_vector(cell.corners), cell.corners[0] - centre_at(i)) > 0 ? 1 : -1;
    for (std::size_t q = 0; q < points; ++q)
      group.speeds[i * points + q] =
          sign * dot(velocities[i * points + q], normalized(area_vector(cell.tangent(q))));
  }
}

void FaceTerms::update(ValueRange& levels) {
  for (Group& group : groups_) {
    find_speeds(group);
    const Surface& surface = surface_of(system_.mesh, system_.problem, group.triangles[0]);
    const auto note = [&](const Coefficient<double>& level) {
      for (const double value : level.at_all(group.places)) levels.note(value);
    };
    if (surface.law.exchange.varies.in_u) note(surface.law.ambient);
    if (surface.surroundings) note(*surface.surroundings);
  }
}

FaceTerms::Flows FaceTerms::flows_of(const Group& group, std::span<const double> u,
                                     const ValueRange& limits, double scale,
                                     bool with_slopes) const {
  const std::size_t count = group.places.size(), points = shapes_.rule.size(),
                    size = shapes_.basis.size();
  const auto on_side = [&](std::size_t side) {
    std::vector<double> values(count);
    for (std::size_t k = 0; k < count; ++k) {
      const Index* nodes =
          &group.nodes[size * (group.is_contact ? 2 * (k / points) + side : k / points)];
      for (std::size_t i = 1; i < size; ++i)
        values[k] += (u[nodes[i]] - u[nodes[0]]) * shapes_.values(k % points)[i];
      values[k] += u[nodes[0]];
    }
    return values;
  };
  const Law& law = law_of<3>(system_.mesh, system_.problem, group.triangles[0]);
  const std::vector<double> front = on_side(0);
  Flows flows{std::vector<double>(count), std::vector<double>(with_slopes ? count : 0), {}};
  const LimitedLaws laws(group.places, front, limits, scale);
  if (law.source.varies.in_u) laws.take_source(law.source, 1, flows.out, flows.by_front);
  if (law.exchange.varies.in_u) laws.take_exchange(law, flows.out, flows.by_front);
  for (std::size_t k = 0; k < group.speeds.size(); ++k) {
    flows.out[k] += group.speeds[k] * front[k];
    if (with_slopes) flows.by_front[k] += group.speeds[k];
  }
  if (!group.is_contact) return flows;

  std::vector<double> mean = on_side(1), jump(count);
  for (std::size_t k = 0; k < count; ++k) {
    jump[k] = front[k] - mean[k];
    mean[k] += jump[k] / 2;
  }
  const LimitedLaws between(group.places, mean, limits, scale);
  const std::vector<double> conductance = between.values_of(law.contact);
  for (std::size_t k = 0; k < count; ++k) flows.out[k] += conductance[k] * jump[k];
  if (!with_slopes) return flows;
  flows.by_back = between.slopes_of(law.contact);
  for (std::size_t k = 0; k < count; ++k) {
    const double by_mean = flows.by_back[k] * jump[k] / 2;
    flows.by_front[k] += by_mean + conductance[k];
    flows.by_back[k] = by_mean - conductance[k];
  }
  return flows;
}

void FaceTerms::add_entries(const Group& group, const Flows& flows,
                            std::vector<FaceEntry>& tangent) const {
  const std::size_t points = shapes_.rule.size(), size = shapes_.basis.size(),
                    width = group.is_contact ? 2 * size : size;
  for (std::size_t t = 0; t < group.triangles.size(); ++t) {
    if (std::all_of(&flows.by_front[t * points], &flows.by_front[t * points] + points,
                    [](double slope) { return slope == 0; }))
      continue;
    for (std::size_t entry = 0; entry < width * width; ++entry) {
      const std::size_t i = entry / width, j = entry % width;
      double value = 0, symmetric = 0;
      for (std::size_t q = 0, k = t * points; q < points; ++q, ++k) {
        const double product =
            group.weights[k] * shapes_.values(q)[i % size] * shapes_.values(q)[j % size];
        value += product * (j < size ? flows.by_front : flows.by_back)[k];
        symmetric += product * (group.is_contact ? (flows.by_front[k] - flows.by_back[k]) / 2
                                                 : std::max(flows.by_front[k], 0.0));
      }
      tangent.push_back({group.nodes[t * width + i], group.nodes[t * width + j], group.tag,
                         i < size ? value : -value,
                         (i < size) == (j < size) ? symmetric : -symmetric});
    }
  }
}

void FaceTerms::evaluate(std::span<const double> u, const ValueRange& limits, double scale,
                         const Visitor& visit, std::vector<FaceEntry>* tangent) const {
  if (tangent) tangent->clear();
  const std::size_t points = shapes_.rule.size(), size = shapes_.basis.size();
  for (const Group& group : groups_) {
    const Flows flows = flows_of(group, u, limits, scale, tangent != nullptr);
    if (tangent) add_entries(group, flows, *tangent);
    const std::size_t width = group.is_contact ? 2 * size : size;
    for (std::size_t n = 0; n < group.nodes.size(); ++n) {
      if (!system_.halo.owns(group.nodes[n])) continue;
      double out = 0;
      for (std::size_t q = 0, k = n / width * points; q < points; ++q, ++k)
        out += group.weights[k] * flows.out[k] * shapes_.values(q)[n % size];
      visit(group.nodes[n], group.tag, n % width < size ? out : -out, group.is_contact);
    }
  }
}

void FaceTerms::for_each_contact_pair(const std::function<void(Index, Index)>& visit) const {
  const std::size_t size = shapes_.basis.size();
  for (const Group& group : groups_) {
    for (std::size_t first = 0; first < group.nodes.size() && group.is_contact; first += 2 * size) {
      for (std::size_t k = 0; k < size * size; ++k)
        visit(group.nodes[first + k / size], group.nodes[first + size + k % size]);
    }
  }
}

}  // namespace anisotet
