#include "reservoir/surroundings.hpp"

#include <numeric>

#include "mesh/nearest.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// The cosine between a face's normal and the well, above which the well crosses it steeply, and
/// below which it runs along it.
constexpr double kSteep = 0.9, kAlong = 1e-4;

/// Where a well runs in a fracture, the flow is linear. A narrow tube then adds little to it.
constexpr double kBesideFracture = 0.1;

bool conducts_alike(const Law& a, const Law& b) {
  return &a == &b || (a.diffusion.is_constant() && b.diffusion.is_constant() &&
                      a.diffusion.constant == b.diffusion.constant);
}

}  // namespace

Surroundings::Surroundings(const Mesh& mesh, const Problem& problem)
    : mesh_(mesh), problem_(problem), locator_(mesh), faces_(mesh.triangles) {
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = locator_.neighbours()[t][k];
      if (other > t && !conducts_alike(material_of(problem, mesh.regions[t]),
                                       material_of(problem, mesh.regions[other]))) {
        faces_.push_back(face_of(mesh.tets[t], k));
      }
    }
  }
  std::vector<Index> all(faces_.size());
  std::iota(all.begin(), all.end(), 0);
  tree_ = BoxTree(std::move(all), [&](Index f, Bounds3& box) {
    for (const Index v : faces_[f]) box.add(mesh.points[v]);
  });
}

const Law& Surroundings::material_at(const Vec3& p) const {
  return material_of(problem_, mesh_.regions[locator_.locate(p).tet]);
}

double Surroundings::room_across(const Vec3& p, const Vec3& axis, const CrossSection& section,
                                 double most, double touching) const {
  const double beside_fracture = kBesideFracture * most;
  const auto squared_reach = [&] { return std::pow(most * section.stretch(), 2); };
  tree_.search(p, squared_reach(), [&](Index f) {
    const auto face = corners(mesh_, faces_[f]);
    const Vec3 normal = normalized(area_vector(face));
    const double cosine = std::abs(dot(normal, axis));
    const bool holds_axis = cosine < kAlong && std::abs(dot(normal, face[0] - p)) < touching;
    const bool conducts =
        f < std::ssize(mesh_.triangles) && surface_of(mesh_, problem_, f).conductance > 0;
    if (cosine > kSteep || (holds_axis && !conducts)) return squared_reach();
    std::vector<Vec3> cut;
    for (int a = 0, b = 2; a < 3; b = a++) {
      const Vec3 first = section.place(face[a] - p), last = section.place(face[b] - p);
      if ((first.z < 0) != (last.z < 0))
        cut.push_back(first + first.z / (first.z - last.z) * (last - first));
    }
    if (cut.size() == 2 && cut[0] != cut[1])
      most = std::min(most, std::max(norm(nearest_on_segment({}, cut[0], cut[1])),
                                     holds_axis ? beside_fracture : 0));
    return squared_reach();
  });
  return most;
}

std::vector<double> Surroundings::crossings(const WellSegment& segment, double touching) const {
  const double length = norm(segment.to - segment.from);
  const Vec3 axis = (segment.to - segment.from) / length;
  std::vector<double> found;
  tree_.search(0.5 * (segment.from + segment.to), std::pow(length / 2 + touching, 2), [&](Index f) {
    const auto face = corners(mesh_, faces_[f]);
    const Vec3 normal = normalized(area_vector(face));
    const double way = dot(face[0] - segment.from, normal) / dot(axis, normal);
    if (std::abs(dot(axis, normal)) > kSteep && way > -touching && way < length + touching) {
      const Vec3 place = segment.from + way * axis;
      if (norm(nearest_on_triangle(place, face) - place) < touching)
        found.push_back(segment.distance + way);
    }
    return std::pow(length / 2 + touching, 2);
  });
  return found;
}

double Surroundings::room_in_surface(const Drain& disc) const {
  struct Uses {
    int own = 0, other = 0;
  };
  std::map<Edge, Uses> edges;
  for (const bool own : {true, false}) {
    for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
      if (disc.tags.contains(mesh_.triangle_tags[t]) != own) continue;
      for (int a = 0, b = 2; a < 3; b = a++) {
        const auto [low, high] = std::minmax(mesh_.triangles[t][a], mesh_.triangles[t][b]);
        if (own) ++edges[{low, high}].own;
        if (!own && edges.contains({low, high})) ++edges[{low, high}].other;
      }
    }
  }
  const Vec3& centre = disc.segments[0].from;
  double room = kInfinity;
  for (const auto& [edge, uses] : edges) {
    const auto [a, b] = corners(mesh_, edge);
    if (uses.own == 2 && uses.other == 0) continue;
    if (norm(cross(normalized(b - a), centre - a)) < disc.radius / 10) continue;
    room = std::min(room, norm(nearest_on_segment(centre, a, b) - centre));
  }
  return room;
}

}  // namespace anisotet
