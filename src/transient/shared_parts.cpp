#include "transient/shared_parts.hpp"

#include "core/disjoint_sets.hpp"
#include "core/parallel.hpp"

namespace anisotet {

SharedParts::SharedParts(const MeshFunction& earlier, const Locator& locator, const Mesh& mesh,
                         const Space& space)
    : holders(mesh.tets.size()) {
  parallel_blocks(holders.size(), [&](std::size_t begin, std::size_t end) {
    Index hint = 0;
    for (std::size_t t = begin; t < end; ++t) {
      holders[t] = hint =
          locator.locate(centroid(corners(mesh, mesh.tets[t])), hint, mesh.regions[t]).tet;
    }
  });
  const Mesh& before = earlier.mesh();
  const std::size_t first_new = before.points.size();
  DisjointSets sets(first_new + mesh.points.size());
  for (const Tet& tet : before.tets) {
    for (const Index v : tet) sets.join(tet[0], v);
  }
  for (std::size_t t = 0; t < holders.size(); ++t) {
    for (const Index v : mesh.tets[t]) sets.join(before.tets[holders[t]][0], first_new + v);
  }
  std::map<Index, Index> numbers;
  const auto number_nodes = [&](const Mesh& own, const Space& nodes, std::size_t first) {
    std::vector<Index> parts(nodes.size(own));
    for (std::size_t v = 0; v < parts.size(); ++v) {
      parts[v] =
          v < own.points.size()
              ? numbers.try_emplace(sets.find(first + v), Index(numbers.size())).first->second
              : parts[nodes.parents(own, v)[0]];
    }
    return parts;
  };
  of_earlier = number_nodes(before, earlier.space(), 0);
  of_new = number_nodes(mesh, space, first_new);
  count = numbers.size();
}

}  // namespace anisotet
