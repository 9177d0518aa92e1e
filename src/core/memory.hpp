#pragma once

#include <cstddef>
#include <vector>

namespace anisotet {

/// Has the system provide this untouched memory now, on threads and in large pages where it can.
void claim_pages(void* memory, std::size_t bytes);

/// Makes an empty array that long. The first touch of its pages would otherwise fall to one thread.
template <class T>
void allocate(std::vector<T>& items, std::size_t count, std::size_t spare = 0,
              const T& value = {}) {
  items = std::vector<T>();
  items.reserve(count + spare);
  claim_pages(items.data(), count * sizeof(T));
  items.resize(count, value);
}

/// The bytes that each of so many processes on this machine may use.
double memory_for_each_of(int processes);

/// How many items of this size can be held: in the memory that the current team may use, and in
/// 32-bit indices.
double most_that_fit(double bytes_each);

/// Hands freed memory back to the system, so that a phase with other needs does not add to it.
void release_freed_memory();

/// Throws InputError if this many elements cannot be held.
void require_memory_for(double elements, double bytes_per_element);

}  // namespace anisotet
