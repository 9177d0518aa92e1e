#include "casefile/document.hpp"
#include "io/files.hpp"

namespace anisotet {
namespace {

std::string repeated(std::string_view part, int times) {
  std::string text;
  for (; times > 0; --times) text += part;
  return text;
}

TEST(DeepNesting, IsRefusedInEveryForm) {
  const std::string key = repeated("a.", 40'000) + "a";
  for (const std::string& text :
       {key + " = 1", "[" + key + "]", "[[" + key + "]]", "b = {" + key + " = 1}",
        repeated("\"a=\" . ", 40'000) + "a = 1", "b = " + repeated("[", 40'000),
        "b = \"\"\"\\\"\"\"\"\n" + key + " = 1"}) {
    EXPECT_TRUE(says(refusal_of([&] { parse_document(text); }), {"case:", "nested"}));
  }
  for (const std::string& assignment : {key + "=1", "b={" + key + "=1}"}) {
    EXPECT_TRUE(says(refusal_of([&] { Document().set(assignment); }), {"--set", "nested"}));
  }
}

TEST(DeepNesting, IsNotSeenInTextsCommentsOrLongLists) {
  const std::string dots = repeated("1.5+[", 100);
  const Document document = parse_document(
      fmt::format("a = \"\\\"{0}\" # {0}\nb = '{0}'\nc = \"\"\"\n{0}\"\"\"\nd = [{1}]\n", dots,
                  repeated("[0.5],", 100)));
  EXPECT_EQ(document.root["d"].children.size(), 100);
}

}  // namespace
}  // namespace anisotet
