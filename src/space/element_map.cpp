#include "space/element_map.hpp"

#include <algorithm>
#include <memory>

namespace anisotet {

template <std::size_t N>
std::array<Vec3, N> ElementMap<N>::curved_tangent(std::span<const double> at) const {
  // All of De Casteljau's steps but the last.
  const Basis &basis = basis_of(N, order_), &below = basis_of(N, order_ - 1);
  std::array<Vec3, N> last{}, p = corners;
  for (int i = 0; i < below.size(); ++i) {
    const double value = below.value(i, at);
    for (std::size_t k = 0; k < N; ++k) last[k] += value * offsets_[basis.raised(i, k)];
  }
  const Vec3 shift = point_at(last, at);
  for (std::size_t k = 0; k < N; ++k) p[k] += shift + order_ * (last[k] - shift);
  return p;
}

template <std::size_t N>
double ElementMap<N>::measure() const {
  if (!is_curved()) return measure_of(corners);
  double sum = 0;
  for (const auto& point : rule_of_degree<N>(N == 4 ? 3 * (order_ - 1) : 2 * order_))
    sum += point.weight * measure_of(tangent(point.at));
  return sum;
}

template class ElementMap<3>;
template class ElementMap<4>;

Field curving_as_field(const Mesh& mesh, const char* name) {
  const int size = basis_of(4, mesh.curving->order).size();
  Field field{name, 3 * size, {}};
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Vec3* offsets = offsets_of<4>(mesh, t);
    for (int i = 0; i < size; ++i) {
      const Vec3 own = offsets ? offsets[i] : Vec3{};
      field.values.insert(field.values.end(), {own.x, own.y, own.z});
    }
  }
  return field;
}

std::shared_ptr<const Curving> curving_from_field(const Field& field) {
  auto curving = std::make_shared<Curving>();
  while (3 * basis_of(4, curving->order).size() < field.components) ++curving->order;
  for (std::size_t first = 0; first < field.values.size(); first += field.components) {
    const auto own = std::span(field.values).subspan(first, field.components);
    const bool is_curved = std::ranges::count(own, 0) < field.components;
    curving->of_tets.push_back(is_curved ? Index(curving->offsets.size()) : kNone);
    for (std::size_t k = 0; is_curved && k < own.size(); k += 3)
      curving->offsets.push_back({own[k], own[k + 1], own[k + 2]});
  }
  return curving;
}

}  // namespace anisotet
