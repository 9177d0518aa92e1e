#include "algebra/laplacian.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/memory.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// The upper triangle in one block of rows.
struct UpperRows {
  std::vector<RowTerm> entries;
  std::vector<std::size_t> ends;
};

/// Appends the sum of the terms for each column, ascending. `table` is room for a hash table.
void append_sums(std::span<const RowTerm> terms, std::vector<Index>& table,
                 std::vector<RowTerm>& sums) {
  const std::ptrdiff_t first = std::ssize(sums);
  const std::size_t mask = std::bit_ceil(2 * terms.size() + 1) - 1;
  table.assign(mask + 1, kNone);
  for (const RowTerm& term : terms) {
    std::size_t slot = (std::size_t(term.column) * 0x9E3779B1U >> 16) & mask;
    while (table[slot] != kNone && sums[table[slot]].column != term.column)
      slot = (slot + 1) & mask;
    if (table[slot] == kNone) {
      table[slot] = static_cast<Index>(sums.size());
      sums.push_back(term);
    } else {
      sums[table[slot]].weight += term.weight;
    }
  }
  std::sort(sums.begin() + first, sums.end(),
            [](const RowTerm& a, const RowTerm& b) { return a.column < b.column; });
}

template <class Visit>
void for_each_entry(const std::vector<UpperRows>& blocks, const Visit& visit) {
  Index row = 0;
  for (const UpperRows& block : blocks) {
    std::size_t k = 0;
    for (const std::size_t end : block.ends) {
      for (; k < end; ++k) visit(row, block.entries[k]);
      ++row;
    }
  }
}

}  // namespace

std::vector<double> diagonal_of(const Laplacian& matrix) {
  std::vector<double> diagonal = matrix.leak;
  parallel_for(matrix.size(), [&](std::size_t i) {
    matrix.for_row(i, [&](Index /*j*/, double w) { diagonal[i] += w; });
  });
  matrix.halo.add_up(diagonal);
  return diagonal;
}

double multiply(const Laplacian& matrix, std::span<const double> x, std::span<double> y) {
  const double energy = parallel_sum(matrix.size(), [&](std::size_t i) {
    y[i] = matrix.row_times(i, x);
    return x[i] * y[i];
  });
  matrix.halo.collect(y);
  return matrix.halo.team().sum(energy);
}

void keep_own_couplings(Laplacian& matrix, Halo halo, std::size_t first_common) {
  if (!halo.is_spread()) return;
  Index kept = 0, k = 0;
  for (Index i = 0; i < std::ssize(matrix.leak); ++i) {
    for (; k < matrix.graph.offsets[i + 1]; ++k) {
      const auto [low, high] = std::minmax({i, matrix.graph.items[k]});
      if (!halo.owns_cell(Edge{low, std::size_t(high) < first_common ? high : low})) continue;
      matrix.graph.items[kept] = matrix.graph.items[k];
      matrix.weights[kept++] = matrix.weights[k];
    }
    matrix.graph.offsets[i + 1] = kept;
  }
  matrix.graph.items.resize(kept);
  matrix.weights.resize(kept);
  matrix.halo = std::move(halo);
}

Laplacian build_laplacian(std::size_t size,
                          const std::function<double(std::size_t, RowTerms&)>& fill) {
  std::vector<UpperRows> blocks(block_count(size));
  Laplacian matrix;
  matrix.leak.resize(size);
  parallel_blocks(size, [&](std::size_t begin, std::size_t end) {
    constexpr std::size_t kUsualLength = 8;
    UpperRows& block = blocks[begin / kBlockSize];
    block.entries.reserve(kUsualLength * (end - begin));
    RowTerms row;
    std::vector<Index> table;
    for (std::size_t i = begin; i < end; ++i) {
      row.start(i);
      matrix.leak[i] = fill(i, row);
      append_sums(row.terms(), table, block.entries);
      block.ends.push_back(block.entries.size());
    }
  });

  matrix.graph = group_into_rows(
      size,
      [&](const auto& put) {
        for_each_entry(blocks, [&](Index i, const RowTerm& entry) {
          put(i, entry.column, entry.weight);
          put(entry.column, i, entry.weight);
        });
      },
      matrix.weights);
  return matrix;
}

std::array<Laplacian, 2> on_one_graph(const Laplacian& a, const Laplacian& b) {
  std::array<Laplacian, 2> both{{{{}, {}, a.leak, a.halo}, {{}, {}, b.leak, b.halo}}};
  Rows& graph = both[0].graph;
  graph.items.reserve(std::max(a.weights.size(), b.weights.size()));
  for (std::size_t i = 0; i < a.size(); ++i) {
    std::ranges::set_union(a.graph[i], b.graph[i], std::back_inserter(graph.items));
    graph.offsets.push_back(static_cast<Index>(graph.items.size()));
  }
  both[1].graph = graph;
  for (const int k : {0, 1}) {
    both[k].weights.resize(graph.items.size());
    parallel_for(a.size(), [&](std::size_t i) {
      Index place = graph.offsets[i];
      (k == 0 ? a : b).for_row(i, [&](Index j, double w) {
        while (graph.items[place] != j) ++place;
        both[k].weights[place] = w;
      });
    });
  }
  return both;
}

Laplacian sum_on_one_graph(Laplacian a, double factor, const Laplacian& b) {
  parallel_for(a.weights.size(), [&](std::size_t k) { a.weights[k] += factor * b.weights[k]; });
  parallel_for(a.size(), [&](std::size_t i) { a.leak[i] += factor * b.leak[i]; });
  return a;
}

Rows members_of(const Grouping& grouping) {
  return group_into_rows(grouping.count, [&](const auto& put) {
    for (Index i = 0; i < std::ssize(grouping.group); ++i) {
      if (grouping.group[i] != kNone) put(grouping.group[i], i);
    }
  });
}

Laplacian contract(const Laplacian& matrix, const Grouping& grouping) {
  const Rows members = members_of(grouping);
  Laplacian contracted = build_laplacian(grouping.count, [&](std::size_t group, RowTerms& row) {
    double leak = 0;
    for (const Index i : members[group]) {
      leak += matrix.leak[i];
      matrix.for_row(i, [&](Index j, double w) {
        const Index other = grouping.group[j];
        if (other == kNone) {
          leak += w;
        } else if (w != 0) {
          row.add(other, w);
        }
      });
    }
    return leak;
  });
  contracted.halo = grouping.halo;
  return contracted;
}

Laplacian select_rows(const Laplacian& matrix, const Grouping& grouping) {
  const Rows members = members_of(grouping);
  Laplacian made{{}, {}, std::vector<double>(grouping.count), grouping.halo};
  // Calls visit(its terms) for each group of a run, and notes its leak.
  const auto for_each_row = [&](const auto& visit) {
    parallel_blocks(
        grouping.count,
        [&](std::size_t begin, std::size_t end) {
          std::vector<RowTerm> terms, sums;
          std::vector<Index> table;
          for (std::size_t group = begin; group < end; ++group) {
            std::size_t count = 0;
            double leak = 0;
            Index last = kNone;
            bool is_ascending = true;
            for (const Index i : members[group]) {
              leak += matrix.leak[i];
              terms.resize(std::max(terms.size(), count + matrix.graph[i].size()));
              matrix.for_row(i, [&](Index j, double w) {
                const Index other = grouping.group[j];
                if (other == kNone) leak += w;
                if (other == kNone || other == Index(group)) return;
                is_ascending &= std::exchange(last, other) < other;
                terms[count++] = {other, w};
              });
            }
            made.leak[group] = leak;
            sums.clear();
            if (!is_ascending) append_sums(std::span(terms).first(count), table, sums);
            visit(group, is_ascending ? std::span(terms).first(count) : std::span(sums));
          }
        },
        kCostlyBlockSize);
  };
  std::vector<Index>& offsets = made.graph.offsets = std::vector<Index>(grouping.count + 1);
  for_each_row([&](std::size_t group, std::span<const RowTerm> terms) {
    offsets[group + 1] = Index(terms.size());
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  allocate(made.graph.items, offsets.back());
  allocate(made.weights, offsets.back());
  for_each_row([&](std::size_t group, std::span<const RowTerm> terms) {
    for (Index k = offsets[group]; const auto& [column, weight] : terms) {
      made.graph.items[k] = column;
      made.weights[k++] = weight;
    }
  });
  return made;
}

}  // namespace anisotet
