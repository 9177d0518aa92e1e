#pragma once

namespace anisotet {

/// Throws InputError if this many elements cannot be held: in the memory that the process may
/// use, or in 32-bit indices.
void require_memory_for(double elements, double bytes_per_element);

}  // namespace anisotet
