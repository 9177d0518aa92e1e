#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// Cells that come and go, with the list of those at each vertex. Changes can be taken back.
template <std::size_t N>
class CellStore {
 public:
  CellStore(std::vector<Cell<N>> cells, Index vertex_count)
      : cells_(std::move(cells)), lists_(vertex_count) {
    for (const Cell<N>& cell : cells_) {
      for (const Index v : cell.v) ++lists_[v].capacity;
    }
    Index end = 0;
    for (List& list : lists_) {
      list.begin = end;
      end += list.capacity += list.capacity > 0 ? kFirstCapacity / 4 : 0;
    }
    pool_.reserve(2 * std::size_t(end));
    pool_.resize(end + kStride);
    for (Index c = 0; c < std::ssize(cells_); ++c) link(c);
  }

  Cell<N>& operator[](Index c) { return cells_[c]; }
  const Cell<N>& operator[](Index c) const { return cells_[c]; }
  std::span<Cell<N>> all() { return cells_; }
  /// One more than the highest cell number; some below it are unused.
  Index end() const { return static_cast<Index>(cells_.size()); }
  bool in_use(Index c) const { return cells_[c].v[0] != kNone; }

  /// Valid until the next change.
  std::span<const Index> at(Index v) const {
    return {pool_.data() + lists_[v].begin, static_cast<std::size_t>(lists_[v].size)};
  }

  /// A cell that holds all the vertices, or kNone.
  template <class... Others>
  Index find(Index v, Others... others) const {
    for (const Index c : at(v)) {
      if ((cells_[c].has(others) && ...)) return c;
    }
    return kNone;
  }

  /// Replaces `found` with the cells that hold both vertices.
  void find_all(Index v, Index w, std::vector<Index>& found) const {
    found.clear();
    const auto list = at(v);
    for (std::size_t first = 0; first < list.size(); first += 64) {
      std::uint64_t bits = 0;
      for (std::size_t i = std::min(first + 64, list.size()); i-- > first;)
        bits = 2 * bits + cells_[list[i]].has(w);
      for (; bits != 0; bits &= bits - 1) found.push_back(list[first + std::countr_zero(bits)]);
    }
  }

  void reserve_vertex(Index v) {
    if (v >= std::ssize(lists_)) lists_.resize(v + 1);
  }

  void add(const Cell<N>& cell) {
    if (unused_.empty()) {
      unused_.push_back(end());
      cells_.emplace_back();
    }
    const Index c = unused_.back();
    unused_.pop_back();
    cells_[c] = cell;
    link(c);
    if (recording_) journal_.push_back({Change::added, c, cell});
  }

  void remove(Index c) {
    if (recording_) journal_.push_back({Change::removed, c, cells_[c]});
    for (const Index v : cells_[c].v) {
      List& list = lists_[v];
      Index* const items = pool_.data() + list.begin;
      items[place_among(items, c)] = items[list.size - 1];
      --list.size;
    }
    cells_[c].v[0] = kNone;
    unused_.push_back(c);
  }

  void set_distortion(Index c, float distortion) {
    if (recording_) journal_.push_back({Change::remeasured, c, cells_[c]});
    cells_[c].distortion = distortion;
  }

  void record() {
    recording_ = true;
    journal_.clear();
  }

  /// The cells in use. It leaves the store empty.
  std::vector<Cell<N>> take() {
    std::erase_if(cells_, [](const Cell<N>& cell) { return cell.v[0] == kNone; });
    return std::move(cells_);
  }

  /// Ends the recording, and keeps its changes or takes them back.
  void settle(bool keep) {
    recording_ = false;
    if (keep) return;
    for (auto entry = journal_.rbegin(); entry != journal_.rend(); ++entry) {
      if (entry->change == Change::added) remove(entry->index);
      // Unused numbers form a stack, so a cell comes back under its old one.
      if (entry->change == Change::removed) add(entry->cell);
      if (entry->change == Change::remeasured) cells_[entry->index] = entry->cell;
    }
  }

 private:
  static constexpr Index kFirstCapacity = N == 4 ? 32 : 8;
  /// The pool has this many spare places at its end.
  static constexpr Index kStride = kFirstCapacity;
  struct List {
    Index begin = 0, size = 0, capacity = 0;
  };
  enum class Change { added, removed, remeasured };
  struct Entry {
    Change change;
    Index index;
    Cell<N> cell;
  };

  /// Most lists are searched in one stride, with no branch to guess.
  static int place_among(const Index* items, Index c) {
    for (int first = 0;; first += kStride) {
      unsigned bits = 0;
#pragma GCC unroll 8
      for (int k = 0; k < kStride; k += 4) bits |= matches_among_four(items + first + k, c) << k;
      if (bits != 0) return first + std::countr_zero(bits);
    }
  }

  void link(Index c) {
    for (const Index v : cells_[c].v) {
      List& list = lists_[v];
      if (list.size == list.capacity) enlarge(list);
      pool_[list.begin + list.size++] = c;
    }
  }

  void enlarge(List& list) {
    const auto begin = static_cast<Index>(pool_.size()) - kStride;
    list.capacity = std::max(kFirstCapacity, list.capacity * 3 / 2);
    pool_.resize(pool_.size() + list.capacity);
    std::copy_n(pool_.begin() + list.begin, list.size, pool_.begin() + begin);
    list.begin = begin;
  }

  std::vector<Cell<N>> cells_;
  std::vector<List> lists_;
  std::vector<Index> pool_, unused_;
  std::vector<Entry> journal_;
  bool recording_ = false;
};

}  // namespace anisotet::remeshing
