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
    // The ranks hold the unit steps along x in turn, and each asks for ten units in a row.
    std::vector<Facet> own;
    for (int x = team.rank(); x < 100; x += team.size())
      own.push_back({{{1.0 * x, 0, 0}, {x + 1.0, 0, 0}, {1.0 * x, 1, 0}}});
    Hull hull(Bisection(team, {}, 1, nullptr), team.rank());
    hull.add({20 * team.rank() + 10.5, 0, 1}, isotropic(1), 5);
    std::set<double> starts;
    for (const Facet& facet : cover(team, own, hull)) starts.insert(facet[0].x);
    ASSERT_EQ(starts.size(), 11);
    EXPECT_EQ(*starts.begin(), 20 * team.rank() + 5);
  });
}

}  // namespace
}  // namespace anisotet
