#include "mesh/spread/cover.hpp"

#include <gtest/gtest.h>
#include <set>

#include "core/sym3.hpp"
#include "mesh/spread/bisection.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

TEST(Cover, BringsARankOnlyTheFacetsThatMeetItsHull) {
  on_ranks(4, [](Team& team) {
    // The ranks hold the unit steps along x in turn. All but the first have no cell, and ask for
    // ten units in a row.
    std::vector<Facet> own;
    for (int x = team.rank(); x < 100; x += team.size())
      own.push_back({{{1.0 * x, 0, 0}, {x + 1.0, 0, 0}, {1.0 * x, 1, 0}}});
    Hull hull(Bisection(team, {}, 1, nullptr), team.rank());
    const double x = 20 * team.rank() + 10.5;
    hull.add_around(std::vector<Vec3>{{x, 0, 1}, {x + 0.1, 0.1, 1.1}}, isotropic(25));
    std::set<double> starts;
    for (const Facet& facet : cover(team, own, hull)) starts.insert(facet[0].x);
    EXPECT_EQ(starts.size(), team.leads() ? 100 : 11);
    EXPECT_TRUE(starts.contains(x - 5.5) && starts.contains(x + 4.5));
  });
}

TEST(Hull, HoldsEveryPointOfItsTetrahedraAndNoneFarFromThem) {
  Random random(3);
  const auto draw = [&] { return Vec3{random.uniform(), random.uniform(), random.uniform()}; };
  std::vector<Vec3> points, probes;
  std::vector<Tet> tets, alone;
  for (Index t = 0; t < 3000; ++t) {
    const Vec3 place = draw();
    const double size = 0.1 * std::pow(random.uniform(), 3);
    tets.push_back({4 * t, 4 * t + 1, 4 * t + 2, 4 * t + 3});
    for (int k = 0; k < 4; ++k) points.push_back(place + size * draw());
    const Vec3 inside = (points[4 * t] + 2 * points[4 * t + 1] + 3 * points[4 * t + 3]) / 6;
    probes.push_back(t % 2 == 0 ? inside : inside + Vec3{0, 1.5, 0});
    alone.push_back({t, t, t, t});
  }
  Hull hull(Bisection(Team::alone(), {}, 1, nullptr), 1);
  hull.add(points, tets);
  const std::vector<Index> met = hull.meeting(probes, alone);
  EXPECT_EQ(met.size(), 1500);
  EXPECT_TRUE(std::ranges::all_of(met, [](Index t) { return t % 2 == 0; }));
}

}  // namespace
}  // namespace anisotet
