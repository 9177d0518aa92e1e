#pragma once

#include <bit>

#include "anisotet/mesh.hpp"
#include "core/team.hpp"

namespace anisotet {

/// Where the items with some global numbers are on this rank.
class NumberTable {
 public:
  explicit NumberTable(std::size_t most = 0) : slots_(std::bit_ceil(2 * most + 1)) {}

  /// -1 if it is not there.
  Index find(Global number) const { return slots_[slot_of(number)].place; }
  /// Returns the place that it has: this one, unless it was there.
  Index add(Global number, Index place) {
    if (2 * count_ + 2 > slots_.size()) grow();
    Slot& slot = slots_[slot_of(number)];
    if (slot.place >= 0) return slot.place;
    ++count_;
    return (slot = {number, place}).place;
  }

 private:
  struct Slot {
    Global number = 0;
    Index place = -1;
  };

  std::size_t slot_of(Global number) const {
    // Numbers come in runs, which so stay together in memory.
    constexpr std::uint64_t kRun = 16;
    std::size_t i = (std::uint64_t(number) / kRun * 0x9E3779B97F4A7C15U >> 32) * kRun +
                    std::uint64_t(number) % kRun;
    while (slots_[i &= slots_.size() - 1].place >= 0 && slots_[i].number != number) ++i;
    return i;
  }
  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.place >= 0) slots_[slot_of(slot.number)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t count_ = 0;
};

}  // namespace anisotet
