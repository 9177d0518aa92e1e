#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace anisotet {

/// Runs task(0) ... task(count - 1) on the worker threads. If several throw, the caller gets the
/// exception of the lowest number, so that messages do not depend on the thread count.
void parallel_tasks(std::size_t count, const std::function<void(std::size_t)>& task);

/// Runs `work` with at most `threads` threads; zero means all that the machine has.
void with_threads(int threads, const std::function<void()>& work);
int thread_count();

/// Loops are cut into blocks of a fixed size, so that sums are the same on any number of threads.
inline constexpr std::size_t kBlockSize = 4096;
inline std::size_t block_count(std::size_t count) { return (count + kBlockSize - 1) / kBlockSize; }

/// Calls body(begin, end) for each block of [0, count).
template <class Body>
void parallel_blocks(std::size_t count, const Body& body) {
  parallel_tasks(block_count(count), [&](std::size_t block) {
    body(block * kBlockSize, std::min(count, (block + 1) * kBlockSize));
  });
}

template <class Body>
void parallel_for(std::size_t count, const Body& body) {
  parallel_blocks(count, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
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

template <class Term>
double parallel_sum(std::size_t count, const Term& term) {
  return parallel_reduce(
      count, 0.0, [&](double& total, std::size_t i) { total += term(i); },
      [](double& total, double part) { total += part; });
}

}  // namespace anisotet
