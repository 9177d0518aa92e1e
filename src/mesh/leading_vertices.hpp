#pragma once

#include <algorithm>

#include "core/rows.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

inline Tet ascending(const Tet& tet) {
  const Index a = std::min(tet[0], tet[1]), b = std::max(tet[0], tet[1]),
              c = std::min(tet[2], tet[3]), d = std::max(tet[2], tet[3]);
  const Index second = std::max(a, c), third = std::min(b, d);
  return {std::min(a, c), std::min(second, third), std::max(second, third), std::max(b, d)};
}

/// Groups the tetrahedra by each of their `Leaders` lowest vertices, block by block of vertices.
/// Two find every face at its lowest vertex, and three every edge.
template <int Leaders>
class LeadingVertices {
 public:
  explicit LeadingVertices(const Mesh& mesh) : mesh_(mesh) {
    while (mesh.points.size() >> shift_ >= kMostBlocks) ++shift_;
    blocks_ = group_into_few_rows(mesh.tets.size(), (mesh.points.size() >> shift_) + 1,
                                  [&](std::size_t t, const auto& put) {
                                    const Tet order = ascending(mesh.tets[t]);
                                    put(order[0] >> shift_, Index(t));
                                    if (order[0] >> shift_ == order[Leaders - 1] >> shift_) return;
                                    for (int k = 1; k < Leaders; ++k) {
                                      if (order[k] >> shift_ != order[k - 1] >> shift_)
                                        put(order[k] >> shift_, Index(t));
                                    }
                                  });
  }

  std::size_t block_count() const { return blocks_.size(); }

  /// Calls visit(v, tets) for the vertices of a block that lead any. Both ascend.
  template <class Visit>
  void visit_block(std::size_t block, const Visit& visit) const {
    const auto first = static_cast<Index>(block << shift_), size = Index{1} << shift_;
    std::vector<std::array<Index, Leaders>> leaders(blocks_[block].size());
    for (std::size_t i = 0; i < leaders.size(); ++i) {
      const Tet order = ascending(mesh_.tets[blocks_[block][i]]);
      // Those of other blocks go to one more row.
      for (int k = 0; k < Leaders; ++k)
        leaders[i][k] = Index(std::min(unsigned(order[k] - first), unsigned(size)));
    }
    const Rows rows = group_into_rows(size + 1, [&](const auto& put) {
      for (std::size_t i = 0; i < leaders.size(); ++i) {
#pragma GCC unroll 3
        for (const Index row : leaders[i]) put(row, blocks_[block][i]);
      }
    });
    for (Index row = 0; row < size; ++row) {
      if (!rows[row].empty()) visit(first + row, rows[row]);
    }
  }

 private:
  static constexpr std::size_t kMostBlocks = 2048;

  const Mesh& mesh_;
  int shift_ = 11;
  Rows blocks_;
};

/// Lists the vertices of the tetrahedra at one vertex.
class BallVertices {
 public:
  struct End {
    Index vertex, tet;  ///< The first that has the edge.
  };

  /// Those above `floor`. Valid until the next call, which must be for another vertex.
  std::span<const End> of(Index v, const Mesh& mesh, std::span<const Index> tets, Index floor) {
    if (ends_.size() < 4 * tets.size()) ends_.resize(4 * tets.size());
    End* const begin = ends_.data();
    End* next = begin;
    for (const Index t : tets) {
#pragma GCC unroll 4
      for (const Index w : mesh.tets[t]) {
        // A small table answers without a branch, unless another neighbour has taken the slot.
        const bool is_higher = w > floor;
        Edge& slot = table_[is_higher * (1 + w % kSlots)];
        bool is_new = is_higher & (slot[0] != v + 1);
        if (is_higher & !is_new & (slot[1] != w)) [[unlikely]] {
          is_new = std::none_of(begin, next, [w](const End& end) { return end.vertex == w; });
        }
        slot = {v + 1, w};
        *next = {w, t};
        next += is_new;
      }
    }
    return {begin, next};
  }

 private:
  static constexpr unsigned kSlots = 1024;
  std::array<Edge, 1 + kSlots> table_{};
  std::vector<End> ends_;
};

}  // namespace anisotet
