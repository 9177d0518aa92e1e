#include "space/cell.hpp"

namespace anisotet {

template <std::size_t N>
Shapes<N>::Shapes(Rule<N> points, int order)
    : rule(points), basis(basis_of(N, order)), slopes_(rule.size() * basis.size()) {
  constexpr std::array<Vec3, 4> kHats{{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const Basis& below = basis_of(N, order - 1);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (int i = 0; i < basis.size(); ++i) values_.push_back(basis.value(i, rule[q].at));
    for (int i = 0; i < below.size(); ++i) {
      for (std::size_t k = 0; k < N; ++k)
        slopes_[q * basis.size() + basis.raised(i, k)] +=
            order * below.value(i, rule[q].at) * kHats[k];
    }
  }
}

template class Shapes<3>;
template class Shapes<4>;

}  // namespace anisotet
