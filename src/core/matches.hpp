#pragma once

#include <cstring>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Bit k tells whether items[k] is the wanted one.
inline unsigned matches_among_four(const Index* items, Index wanted) {
#ifdef __SSE2__
  using Indices [[gnu::vector_size(16)]] = Index;
  using Signs [[gnu::vector_size(16)]] = float;
  Indices four;
  std::memcpy(&four, items, sizeof four);
  return __builtin_ia32_movmskps(reinterpret_cast<Signs>(four == wanted));
#else
  unsigned bits = 0;
  for (int k = 0; k < 4; ++k) bits |= unsigned(items[k] == wanted) << k;
  return bits;
#endif
}

}  // namespace anisotet
