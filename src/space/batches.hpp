#pragma once

#include <numeric>

#include "core/parallel.hpp"

namespace anisotet {

/// Some elements of a mesh, at whose points a coefficient is evaluated in one call.
using Batch = std::span<const Index>;

inline constexpr std::size_t kBatchSize = 512;

/// For work that grows with the nodes of an element, so that threads have enough tasks.
inline std::size_t batch_size_of(int order) { return kBatchSize >> std::max(0, order - 3); }

/// The elements from zero up to `count`.
inline std::vector<Index> first_elements(std::size_t count) {
  std::vector<Index> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// Calls visit(batch) on threads.
template <class Visit>
void for_each_batch(Batch elements, const Visit& visit, std::size_t size = kBatchSize) {
  parallel_blocks(
      elements.size(),
      [&](std::size_t begin, std::size_t end) { visit(elements.subspan(begin, end - begin)); },
      size);
}

/// Calls compute(batch) on threads, and gather(batch, its result) in order, so that sums come out
/// the same on any number of them.
template <class Compute, class Gather>
void gather_batches(Batch elements, const Compute& compute, const Gather& gather,
                    std::size_t size = kBatchSize) {
  constexpr std::size_t kAtOnce = 64;
  for (; !elements.empty();
       elements = elements.subspan(std::min(kAtOnce * size, elements.size()))) {
    const auto batch = [&](std::size_t k) {
      return elements.subspan(k * size, std::min(size, elements.size() - k * size));
    };
    std::vector<decltype(compute(elements))> results(
        std::min(kAtOnce, (elements.size() + size - 1) / size));
    parallel_tasks(results.size(), [&](std::size_t k) { results[k] = compute(batch(k)); });
    for (std::size_t k = 0; k < results.size(); ++k) gather(batch(k), results[k]);
  }
}

}  // namespace anisotet
