#include "mesh/spread/shipment.hpp"

#include <gtest/gtest.h>

#include "thread_team.hpp"

namespace anisotet {
namespace {

TEST(Shipment, JoinsArrivalsWithEachOtherAndWithTheVerticesThatArePresent) {
  on_ranks(3, [](Team& team) {
    // The leader has vertices 10 and 11. The others each send it a triangle with 11 and 12.
    const Global own = 20 + team.rank();
    std::vector<Global> numbers{10, 11};
    std::vector<Triangle> triangles;
    if (!team.leads()) {
      numbers = {own, 12, 11};
      triangles = {{2, 1, 0}};
    }
    const Route route(team, triangles.size(), [](std::size_t) { return 0; });
    Shipment shipment(team, numbers.size(), [&](int rank, const auto& put) {
      for (const Index t : route.items()[rank]) put(triangles[t]);
    });
    NumberTable places;
    for (Index v = 0; v < std::ssize(numbers); ++v) places.add(numbers[v], v);

    const std::vector<Global> added = shipment.join(numbers, places, Index(numbers.size()));
    const std::vector<Triangle> arrived = shipment.carry_cells(route, triangles);
    const std::vector<int> senders =
        shipment.at_new_vertices(std::vector(numbers.size(), team.rank()));
    std::vector<int> holders(numbers.size(), 1);
    shipment.merge_into(holders,
                        [](int& count, int other, bool is_new) { count += is_new ? 0 : other; });

    if (!team.leads()) return;
    EXPECT_EQ(added, (std::vector<Global>{12, 21, 22}));
    EXPECT_EQ(arrived, (std::vector<Triangle>{{1, 2, 3}, {1, 2, 4}}));
    EXPECT_EQ(senders, (std::vector{1, 1, 2}));
    EXPECT_EQ(holders, (std::vector{1, 3, 2, 1, 1}));
  });
}

}  // namespace
}  // namespace anisotet
