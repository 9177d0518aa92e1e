#include "mesh/split_edges.hpp"

#include <algorithm>

#include "core/rows.hpp"
#include "mesh/elements.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace {

/// Each element takes its edges in the one order of the list, so neighbours cut a face alike.
class Splitter {
 public:
  Splitter(std::size_t vertex_count, std::span<const EdgeSplit> splits)
      : splits_(splits),
        first_new_(Index(vertex_count)),
        at_low_end_(group_into_rows(vertex_count, [&](const auto& put) {
          for (Index s = 0; s < std::ssize(splits); ++s) put(splits[s].edge[0], s);
        })) {}

  /// Returns the old position of each piece.
  template <std::size_t N>
  std::vector<Index> split_all(std::vector<std::array<Index, N>>& elements) const {
    using Piece = std::pair<std::array<Index, N>, Index>;
    const auto pieces = parallel_collect<Piece>(elements.size(), [&](auto& found, std::size_t e) {
      add_pieces(Piece{elements[e], Index(e)}, found);
    });
    std::vector<Index> parents(pieces.size());
    elements.resize(pieces.size());
    parallel_for(pieces.size(),
                 [&](std::size_t i) { std::tie(elements[i], parents[i]) = pieces[i]; });
    return parents;
  }

 private:
  template <class Piece>
  void add_pieces(const Piece& piece, std::vector<Piece>& found) const {
    const auto& vertices = piece.first;
    auto first = Index(splits_.size());
    for (const Index v : vertices) {
      if (v >= first_new_) continue;
      for (const Index s : at_low_end_[v]) {
        if (s < first && std::ranges::count(vertices, splits_[s].edge[1]) > 0) first = s;
      }
    }
    if (first == std::ssize(splits_)) return found.push_back(piece);
    for (const Index end : splits_[first].edge) {
      Piece half = piece;
      std::ranges::replace(half.first, end, first_new_ + first);
      add_pieces(half, found);
    }
  }

  std::span<const EdgeSplit> splits_;
  Index first_new_;
  Rows at_low_end_;
};

template <class T>
void inherit_rows(std::vector<T>& values, const std::vector<Index>& parents,
                  std::size_t width = 1) {
  std::vector<T> inherited(parents.size() * width);
  parallel_for(parents.size(), [&](std::size_t i) {
    std::copy_n(&values[parents[i] * width], width, &inherited[i * width]);
  });
  values = std::move(inherited);
}

void inherit_marks(std::vector<int>& tags, std::vector<Index>& required,
                   const std::vector<Index>& parents) {
  std::vector<std::uint8_t> was_required(tags.size());
  for (const Index i : required) was_required[i] = 1;
  required =
      parallel_select(parents.size(), [&](std::size_t i) { return was_required[parents[i]]; });
  inherit_rows(tags, parents);
}

void add_split_vertices(Mesh& mesh, std::span<const EdgeSplit> splits) {
  const bool is_tagged = has_point_tags(mesh);
  for (const auto& [edge, share] : splits) {
    const Vec3 from = mesh.points[edge[0]];
    mesh.points.push_back(from + share * (mesh.points[edge[1]] - from));
    for (Field& field : mesh.point_fields) {
      const std::size_t width = field.components;
      for (std::size_t k = 0; k < width; ++k) {
        field.values.push_back(
            std::lerp(field.values[edge[0] * width + k], field.values[edge[1] * width + k], share));
      }
    }
  }
  if (is_tagged) mesh.point_tags.resize(mesh.points.size());
}

}  // namespace

void split_edges(Mesh& mesh, std::span<const EdgeSplit> splits) {
  if (splits.empty()) return;
  const Splitter splitter(mesh.points.size(), splits);
  add_split_vertices(mesh, splits);
  inherit_marks(mesh.edge_tags, mesh.required.edges, splitter.split_all(mesh.edges));
  inherit_marks(mesh.triangle_tags, mesh.required.triangles, splitter.split_all(mesh.triangles));
  const std::vector<Index> parents = splitter.split_all(mesh.tets);
  inherit_marks(mesh.regions, mesh.required.tets, parents);
  for (Field& field : mesh.cell_fields) inherit_rows(field.values, parents, field.components);
}

template <std::size_t N>
std::vector<Edge> edges_of(const std::vector<std::array<Index, N>>& elements,
                           std::span<const Index> chosen) {
  std::vector<Edge> edges;
  for (const Index e : chosen) {
    for (const Index a : elements[e]) {
      for (const Index b : elements[e]) {
        if (a < b) edges.push_back({a, b});
      }
    }
  }
  sort_without_repeats(edges);
  return edges;
}

template std::vector<Edge> edges_of(const std::vector<Triangle>&, std::span<const Index>);
template std::vector<Edge> edges_of(const std::vector<Tet>&, std::span<const Index>);

}  // namespace anisotet
