#include "adapt/error_shapes.hpp"

#include <gtest/gtest.h>

#include "mesh/adjacency.hpp"
#include "mesh/box.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

TEST(ErrorShapes, AreThinAlongTheOnlyDirectionInWhichAFunctionBends) {
  const Mesh mesh = box_mesh({.cells = {3, 3, 3}, .holes = {}});
  const Vec3 across = normalized({1, 2, -1}), along = normalized({1, 0, 1});
  for (const int order : {2, 3}) {
    const Space space(mesh, {}, order);
    const NodalForm form(basis_of(4, order));
    std::vector<double> u(space.size(mesh));
    for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
      const LocalNodes nodes = space.of_tet(mesh, t);
      const auto value = [&](int j) {
        return std::pow(3 + dot(across, space.place(mesh, nodes[j])), order);
      };
      for (int i = 0; i < nodes.count; ++i) u[nodes[i]] = form.coefficient(i, value);
    }
    for (const Sym3& shape :
         error_shapes(mesh, elements_at_vertices(mesh.tets, mesh.points.size()), {mesh, space, u}))
      ASSERT_GT(quadratic(shape, across), 20 * quadratic(shape, along)) << order;
  }
}

}  // namespace
}  // namespace anisotet
