#include "mesh/survey.hpp"

#include "core/disjoint_sets.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/curved_edges.hpp"

namespace anisotet {
namespace {

std::vector<std::string> names_of_tag(const Mesh& mesh, int dimension, int tag) {
  std::vector<std::string> names;
  for (const Group& group : mesh.groups) {
    if (group.dimension == dimension && !group.name.empty() && std::ranges::count(group.tags, tag))
      names.push_back(group.name);
  }
  return names;
}

std::vector<PartSurvey> survey_parts(const Mesh& mesh, const std::vector<Tet>& across) {
  DisjointSets joined(mesh.tets.size());
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (const Index other : across[t]) {
      if (other > t) joined.join(t, other);
    }
  }
  std::vector<PartSurvey> parts;
  for (const std::vector<Index>& tets : joined.sets()) {
    PartSurvey& part = parts.emplace_back(PartSurvey{tets.size(), {}, {}});
    for (const Index t : tets) {
      part.regions.insert(mesh.regions[t]);
      for (const Index v : mesh.tets[t]) part.box.add(mesh.points[v]);
    }
  }
  return parts;
}

/// Adds its area, and to the centre its moment about an origin, by the rule of the mid-edge nodes.
/// Returns its vector area.
Vec3 add_curved_face(const Mesh& mesh, const std::array<Vec3, 3>& p, const Vec3& origin,
                     TagSurvey& tag) {
  std::array<Vec3, 3> bulges;
  for (int k = 0; k < 3; ++k) bulges[k] = bulge_between(mesh.curved_edges, p[k], p[(k + 1) % 3]);
  Vec3 sum;
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3, last = (k + 2) % 3;
    const Vec3 middle = 0.5 * (p[k] + p[next]);
    const Vec3 inwards = p[last] - middle + 2 * (bulges[next] + bulges[last] - bulges[k]);
    const Vec3 share = cross(p[next] - p[k], inwards) / 6;
    tag.area += norm(share);
    tag.centre += norm(share) * (middle + bulges[k] - origin);
    sum += share;
  }
  return sum;
}

void survey_tags(const Mesh& mesh, const std::vector<Tet>& across, Survey& survey) {
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::map<int, Vec3> vector_areas;
  std::map<Edge, std::set<int>> tags_at_edges;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const int number = mesh.triangle_tags[f];
    TagSurvey& tag = survey.tags[number];
    const auto [t, k] = find_face(mesh, balls, mesh.triangles[f]);
    if (t == kNone) continue;
    const int own = mesh.regions[t],
              other = across[t][k] == kNone ? own : mesh.regions[across[t][k]];
    tag.regions.insert({own, other});

    const Triangle face = face_of(mesh.tets[t], k);
    const Vec3 area = add_curved_face(mesh, corners(mesh, face), survey.box.centre(), tag);
    // Inside one region, a surface has no outside.
    const bool is_turned =
        across[t][k] != kNone && own == other ? dot(area, vector_areas[number]) < 0 : own > other;
    vector_areas[number] += (is_turned ? -1.0 : 1.0) * area;
    for (int i = 0; i < 3; ++i) {
      const Index a = face[i], b = face[(i + 1) % 3];
      tags_at_edges[{std::min(a, b), std::max(a, b)}].insert(number);
    }
  }
  for (const auto& [edge, numbers] : tags_at_edges) {
    for (const int number : numbers)
      survey.tags[number].neighbours.insert(numbers.begin(), numbers.end());
  }
  for (auto& [number, tag] : survey.tags) {
    tag.names = names_of_tag(mesh, 2, number);
    tag.neighbours.erase(number);
    tag.centre = survey.box.centre() + tag.centre / tag.area;
    if (norm(vector_areas[number]) > (1 - 1e-6) * tag.area)
      tag.normal = normalized(vector_areas[number]);
  }
}

}  // namespace

Survey survey_mesh(const Mesh& mesh) {
  Survey survey;
  for (const Vec3& point : mesh.points) survey.box.add(point);
  for (const CurvedEdge& edge : mesh.curved_edges) survey.box.add(edge.node);
  const std::vector<Tet> across = tet_neighbours(mesh);
  survey.parts = survey_parts(mesh, across);
  for (const PartSurvey& part : survey.parts) {
    for (const int region : part.regions)
      survey.region_names[region] = names_of_tag(mesh, 3, region);
  }
  survey_tags(mesh, across, survey);
  return survey;
}

}  // namespace anisotet
