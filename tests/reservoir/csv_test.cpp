#include <fmt/core.h>
#include <gmock/gmock.h>

#include "io/files.hpp"
#include "reservoir/network.hpp"

namespace anisotet {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const Outline kFirstCorners{{0, 0, 0}, {1.5, 0, 0}, {1, 1, -2}};
const std::string kFirstRow = "0,0,0,1.5,0,0,1,1,-2", kSecondRow = "0,0,3,1,0,3,1,1,3";

Network network_of(const std::string& text) {
  offer_to_fuzzer(text);
  return parse_network(text, "f.csv");
}

/// RFC 4180's rule, which asks for quotes only where they are needed.
std::string as_cell(const std::string& text, char separator) {
  if (text.find_first_of(std::string{separator, '"', '\n'}) == text.npos) return text;
  std::string cell = "\"";
  for (const char c : text) cell += c == '"' ? std::string(2, c) : std::string(1, c);
  return cell + '"';
}

TEST(FractureFile, KeepsARowWhateverItsNameOrNoteHolds) {
  for (const char separator : {',', ';', '\t', '|'}) {
    for (const std::string text :
         {"#1", "a # b", "a;b", "a|b", "a,b", "5\" gap", "\"big\" one", "a\tb", "a\nb",
          "a\n# b\n\nc", "F\u00a01", "1 2 3 4 5 6", "a;1;2;3|4|5|6", "%3"}) {
      const auto in_dialect = [&](std::string row) {
        std::ranges::replace(row, ',', separator);
        return row;
      };
      const std::string cell = as_cell(text, separator);
      const std::string rows = fmt::format("{1}{0}{2}{0}{1}\nb{0}{3}{0}\n", separator, cell,
                                           in_dialect(kFirstRow), in_dialect(kSecondRow));
      const std::string bare = fmt::format("{1}{0}{2}\nb{0}{3}\n", separator, cell,
                                           in_dialect(kFirstRow), in_dialect(kSecondRow));
      for (const std::string& file :
           {in_dialect("name,x1,y1,z1,x2,y2,z2,x3,y3,z3,note\n") + rows, bare}) {
        const Network network = network_of(file);
        ASSERT_EQ(network.rows.size(), 2) << file;
        EXPECT_EQ(network.rows[0].name, text);
        EXPECT_EQ(network.rows[0].corners, kFirstCorners) << file;
      }
    }
  }
}

TEST(FractureFile, TakesAQuoteWithinACellAsText) {
  const Network network = network_of("5\" gap," + kFirstRow + "\n7\" gap," + kSecondRow);
  ASSERT_EQ(network.rows.size(), 2);
  EXPECT_EQ(network.rows[1].name, "7\" gap");
}

TEST(FractureFile, SaysWhenCoordinatesAreLeftOut) {
  for (const std::string mark : {"#", "# ", "% ", "//", "# old,"}) {
    const Network network = network_of(fmt::format("{}\n{}{}\n", kFirstRow, mark, kSecondRow));
    EXPECT_EQ(network.rows.size(), 1);
    EXPECT_THAT(network.warnings, ElementsAre(HasSubstr("f.csv: line 2: left out as a comment")))
        << mark;
  }
  EXPECT_THAT(network_of(kFirstRow + "\nb,1,2\n").warnings,
              ElementsAre(HasSubstr("line 2: left out")));
  EXPECT_THAT(network_of("# the \"survey\" of 2019, 5\" cores\n" + kFirstRow + " # near, or 1,2\n")
                  .warnings,
              ElementsAre());
  EXPECT_TRUE(says(refusal_of([] { network_of("\"a," + kFirstRow + "\n\"b\"," + kSecondRow); }),
                   {"f.csv:1", "quote"}));
}

TEST(FractureFile, ReadsARowInAnotherDialectAndSaysSo) {
  for (const std::string& row : {replaced(kSecondRow, ",", ";"), '"' + kSecondRow + '"'}) {
    const Network network = network_of(fmt::format("{0}\n{0}\n{1}\n", kFirstRow, row));
    ASSERT_EQ(network.rows.size(), 3);
    EXPECT_EQ(network.rows[2].corners[2], (Vec3{1, 1, 3}));
    EXPECT_THAT(network.warnings, ElementsAre(HasSubstr("line 3: read with another separator")));
  }
}

}  // namespace
}  // namespace anisotet
