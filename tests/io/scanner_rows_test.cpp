#include <gmock/gmock.h>

#include <numeric>

#include "anisotet/error.hpp"
#include "io/scanner.hpp"

namespace anisotet {
namespace {

constexpr int kRowCount = 30000;

/// Row i holds 2 i and 2 i + 1. `after(n)` is what follows the number n.
std::string rows_of_numbers(const std::function<std::string(int)>& after) {
  std::string text;
  for (int n = 0; n < 2 * kRowCount; ++n) text += std::to_string(n) + after(n);
  return text + "7 8\nEnd\n";
}

std::vector<int> read_rows_of_two(Scanner& in) {
  std::vector<int> numbers(std::size_t{2} * kRowCount);
  in.rows(kRowCount, [&](Scanner& row, std::size_t i) {
    numbers[2 * i] = row.tag();
    numbers[2 * i + 1] = row.tag();
  });
  return numbers;
}

std::vector<int> counting_up() {
  std::vector<int> numbers(std::size_t{2} * kRowCount);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

TEST(ScannerRows, DoNotDependOnHowTheyAreLaidOut) {
  const std::vector<std::function<std::string(int)>> layouts{
      [](int n) { return n % 2 == 0 ? " " : "\n"; },
      [](int n) { return n % 2 == 0 ? "\t" : " \r\n  "; },
      [](int n) { return n % 2 == 0 ? " " : "\r"; },
      [](int) { return "\n"; },
      [](int) { return " "; },
      [](int n) { return n % 6 == 5 ? "\n" : " "; },
      [](int n) { return n % 2 == 0   ? " "
                         : n == 40001 ? "\n\n# 1 2\n"
                                      : "\n"; },
      // One line too few and one too many, so that the last guesses are right again.
      [](int n) { return n == 30000                ? "\n"
                         : n % 2 == 0 || n == 1001 ? " "
                                                   : "\n"; },
  };
  for (const auto& layout : layouts) {
    const std::string text = rows_of_numbers(layout);
    Scanner in(text, "rows");
    EXPECT_EQ(read_rows_of_two(in), counting_up());
    EXPECT_EQ(in.word(), "7");
  }
}

TEST(ScannerRows, ReadBinaryUpToTheirEnd) {
  const std::vector<int> numbers = counting_up();
  const std::string_view bytes(reinterpret_cast<const char*>(numbers.data()),
                               sizeof(int) * numbers.size());
  Scanner whole(bytes, "rows"), cut(bytes.substr(0, bytes.size() / 2), "rows");
  whole.binary = cut.binary = true;
  EXPECT_EQ(read_rows_of_two(whole), numbers);
  EXPECT_TRUE(whole.rest().empty());
  EXPECT_THROW(read_rows_of_two(cut), InputError);
}

TEST(ScannerRows, NameTheFirstFaultyLine) {
  const std::string text = rows_of_numbers([](int n) {
    return n == 30000 || n == 50000 ? "x " : n % 2 == 0 ? " " : "\n";
  });
  Scanner in(text, "rows");
  EXPECT_THAT([&] { read_rows_of_two(in); },
              testing::ThrowsMessage<InputError>(testing::StartsWith("rows:15001:")));
}

}  // namespace
}  // namespace anisotet
