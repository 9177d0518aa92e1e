#include <gtest/gtest.h>

#include "mesh/adjacency.hpp"
#include "mesh/spread/spread.hpp"
#include "metric/own_metric.hpp"
#include "remesh/fixtures.hpp"
#include "remesh/parallel/ranks.hpp"
#include "remesh/store/conversion.hpp"
#include "thread_team.hpp"

namespace anisotet::remeshing {
namespace {

using namespace fixtures;

TEST(SlowBackground, NoRankBorrowsAllOfASmallFineRegion) {
  // Half of the elements lie in a core that is as thin as the outermost layer.
  Mesh whole = unit_cube(40);
  for (Vec3& p : whole.points) {
    p -= Vec3{0.5, 0.5, 0.5};
    const double layer = 40 * std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)});
    p = std::pow(1.6, std::max(0.0, layer - 16)) * p;
  }
  on_ranks(8, [&](Team& team) {
    Mesh mesh = spread_from_leader(team, whole).mesh;
    const MetricField metric{own_metric(mesh), {}};
    Geometry geometry;
    const Skeleton skeleton = find_skeleton(mesh, tet_neighbours(mesh), {}, geometry);
    WorkMesh work = to_work_mesh(mesh, skeleton, geometry, frozen_tets(mesh, {}), metric);
    MetricSource source(mesh, metric);
    deal_out(work, source);
    // A wide swing goes beyond what was first borrowed.
    for (const Swing swing :
         {Swing::narrow, Swing::narrow, Swing::narrow, Swing::wide, Swing::wide}) {
      move_borders(work, source, swing);
      const Background& held = *source.background();
      EXPECT_LT(held.mesh().tets.size(), whole.tets.size() / (swing == Swing::wide ? 2 : 3));
      EXPECT_NO_THROW(tet_neighbours(held.mesh(), Overlaps::refuse));
      for (Index t = 0; t < std::ssize(held.mesh().tets); t += 7)
        EXPECT_EQ(held.held()->find(held.held()->number(t)), t);
      for (const Node& node : work.nodes.all) {
        if (node.removed) continue;
        EXPECT_EQ(held.locator().locate(node.point, node.hint).distance, 0);
      }
    }
  });
}

}  // namespace
}  // namespace anisotet::remeshing
