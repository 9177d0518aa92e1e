#include "report/accuracy_text.hpp"

#include <gtest/gtest.h>

namespace anisotet {
namespace {

TEST(WithError, EndsAtTheErrorsLastDigitAndNeverRoundsItDown) {
  EXPECT_EQ(with_error(3590.27, 6.2), "3590 ± 7");
  EXPECT_EQ(with_error(-124.846, 0.262), "-124.85 ± 0.27");
  EXPECT_EQ(with_error(3790.4, 243), "3790 ± 250");
  EXPECT_EQ(with_error(1.7623e-4, 1.42e-6), "0.0001762 ± 1.5e-06");
  EXPECT_EQ(with_error(2.5e-6, 1.05), "0 ± 1.1");
  EXPECT_EQ(with_error(1.23456789, {}), "1.23457");
}

TEST(BracketText, RoundsOutwards) {
  EXPECT_EQ(bracket_text({3575.49, 3589.31}), "between 3575.4 and 3589.4");
}

}  // namespace
}  // namespace anisotet
