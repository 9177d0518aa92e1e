#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Tasks that may take more than a moment must call `heed_stop`.
enum class TaskLength { brief, any };

/// Runs task(0) ... task(count - 1) on the worker threads. If several throw, the caller gets the
/// exception of the lowest number, so that messages do not depend on the thread count.
void parallel_tasks(std::size_t count, const std::function<void(std::size_t)>& task,
                    TaskLength length = TaskLength::brief);

/// Runs `work` with at most `threads` threads; zero means all that the machine has.
void with_threads(int threads, const std::function<void()>& work);
int thread_count();

/// Loops are cut into blocks of a fixed size, so that sums are the same on any number of threads.
inline constexpr std::size_t kBlockSize = 4096;
/// For items that take microseconds each, of which even a few are worth sharing out.
inline constexpr std::size_t kCostlyBlockSize = 512;
inline std::size_t block_count(std::size_t count) { return (count + kBlockSize - 1) / kBlockSize; }

/// Calls body(begin, end) for each block of [0, count).
template <class Body>
void parallel_blocks(std::size_t count, const Body& body, std::size_t size = kBlockSize) {
  parallel_tasks((count + size - 1) / size, [&](std::size_t block) {
    body(block * size, std::min(count, (block + 1) * size));
  });
}

template <class Body>
void parallel_for(std::size_t count, const Body& body, std::size_t size = kBlockSize) {
  parallel_blocks(
      count,
      [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) body(i);
      },
      size);
}

/// Sets a flag that other threads may set too.
inline void raise_flag(std::uint8_t& flag) {
  const std::atomic_ref shared(flag);
  if (shared.load(std::memory_order_relaxed) == 0) shared.store(1, std::memory_order_relaxed);
}

/// Calls add(total, i) within blocks, then merge(total, block_total) in the blocks' order.
template <class T, class Add, class Merge>
T parallel_reduce(std::size_t count, const T& zero, const Add& add, const Merge& merge) {
  std::vector<T> partial(block_count(count), zero);
  parallel_blocks(count, [&](std::size_t begin, std::size_t end) {
    T total = zero;
    for (std::size_t i = begin; i < end; ++i) add(total, i);
    partial[begin / kBlockSize] = total;
  });
  T total = zero;
  for (const T& part : partial) merge(total, part);
  return total;
}

/// What add(list, i) appends for each i, in order.
template <class T, class Add>
std::vector<T> parallel_collect(std::size_t count, const Add& add) {
  std::vector<std::vector<T>> blocks(block_count(count));
  parallel_blocks(count, [&](std::size_t begin, std::size_t end) {
    std::vector<T> own;
    for (std::size_t i = begin; i < end; ++i) add(own, i);
    blocks[begin / kBlockSize] = std::move(own);
  });
  std::size_t total = 0;
  for (const std::vector<T>& block : blocks) total += block.size();
  std::vector<T> all;
  all.reserve(total);
  for (const std::vector<T>& block : blocks) all.insert(all.end(), block.begin(), block.end());
  return all;
}

/// Those of 0 ... count - 1 that are wanted.
template <class IsWanted>
std::vector<Index> parallel_select(std::size_t count, const IsWanted& is_wanted) {
  return parallel_collect<Index>(count, [&](std::vector<Index>& found, std::size_t i) {
    if (is_wanted(i)) found.push_back(static_cast<Index>(i));
  });
}

template <class Term>
double parallel_sum(std::size_t count, const Term& term) {
  return parallel_reduce(
      count, 0.0, [&](double& total, std::size_t i) { total += term(i); },
      [](double& total, double part) { total += part; });
}

inline double sum_of(const std::vector<double>& parts) {
  return parallel_sum(parts.size(), [&](std::size_t i) { return parts[i]; });
}

/// `term(i)` gives a key and a number.
template <class Term>
std::map<int, double> parallel_sums_by_key(std::size_t count, const Term& term) {
  using Sums = std::map<int, double>;
  return parallel_reduce(
      count, Sums{},
      [&](Sums& sums, std::size_t i) {
        const auto [key, number] = term(i);
        sums[key] += number;
      },
      [](Sums& sums, const Sums& part) {
        for (const auto& [key, number] : part) sums[key] += number;
      });
}

}  // namespace anisotet
