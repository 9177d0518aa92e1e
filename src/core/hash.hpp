#pragma once

#include <cstdint>
#include <string_view>

namespace anisotet {

inline constexpr std::uint64_t kEmptyHash = 0xcbf29ce484222325;

/// FNV-1a. Stored files hold these, so it must never change.
inline std::uint64_t hash_of(std::string_view bytes, std::uint64_t hash = kEmptyHash) {
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

}  // namespace anisotet
