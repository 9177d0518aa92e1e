#include "algebra/strong_blocks.hpp"

#include <gtest/gtest.h>

namespace anisotet {
namespace {

TEST(StrongBlocks, SolveEachGroupWithTheRestHeldAtZero) {
  // Two pairs with couplings of 100, which one of 1 joins.
  const Laplacian matrix = build_laplacian(4, [](std::size_t i, RowTerms& row) {
    if (i < 3) row.add(Index(i + 1), i == 1 ? 1 : 100);
    return 0.0;
  });
  std::vector<double> z{0, 0, 0, 7};
  StrongBlocks(matrix).add_solutions(std::vector<double>{1, 0, 0, 0}, z);
  const std::vector<double> exact{1.01, 1, 0, 7};
  for (int i = 0; i < 4; ++i) EXPECT_NEAR(z[i], exact[i], 1e-12);
}

}  // namespace
}  // namespace anisotet
