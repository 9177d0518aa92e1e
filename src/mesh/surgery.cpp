#include "mesh/surgery.hpp"

#include <algorithm>

#include "mesh/keep_rows.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace {

using AtVertices = std::multimap<Index, Index>;

template <std::size_t N>
bool holds(const std::array<Index, N>& element, Index v) {
  return element[0] != kNone && std::ranges::find(element, v) != element.end();
}

template <std::size_t N>
AtVertices index_by_vertex(const std::vector<std::array<Index, N>>& elements) {
  AtVertices at;
  for (Index i = 0; i < std::ssize(elements); ++i) {
    for (const Index v : elements[i]) at.emplace(v, i);
  }
  return at;
}

template <std::size_t N>
std::vector<Index> holders(const std::vector<std::array<Index, N>>& elements, const AtVertices& at,
                           Index v) {
  std::vector<Index> found;
  for (auto [entry, end] = at.equal_range(v); entry != end; ++entry) {
    if (holds(elements[entry->second], v)) found.push_back(entry->second);
  }
  return found;
}

template <std::size_t N>
void merge_in(std::vector<std::array<Index, N>>& elements, const std::vector<Index>& at_v,
              AtVertices& at, Index v, Index w) {
  for (const Index i : at_v) {
    if (holds(elements[i], w)) {
      elements[i][0] = kNone;
    } else {
      std::ranges::replace(elements[i], v, w);
      at.emplace(w, i);
    }
  }
}

template <std::size_t N>
std::vector<Index> drop_removed(std::vector<std::array<Index, N>>& elements, std::vector<int>& tags,
                                std::vector<Index>& required) {
  std::vector<Index> kept;
  for (Index i = 0; i < std::ssize(elements); ++i) {
    if (elements[i][0] != kNone) kept.push_back(i);
  }
  keep_rows(elements, kept);
  keep_rows(tags, kept);
  follow_kept(required, kept);
  return kept;
}

}  // namespace

Surgery::Surgery(Mesh& mesh)
    : mesh_(mesh),
      first_balls_(elements_at_vertices(mesh.tets, mesh.points.size())),
      triangles_at_(index_by_vertex(mesh.triangles)),
      edges_at_(index_by_vertex(mesh.edges)),
      required_points_(mesh.required.points.begin(), mesh.required.points.end()) {}

void Surgery::close() {
  keep_field_rows(mesh_.cell_fields, drop_removed(mesh_.tets, mesh_.regions, mesh_.required.tets));
  drop_removed(mesh_.triangles, mesh_.triangle_tags, mesh_.required.triangles);
  drop_removed(mesh_.edges, mesh_.edge_tags, mesh_.required.edges);
}

std::vector<Index> Surgery::ball(Index v) const {
  std::vector<Index> found = holders(mesh_.tets, later_balls_, v);
  if (std::size_t(v) >= first_balls_.size()) return found;
  std::ranges::copy_if(first_balls_[v], std::back_inserter(found),
                       [&](Index t) { return holds(mesh_.tets[t], v); });
  return found;
}

Index Surgery::across(Index tet, const Triangle& face) const {
  for (const Index t : ball(face[0])) {
    if (t != tet && holds(mesh_.tets[t], face[1]) && holds(mesh_.tets[t], face[2])) return t;
  }
  return kNone;
}

bool Surgery::is_surface(Index tet, const Triangle& face) const {
  const Index other = across(tet, face);
  return other == kNone || mesh_.regions[other] != mesh_.regions[tet] ||
         std::ranges::any_of(holders(mesh_.triangles, triangles_at_, face[0]), [&](Index t) {
           return std::ranges::is_permutation(mesh_.triangles[t], face);
         });
}

std::vector<Index> Surgery::listed_edges_at(Index v) const {
  std::vector<Index> ends = holders(mesh_.edges, edges_at_, v);
  for (Index& end : ends) end = mesh_.edges[end][0] ^ mesh_.edges[end][1] ^ v;
  return ends;
}

std::set<int> Surgery::tags_at(Index v) const {
  std::set<int> tags;
  for (const Index t : holders(mesh_.triangles, triangles_at_, v))
    tags.insert(mesh_.triangle_tags[t]);
  return tags;
}

Index Surgery::add_vertex(const Vec3& point, const Tet& around,
                          const std::array<double, 4>& weights) {
  for (Field& field : mesh_.point_fields) {
    for (int c = 0; c < field.components; ++c) {
      double value = 0;
      for (int k = 0; k < 4; ++k)
        value += weights[k] * field.values[std::size_t(around[k]) * field.components + c];
      field.values.push_back(value);
    }
  }
  const Index nearest = around[std::ranges::max_element(weights) - weights.begin()];
  const auto first_added = static_cast<Index>(first_balls_.size());
  sources.push_back(nearest < first_added ? nearest : sources[nearest - first_added]);
  if (has_point_tags(mesh_)) mesh_.point_tags.push_back(0);
  mesh_.points.push_back(point);
  return static_cast<Index>(mesh_.points.size() - 1);
}

void Surgery::add_tet(const Tet& tet, Index like) {
  for (const Index v : tet) later_balls_.emplace(v, static_cast<Index>(mesh_.tets.size()));
  mesh_.tets.push_back(tet);
  mesh_.regions.push_back(mesh_.regions[like]);
  for (Field& field : mesh_.cell_fields) {
    for (int c = 0; c < field.components; ++c) {
      field.values.push_back(field.values[std::size_t(like) * field.components + c]);
    }
  }
}

void Surgery::merge(Index v, Index w) {
  merge_in(mesh_.tets, ball(v), later_balls_, v, w);
  merge_in(mesh_.triangles, holders(mesh_.triangles, triangles_at_, v), triangles_at_, v, w);
  merge_in(mesh_.edges, holders(mesh_.edges, edges_at_, v), edges_at_, v, w);
}

}  // namespace anisotet
