#include "discrete/assembly.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <numeric>

#include "anisotet/error.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// The columns of a row. The nodes of one edge or face follow each other, and share them.
class RowPattern {
 public:
  RowPattern(const Mesh& mesh, const Space& space, const Rows& tets_at, const Rows& others)
      : mesh_(mesh), space_(space), tets_at_(tets_at), others_(others) {}

  void move_to(std::size_t node) {
    const bool is_same =
        !columns.empty() && std::ranges::equal(tets_at_[node], tets_at_[node - 1]) &&
        !tets_at_[node].empty() && others_[node].empty() && others_[node - 1].empty();
    if (is_same) return;
    nodes.clear();
    for (const Index t : tets_at_[node]) {
      const LocalNodes own = space_.of_tet(mesh_, t);
      nodes.insert(nodes.end(), own.begin(), own.end());
    }
    nodes.insert(nodes.end(), others_[node].begin(), others_[node].end());
    nodes.push_back(Index(node));
    // A hash table finds the distinct ones, so that only those are sorted.
    const std::size_t mask = std::bit_ceil(2 * nodes.size()) - 1;
    table_.assign(mask + 1, kNone);
    places.resize(nodes.size());
    columns.clear();
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      std::size_t slot = (std::size_t(nodes[k]) * 0x9E3779B1U >> 16) & mask;
      while (table_[slot] != kNone && table_[slot] != nodes[k]) slot = (slot + 1) & mask;
      if (std::exchange(table_[slot], nodes[k]) == kNone)
        columns.push_back(std::uint64_t(nodes[k]) << 32 | slot);
      places[k] = Index(slot);
    }
    if (!sorts) return;
    std::ranges::sort(columns);
    for (std::size_t c = 0; c < columns.size(); ++c) table_[std::uint32_t(columns[c])] = Index(c);
    for (Index& place : places) place = table_[place];
  }
  Index column(std::size_t c) const { return Index(columns[c] >> 32); }

  bool sorts = false;
  std::vector<std::uint64_t> columns;  ///< With the row itself.
  /// Those of each tetrahedron in turn, then the other matrix's, and their places among the
  /// columns.
  std::vector<Index> nodes, places;

 private:
  const Mesh& mesh_;
  const Space& space_;
  const Rows &tets_at_, &others_;
  std::vector<Index> table_;
};

}  // namespace

Laplacian add_tet_couplings(const Mesh& mesh, const Space& space, const TetEntries& entries_of,
                            const Laplacian& others) {
  const int size = basis_of(4, space.order()).size();
  const std::size_t each = triangle_place(size, 0);
  std::vector<double> entries;
  allocate(entries, entries_of ? each * mesh.tets.size() : 0);
  for_each_batch(
      first_elements(entries.size() / each),
      [&](Batch tets) {
        entries_of(tets, {&entries[each * tets[0]], each * tets.size()});
      },
      batch_size_of(space.order()));
  const Rows tets_at = group_into_rows(others.size(), [&](const auto& put) {
    for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
      for (const Index node : space.of_tet(mesh, t)) put(node, t);
    }
  });
  const auto for_each_row = [&](bool sorts, const auto& visit) {
    parallel_blocks(
        others.size(),
        [&](std::size_t begin, std::size_t end) {
          RowPattern pattern(mesh, space, tets_at, others.graph);
          pattern.sorts = sorts;
          std::vector<double> sums;
          for (std::size_t node = begin; node < end; ++node) {
            pattern.move_to(node);
            visit(node, pattern, sums);
          }
        },
        kCostlyBlockSize / 2);
  };

  Laplacian sum{{std::vector<Index>(others.size() + 1), {}}, {}, others.leak};
  std::vector<Index>& offsets = sum.graph.offsets;
  for_each_row(false, [&](std::size_t node, const RowPattern& pattern, auto&) {
    offsets[node + 1] = Index(pattern.columns.size()) - 1;
  });
  if (!std::in_range<Index>(std::accumulate(offsets.begin(), offsets.end(), std::int64_t{0})))
    throw InputError(
        "the matrix has more entries than one rank can number; take a lower order, fewer elements, "
        "or more ranks");
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  allocate(sum.graph.items, offsets.back());
  allocate(sum.weights, offsets.back());
  for_each_row(true, [&](std::size_t node, const RowPattern& pattern, std::vector<double>& sums) {
    sums.assign(pattern.columns.size(), 0);
    std::size_t k = 0;
    for (const Index t : entries_of ? tets_at[node] : Batch()) {
      const double* own = &entries[each * t];
      const auto i = int(std::find(&pattern.nodes[k], &pattern.nodes[k] + size, Index(node)) -
                         &pattern.nodes[k]);
      for (int j = 0; j < i; ++j) sums[pattern.places[k + j]] -= own[triangle_place(i, j)];
      for (int j = i + 1; j < size; ++j) sums[pattern.places[k + j]] -= own[triangle_place(j, i)];
      k += size;
    }
    k = size * tets_at[node].size();
    others.for_row(node, [&](Index, double w) { sums[pattern.places[k++]] += w; });
    Index place = offsets[node];
    for (std::size_t c = 0; c < sums.size(); ++c) {
      if (pattern.column(c) == Index(node)) continue;
      sum.graph.items[place] = pattern.column(c);
      sum.weights[place++] = sums[c];
    }
  });
  return sum;
}

}  // namespace anisotet
