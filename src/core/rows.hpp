#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/memory.hpp"
#include "core/parallel.hpp"

namespace anisotet {

/// Rows of indices in one array.
struct Rows {
  std::vector<Index> offsets{0}, items;

  std::size_t size() const { return offsets.size() - 1; }
  std::span<const Index> operator[](std::size_t row) const {
    return {items.data() + offsets[row], items.data() + offsets[row + 1]};
  }
};

/// A counting sort. `list(put)` calls put(row, item, values...) for each item, and is run twice.
/// The values go to the arrays `beside`, in the order of the items.
template <class List, class... Values>
Rows group_into_rows(std::size_t row_count, const List& list, std::vector<Values>&... beside) {
  Rows rows;
  rows.offsets.assign(row_count + 2, 0);
  list([&](Index row, Index, const Values&...) { ++rows.offsets[row + 2]; });
  for (std::size_t r = 2; r < rows.offsets.size(); ++r) rows.offsets[r] += rows.offsets[r - 1];
  rows.items.resize(rows.offsets.back());
  (beside.resize(rows.items.size()), ...);
  list([&](Index row, Index item, const Values&... values) {
    const Index place = rows.offsets[row + 1]++;
    rows.items[place] = item;
    ((beside[place] = values), ...);
  });
  rows.offsets.pop_back();
  return rows;
}

/// The same on threads, for no more than some thousand rows. `list(i, put)` calls put(row, item)
/// for the items of one of `count` sources.
template <class List>
Rows group_into_few_rows(std::size_t count, std::size_t row_count, const List& list) {
  constexpr std::size_t kMostStripes = 256;
  const std::size_t stripes = std::min(block_count(count), kMostStripes);
  std::vector<std::vector<Index>> places(stripes);
  const auto list_stripe = [&](std::size_t stripe, const auto& put) {
    for (std::size_t i = count * stripe / stripes, end = count * (stripe + 1) / stripes; i < end;
         ++i)
      list(i, put);
  };
  parallel_tasks(stripes, [&](std::size_t stripe) {
    std::vector<Index> own(row_count);
    list_stripe(stripe, [&](Index row, Index) { ++own[row]; });
    places[stripe] = std::move(own);
  });
  Rows rows;
  for (std::size_t row = 0; row < row_count; ++row) {
    Index end = rows.offsets.back();
    for (std::vector<Index>& own : places) end += std::exchange(own[row], end);
    rows.offsets.push_back(end);
  }
  allocate(rows.items, rows.offsets.back());
  parallel_tasks(stripes, [&](std::size_t stripe) {
    std::vector<Index> own = places[stripe];
    list_stripe(stripe, [&](Index row, Index item) { rows.items[own[row]++] = item; });
  });
  return rows;
}

}  // namespace anisotet
