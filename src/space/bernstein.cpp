#include "space/bernstein.hpp"

#include <vector>

namespace anisotet {

const Basis& basis_of(int corners, int degree) {
  static const std::vector<Basis> all = [] {
    std::vector<Basis> made;
    for (int n = 2; n <= 4; ++n) {
      for (int p = 0; p <= kHighestOrder; ++p) made.emplace_back(n, p);
    }
    return made;
  }();
  return all[(corners - 2) * (kHighestOrder + 1) + degree];
}

}  // namespace anisotet
