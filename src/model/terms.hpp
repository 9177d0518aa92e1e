#pragma once

#include "model/problem.hpp"
#include "space/batches.hpp"
#include "space/cell.hpp"

namespace anisotet {

/// The terms of a problem's laws at points of a mesh's elements, in batches.

/// The values at `each` places of each of `count` items, item by item. `coefficient_of(i)` is that
/// of an item, and `list_places(i, put)` gives its places. Each coefficient is called once. `u`
/// has a value for each place, or none.
template <class T, class CoefficientOf, class ListPlaces>
std::vector<T> sample_items(std::size_t count, std::size_t each,
                            const CoefficientOf& coefficient_of, const ListPlaces& list_places,
                            std::span<const double> u = {}) {
  std::vector<T> values(count * each);
  std::vector<std::pair<const Coefficient<T>*, std::vector<Index>>> groups;
  for (std::size_t i = 0; i < count; ++i) {
    const Coefficient<T>& own = coefficient_of(i);
    if (own.is_constant()) {
      std::fill_n(&values[i * each], each, own.constant);
      continue;
    }
    auto group = std::ranges::find(groups, &own, [](const auto& known) { return known.first; });
    if (group == groups.end()) group = groups.insert(group, {&own, {}});
    group->second.push_back(Index(i));
  }
  for (const auto& [coefficient, items] : groups) {
    std::vector<Vec3> places;
    places.reserve(items.size() * each);
    for (const Index i : items) list_places(i, [&](const Vec3& p) { places.push_back(p); });
    std::vector<double> own_u;
    for (std::size_t k = 0; k < places.size() && !u.empty(); ++k)
      own_u.push_back(u[items[k / each] * each + k % each]);
    std::vector<T> found = coefficient->at_all(places, own_u);
    if (items.size() == count) return found;
    for (std::size_t k = 0; k < items.size(); ++k)
      std::copy_n(&found[k * each], each, &values[items[k] * each]);
  }
  return values;
}

/// Of a tetrahedron if N is 4, and of a listed triangle if it is 3.
template <std::size_t N>
const Law& law_of(const Mesh& mesh, const Problem& problem, std::size_t element) {
  return N == 4 ? material_of(problem, mesh.regions[element])
                : surface_of(mesh, problem, element).law;
}

/// A term at the points of a rule, element by element.
template <class T, std::size_t N>
std::vector<T> sample_term(const Mesh& mesh, const Problem& problem, Term<T> term, Batch elements,
                           Rule<N> rule, std::span<const double> u = {}) {
  return sample_items<T>(
      elements.size(), rule.size(),
      [&](std::size_t i) -> auto& { return law_of<N>(mesh, problem, elements[i]).*term; },
      [&](std::size_t i, const auto& put) {
        const ElementMap<N> map(mesh, elements[i]);
        for (const auto& point : rule) put(map.place(point.at));
      },
      u);
}

/// D averaged over a tetrahedron, as linear elements take it.
Sym3 mean_diffusion(const Law& law, const std::array<Vec3, 4>& p);

/// The same for all tetrahedra of a mesh. The arguments must outlive it.
class MeanDiffusion {
 public:
  MeanDiffusion(const Mesh& mesh, const Problem& problem);

  const Sym3& operator()(std::size_t t) const {
    return means_.empty() ? material_of(problem_, mesh_.regions[t]).diffusion.constant : means_[t];
  }

 private:
  const Mesh& mesh_;
  const Problem& problem_;
  std::vector<Sym3> means_;  ///< Empty if D is constant in each region.
};

}  // namespace anisotet
