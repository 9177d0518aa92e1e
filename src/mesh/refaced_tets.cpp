#include "mesh/refaced_tets.hpp"

#include <algorithm>

#include <utility>
#include "mesh/convex_polygon.hpp"
#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

Triangle sorted_face(Triangle face) {
  std::ranges::sort(face);
  return face;
}

}  // namespace

template <std::size_t N>
Index Refacing::add_vertex(const std::array<Index, N>& among,
                           const std::array<double, N>& weights) {
  Vec3 p = mesh_.points[among[0]];
  for (std::size_t k = 1; k < N; ++k)
    p += weights[k] * (mesh_.points[among[k]] - mesh_.points[among[0]]);
  mesh_.points.push_back(p);
  for (Field& field : mesh_.point_fields) {
    for (std::size_t c = 0, width = field.components; c < width; ++c) {
      double value = 0;
      for (std::size_t k = 0; k < N; ++k) value += weights[k] * field.values[among[k] * width + c];
      field.values.push_back(value);
    }
  }
  return Index(mesh_.points.size()) - 1;
}

Index Refacing::vertex_at(const Triangle& face, const Vec3& p, double slack) {
  const auto is_there = [&](Index v) { return norm(mesh_.points[v] - p) <= slack; };
  const Triangle own = sorted_face(face);
  if (const auto corner = std::ranges::find_if(own, is_there); corner != own.end()) return *corner;
  for (const Edge edge : {Edge{own[0], own[1]}, {own[0], own[2]}, {own[1], own[2]}}) {
    const auto [from, to] = corners(mesh_, edge);
    const Vec3 near = nearest_on_segment(p, from, to);
    if (norm(near - p) > slack) continue;
    for (const auto& [share, v] : on_edges_[edge]) {
      if (is_there(v)) return v;
    }
    const double share = norm(near - from) / norm(to - from);
    return on_edges_[edge][share] = add_vertex(edge, {1 - share, share});
  }
  std::vector<Index>& inside = in_faces_[own];
  if (const auto known = std::ranges::find_if(inside, is_there); known != inside.end())
    return *known;
  const auto [a, b, c] = corners(mesh_, own);
  const double area = norm(area_vector({a, b, c})), second = norm(area_vector({a, p, c})) / area,
               third = norm(area_vector({a, b, p})) / area;
  return inside.emplace_back(add_vertex(own, {1 - second - third, second, third}));
}

void Refacing::add_piece(const Triangle& face, const Triangle& piece) {
  pieces_[sorted_face(face)].push_back(piece);
}

std::vector<Index> Refacing::inner_vertices(Index from, Index to) const {
  std::vector<Index> vertices;
  if (const auto found = on_edges_.find({std::min(from, to), std::max(from, to)});
      found != on_edges_.end()) {
    for (const auto& [share, v] : found->second) vertices.push_back(v);
  }
  if (from > to) std::ranges::reverse(vertices);
  return vertices;
}

std::vector<Triangle> Refacing::pieces_of(const Triangle& face) const {
  const Triangle own = sorted_face(face);
  std::vector<Triangle> pieces;
  if (const auto given = pieces_.find(own); given != pieces_.end()) {
    pieces = given->second;
  } else {
    std::vector<OutlineCorner> polygon;
    for (int k = 0; k < 3; ++k) {
      polygon.push_back({own[k], 1U << k | 1U << (k + 2) % 3});
      for (const Index v : inner_vertices(own[k], own[(k + 1) % 3]))
        polygon.push_back({v, 1U << k});
    }
    pieces = triangles_of(std::move(polygon), mesh_.points);
  }
  for (Triangle& piece : pieces) {
    if (dot(area_vector(corners(mesh_, piece)), area_vector(corners(mesh_, face))) < 0)
      std::swap(piece[0], piece[1]);
  }
  return pieces;
}

void Refacing::apply() && {
  std::vector<std::uint8_t> is_touched(mesh_.points.size());
  for (const auto& [face, pieces] : pieces_) {
    for (const Index v : face) is_touched[v] = 1;
  }
  const auto touches = [&](const auto& element) {
    return std::ranges::count_if(element, [&](Index v) { return is_touched[v]; }) > 1;
  };
  // The first piece takes the place of the whole.
  const auto replace = [](auto& elements, std::vector<int>& tags, std::size_t e,
                          const auto& pieces) {
    elements[e] = pieces[0];
    elements.insert(elements.end(), pieces.begin() + 1, pieces.end());
    tags.resize(elements.size(), int{tags[e]});
  };
  for (std::size_t t = 0, count = mesh_.tets.size(); t < count; ++t) {
    std::vector<Tet> pieces;
    for (int k = 0; k < 4 && touches(mesh_.tets[t]); ++k) {
      for (const auto [a, b, c] : pieces_of(face_of(mesh_.tets[t], k)))
        pieces.push_back({Index(mesh_.points.size()), a, b, c});
    }
    if (pieces.size() <= 4) continue;
    add_vertex(Tet(mesh_.tets[t]), {0.25, 0.25, 0.25, 0.25});
    replace(mesh_.tets, mesh_.regions, t, pieces);
    for (Field& field : mesh_.cell_fields) {
      for (std::size_t n = 0; n < (pieces.size() - 1) * field.components; ++n)
        field.values.push_back(field.values[t * field.components + n % field.components]);
    }
  }
  for (std::size_t f = 0, count = mesh_.triangles.size(); f < count; ++f) {
    if (touches(mesh_.triangles[f]))
      replace(mesh_.triangles, mesh_.triangle_tags, f, pieces_of(mesh_.triangles[f]));
  }
  for (std::size_t e = 0, count = mesh_.edges.size(); e < count; ++e) {
    std::vector<Edge> pieces{mesh_.edges[e]};
    for (const Index v : inner_vertices(pieces[0][0], pieces[0][1]))
      pieces.push_back({v, std::exchange(pieces.back()[1], v)});
    replace(mesh_.edges, mesh_.edge_tags, e, pieces);
  }
  if (!mesh_.point_tags.empty()) mesh_.point_tags.resize(mesh_.points.size());
}

}  // namespace anisotet
