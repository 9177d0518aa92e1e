#include "mesh/change_part.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "mesh/elements.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/keep_vertices.hpp"

namespace anisotet {
namespace {

/// Tags from this one up are those of the rim. Each of its edges has its own.
constexpr int kTagOfRim = std::numeric_limits<int>::max() / 2;

template <std::size_t N>
bool has_free_vertex(const std::array<Index, N>& element,
                     const std::vector<std::uint8_t>& is_free) {
  return std::ranges::any_of(element, [&](Index v) { return is_free[v]; });
}

/// Calls take(element, tag) for each, and keeps only those for which it returns false.
template <class Element, class Take>
void take_listed(std::vector<Element>& elements, std::vector<int>& tags, const Take& take) {
  std::size_t kept = 0;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    if (take(elements[e], tags[e])) continue;
    elements[kept] = elements[e];
    tags[kept++] = tags[e];
  }
  elements.resize(kept);
  tags.resize(kept);
}

/// Moves those for which renumber(element, tag) is true.
template <class Renumber>
void move_elements(Mesh& from, Mesh& to, const Renumber& renumber) {
  const auto move = [&](auto elements, auto tags) {
    take_listed(from.*elements, from.*tags, [&](auto element, int tag) {
      if (!renumber(element, tag)) return false;
      (to.*elements).push_back(element);
      (to.*tags).push_back(tag);
      return true;
    });
  };
  move(&Mesh::tets, &Mesh::regions);
  move(&Mesh::triangles, &Mesh::triangle_tags);
  move(&Mesh::edges, &Mesh::edge_tags);
}

template <class Element>
void add_required(std::vector<Element>& more, std::vector<Element>& elements,
                  std::vector<Index>& required) {
  for (Element& element : more) std::ranges::sort(element);
  sort_without_repeats(more);
  for (const Element& element : more) {
    required.push_back(Index(elements.size()));
    elements.push_back(element);
  }
}

/// Returns its edges, in the order of their tags.
std::vector<Edge> require_rim(const std::vector<std::uint8_t>& is_free, Mesh& part) {
  std::vector<Triangle> faces;
  std::vector<Edge> edges;
  for (const Tet& tet : part.tets) {
    for (int k = 0; k < 4; ++k) {
      if (!has_free_vertex(face_of(tet, k), is_free)) faces.push_back(face_of(tet, k));
      if (!is_free[tet[k]]) part.required.points.push_back(tet[k]);
    }
    for (const auto [a, b] : kTetEdges) {
      if (!is_free[tet[a]] && !is_free[tet[b]]) edges.push_back({tet[a], tet[b]});
    }
  }
  sort_without_repeats(part.required.points);
  add_required(faces, part.triangles, part.required.triangles);
  part.triangle_tags.resize(part.triangles.size(), kTagOfRim);
  add_required(edges, part.edges, part.required.edges);
  for (int e = 0; e < std::ssize(edges); ++e) part.edge_tags.push_back(kTagOfRim + e);
  return edges;
}

/// For each vertex of the changed part, the one of the rim that it is, or kNone. Where two lie in
/// one place, their edges tell them apart.
std::vector<Index> places_in_rim(const Mesh& whole, const std::vector<Index>& vertices,
                                 const std::vector<Edge>& edges, const Mesh& part) {
  const auto key = [](const Vec3& p) { return std::array{p.x, p.y, p.z}; };
  std::map<std::array<double, 3>, Index> known;
  for (const Index v : vertices) known.emplace(key(whole.points[v]), v);
  std::vector<Index> places(part.points.size(), kNone);
  for (const Index v : part.required.points) places[v] = known.at(key(part.points[v]));
  for (const Index e : part.required.edges) {
    const Edge& before = edges[part.edge_tags[e] - kTagOfRim];
    for (const Index v : part.edges[e])
      places[v] = before[part.points[v] == whole.points[before[0]] ? 0 : 1];
  }
  return places;
}

}  // namespace

void change_part(Mesh& mesh, const std::vector<std::uint8_t>& is_free,
                 const std::function<void(Mesh&)>& work) {
  Mesh part;
  part.points = mesh.points;
  part.point_fields = mesh.point_fields;
  move_elements(mesh, part,
                [&](const auto& element, int) { return has_free_vertex(element, is_free); });
  if (part.tets.empty()) return;
  const std::vector<Edge> edges = require_rim(is_free, part);
  const std::vector<Index> vertices = part.required.points;
  drop_unused_points(part);
  work(part);

  std::vector<Index> places = places_in_rim(mesh, vertices, edges, part);
  for (std::size_t v = 0; v < places.size(); ++v) {
    if (places[v] != kNone) continue;
    places[v] = Index(mesh.points.size());
    mesh.points.push_back(part.points[v]);
    for (std::size_t f = 0; f < mesh.point_fields.size(); ++f) {
      const Field& own = part.point_fields[f];
      std::copy_n(&own.values[v * own.components], own.components,
                  std::back_inserter(mesh.point_fields[f].values));
    }
  }
  if (!mesh.point_tags.empty()) mesh.point_tags.resize(mesh.points.size());
  move_elements(part, mesh, [&](auto& element, int tag) {
    for (Index& v : element) v = places[v];
    return tag < kTagOfRim;
  });
  drop_unused_points(mesh);
}

}  // namespace anisotet
