#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace anisotet {

/// Good to 1e-14, and several times as quick as std::cbrt.
inline double cube_root(double x) {
  if (!(x > 1e-200 && x < 1e200)) return std::cbrt(x);
  // A third of the exponent's bits is within 4%, and each of Halley's steps cubes the error.
  auto y = std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) / 3 + 0x2a9f7893782da1ce);
  for (int step = 0; step < 2; ++step) {
    const double cube = y * y * y;
    y *= (cube + 2 * x) / (2 * cube + x);
  }
  return y;
}

}  // namespace anisotet
