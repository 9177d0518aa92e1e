#include "fem/linear/laplacian.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace anisotet {

std::vector<double> diagonal_of(const Laplacian& matrix) {
  std::vector<double> diagonal = matrix.leak;
  parallel_for(matrix.size(), [&](std::size_t i) {
    matrix.for_row(i, [&](Index /*j*/, double w) { diagonal[i] += w; });
  });
  return diagonal;
}

double multiply(const Laplacian& matrix, std::span<const double> x, std::span<double> y) {
  return parallel_sum(matrix.size(), [&](std::size_t i) {
    y[i] = matrix.row_times(i, x);
    return x[i] * y[i];
  });
}

void RowSum::insert(const Entry& entry) {
  table_[entry.slot] = static_cast<Index>(entries_.size());
  entries_.push_back(entry);
  if (4 * entries_.size() < table_.size()) return;
  table_.assign(4 * table_.size(), kNone);
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    entries_[k].slot = slot_of(entries_[k].column);
    table_[entries_[k].slot] = static_cast<Index>(k);
  }
}

void RowSum::flush(std::vector<Index>& columns, std::vector<double>& weights) {
  std::sort(entries_.begin(), entries_.end(),
            [](const Entry& a, const Entry& b) { return a.column < b.column; });
  for (const Entry& entry : entries_) {
    columns.push_back(entry.column);
    weights.push_back(entry.weight);
    table_[entry.slot] = kNone;
  }
  entries_.clear();
}

Laplacian build_laplacian(std::size_t size,
                          const std::function<double(std::size_t, RowSum&)>& fill) {
  constexpr std::size_t kUsualRowLength = 16;
  std::vector<std::vector<Index>> columns(block_count(size));
  std::vector<std::vector<double>> weights(block_count(size));
  Laplacian matrix;
  std::vector<Index>& offsets = matrix.graph.offsets;
  offsets.assign(size + 1, 0);
  matrix.leak.resize(size);
  parallel_blocks(size, [&](std::size_t begin, std::size_t end) {
    const std::size_t block = begin / kBlockSize;
    columns[block].reserve(kUsualRowLength * (end - begin));
    weights[block].reserve(kUsualRowLength * (end - begin));
    RowSum row;
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t before = columns[block].size();
      matrix.leak[i] = fill(i, row);
      row.flush(columns[block], weights[block]);
      offsets[i + 1] = static_cast<Index>(columns[block].size() - before);
    }
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  const auto join = [&](auto& blocks, auto& whole) {
    whole.reserve(offsets.back());
    for (const auto& block : blocks) whole.insert(whole.end(), block.begin(), block.end());
    blocks.clear();
  };
  join(weights, matrix.weights);
  join(columns, matrix.graph.items);
  return matrix;
}

Rows members_of(const Grouping& grouping) {
  Rows rows;
  rows.offsets.assign(grouping.count + 2, 0);
  for (const Index group : grouping.group) {
    if (group != kNone) ++rows.offsets[group + 2];
  }
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  rows.items.resize(rows.offsets.back());
  for (std::size_t i = 0; i < grouping.group.size(); ++i) {
    const Index group = grouping.group[i];
    if (group != kNone) rows.items[rows.offsets[group + 1]++] = static_cast<Index>(i);
  }
  rows.offsets.pop_back();
  return rows;
}

Laplacian contract(const Laplacian& matrix, const Grouping& grouping) {
  const Rows members = members_of(grouping);
  return build_laplacian(grouping.count, [&](std::size_t group, RowSum& row) {
    double leak = 0;
    for (const Index i : members[group]) {
      leak += matrix.leak[i];
      matrix.for_row(i, [&](Index j, double w) {
        const Index other = grouping.group[j];
        if (other == kNone) {
          leak += w;
        } else if (other != Index(group) && w != 0) {
          row.add(other, w);
        }
      });
    }
    return leak;
  });
}

}  // namespace anisotet
