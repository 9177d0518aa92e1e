#pragma once

#include <cstdint>

#include "core/vec3.hpp"

namespace anisotet {

/// SplitMix64: unlike the standard distributions, the same numbers with every compiler.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// In [0, 1).
  double uniform() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return double((z ^ z >> 31) >> 11) * 0x1p-53;
  }

  Vec3 direction() {
    while (true) {
      const Vec3 p{2 * uniform() - 1, 2 * uniform() - 1, 2 * uniform() - 1};
      if (dot(p, p) > 0.01 && dot(p, p) <= 1) return normalized(p);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace anisotet
