#include <gtest/gtest.h>

#include <set>

#include "core/halo.hpp"
#include "thread_team.hpp"

namespace anisotet {
namespace {

TEST(Team, SumsJoinsAndCountsOnAnyNumberOfRanks) {
  for (const int size : {1, 2, 3, 7}) {
    on_ranks(size, [&](Team& team) {
      const int rank = team.rank();
      EXPECT_EQ(team.sum(rank + 1), size * (size + 1) / 2);
      EXPECT_EQ(team.before(std::size_t{1} << 33), Global{rank} << 33);
      EXPECT_EQ(team.sum(std::map<int, double>{{-1, 0.5}, {rank, 1}}).at(-1), 0.5 * size);
      EXPECT_EQ(team.joined(std::set{rank / 2}).size(), (size + 1) / 2);
      EXPECT_EQ(team.first(rank == size - 1 ? std::optional<std::string>("last") : std::nullopt),
                "last");
      const std::map<int, std::size_t> from_the_one_before{{(rank + size - 1) % size, rank + 10}};
      EXPECT_EQ(team.announce({{(rank + 1) % size, (rank + 1) % size + 10}}), from_the_one_before);
    });
  }
}

TEST(Halo, RefreshesValuesAndCollectsLoadsAroundARing) {
  on_ranks(5, [](Team& team) {
    const int rank = team.rank(), next = (rank + 1) % 5;
    const Halo halo(
        team, {rank, next, rank}, [](Index) { return 2; }, std::identity());
    std::vector<double> values{0, 0, 10.0 * rank}, loads{1, 2.0 * rank, 100};
    halo.refresh(values);
    EXPECT_EQ(values[1], 10 * next);
    halo.collect(loads);
    EXPECT_EQ(loads, (std::vector<double>{1, 0, 100.0 + 2 * ((rank + 4) % 5)}));
    EXPECT_EQ(halo.numbers(3), (std::vector<Global>{2 * rank, 2 * next + 1, 2 * rank + 1}));
  });
}

}  // namespace
}  // namespace anisotet
