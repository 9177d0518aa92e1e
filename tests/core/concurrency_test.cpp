#include "core/concurrency.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"
#include "core/rows.hpp"

namespace anisotet {
namespace {

TEST(Concurrency, TasksGoInTurnToTheFirstFreeCore) {
  const std::vector<float> tasks{3, 1, 1, 2, 4};
  EXPECT_EQ(finishing_time(tasks, 1), 11);
  EXPECT_EQ(finishing_time(tasks, 2), 7);
  EXPECT_EQ(finishing_time(tasks, 64), 4);
}

TEST(Concurrency, MeterCountsOnlyTheOutermostLoops) {
  const ConcurrencyMeter meter;
  parallel_tasks(1, [](std::size_t) {
    parallel_tasks(5, [](std::size_t) { parallel_tasks(100, [](std::size_t) {}); });
  });
  EXPECT_EQ(meter.tasks_of_largest_loop(), 5U);
  EXPECT_THROW(parallel_tasks(2, [](std::size_t) { throw std::bad_alloc(); }), std::bad_alloc);
  EXPECT_EQ(ConcurrencyMeter::current(), &meter);
}

TEST(Concurrency, GroupingOnThreadsIsAStableSort) {
  Random random(1);
  std::vector<Index> rows(30000), order(rows.size());
  for (Index i = 0; i < std::ssize(rows); ++i) rows[order[i] = i] = Index(40 * random.uniform());
  std::ranges::stable_sort(order, {}, [&](Index i) { return rows[i]; });
  const Rows grouped = group_into_few_rows(
      rows.size(), 41, [&](std::size_t i, const auto& put) { put(rows[i], Index(i)); });
  EXPECT_EQ(grouped.items, order);
  for (Index row = 0; row < 41; ++row)
    EXPECT_EQ(std::ssize(grouped[row]), std::ranges::count(rows, row));
}

}  // namespace
}  // namespace anisotet
