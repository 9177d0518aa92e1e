#pragma once

#include <functional>
#include <map>

#include "core/random.hpp"
#include "core/sym3.hpp"
#include "remesh/remesher.hpp"

namespace anisotet::fixtures {

using TensorAt = std::function<Sym3(const Vec3&)>;

Mesh unit_cube(int cells);
/// The cube [-1, 1]^3 blown up to the unit ball, with a concentric core as region 2.
Mesh ball_with_core(int cells);

void set_regions(Mesh& mesh, const std::function<int(const Vec3&)>& region_at);
/// Lists the inner faces whose vertices all satisfy `on`.
void tag_inner_faces(Mesh& mesh, int tag, const std::function<bool(const Vec3&)>& on);

MetricField sampled(const Mesh& mesh, const TensorAt& tensor);
RemeshStatus adapt_to(Remesher& remesher, const TensorAt& tensor, const RemeshGoal& goal = {});
RemeshStatus adapt_to_size(Remesher& remesher, double size);

/// Sizes along random orthogonal axes.
Sym3 random_metric(Random& random, double smallest, double largest);

/// What remeshing must keep.
struct Measures {
  std::map<int, double> region_volumes, tag_areas, edge_lengths;
  double boundary_area = 0;
};

/// Also checks that the mesh is valid.
Measures checked_measures(const Mesh& mesh);
void expect_same(const Measures& actual, const Measures& expected, double tolerance = 1e-10);

/// The measures of the Unstructured Grid Adaptation Working Group.
struct Fit {
  double worst = 1, mean = 0, unit_edges = 0;
};
Fit fit_to(const Mesh& mesh, const TensorAt& tensor);

/// The stiffness matrix's entries above the diagonal, for a diffusion tensor by region.
std::map<Edge, double> couplings(const Mesh& mesh, const std::function<Sym3(int)>& diffusion);

}  // namespace anisotet::fixtures
