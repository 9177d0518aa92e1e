#pragma once

namespace anisotet {

/// How many items of this size can be held: in the memory that the process may use, and in
/// 32-bit indices.
double most_that_fit(double bytes_each);

/// Hands freed memory back to the system, so that a phase with other needs does not add to it.
void release_freed_memory();

/// Throws InputError if this many elements cannot be held.
void require_memory_for(double elements, double bytes_per_element);

}  // namespace anisotet
