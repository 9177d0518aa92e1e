// What holds for every text format.

#include "io/files.hpp"
#include "io/text.hpp"

namespace anisotet {
namespace {

struct Sample {
  std::string label, name, text;
  friend void PrintTo(const Sample& sample, std::ostream* out) { *out << sample.label; }
};

class TextFormat : public testing::TestWithParam<Sample> {
 protected:
  const std::string &name = GetParam().name, &text = GetParam().text;

  void expect_clean(const std::string& variant) const {
    const MeshFile file = read_as(name, variant);
    EXPECT_TRUE(file.mesh == two_tets());
    EXPECT_EQ(joined(file.warnings), "");
  }
};

INSTANTIATE_TEST_SUITE_P(Each, TextFormat,
                         testing::Values(Sample{"Medit", "a.mesh", kMeditSample},
                                         Sample{"Gmsh2", "a.msh", kGmsh2Sample},
                                         Sample{"Gmsh4", "a.msh", kGmsh4Sample},
                                         Sample{"Legacy", "a.vtk", kLegacySample},
                                         Sample{"Vtu", "a.vtu", kVtuSample}));

TEST_P(TextFormat, ReadsTheSample) { expect_clean(text); }

TEST_P(TextFormat, TakesAnyLineEndsAndBlanks) {
  expect_clean(replaced(text, "\n", "\r\n"));
  expect_clean(replaced(text, "\n", "\r"));
  expect_clean(replaced(text, "\n", " \t\n "));
  expect_clean(text.substr(0, text.size() - 1));
}

TEST_P(TextFormat, TakesAByteOrderMarkAndUtf16) {
  expect_clean(std::string(kByteOrderMark) + text);
  std::string little, big;
  for (const char c : text) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  expect_clean("\xFF\xFE" + little);
  expect_clean("\xFE\xFF" + big);
  expect_clean(little);
}

TEST_P(TextFormat, TakesFortranNumbers) {
  for (const char* number : {"0.15D+01", "+15d-1", ".15E1", "150.0-002"}) {
    expect_clean(replaced(text, "1.5", number));
  }
}

TEST_P(TextFormat, TakesAnExtensionInCapitals) {
  std::string capitals = name;
  for (char& c : capitals) c = static_cast<char>(std::toupper(c));
  EXPECT_TRUE(read_as(capitals, text).mesh == two_tets());
}

TEST_P(TextFormat, NamesTheLineOfABadNumber) {
  const auto line = 1 + std::count(text.begin(), text.begin() + text.find("1.5"), '\n');
  EXPECT_TRUE(says(refusal(name, replaced(text, "1.5", "1,5")),
                   {name + ":" + std::to_string(line) + ":", "'1,5'"}));
}

TEST_P(TextFormat, RefusesACoordinateThatIsNotFinite) {
  EXPECT_TRUE(says(refusal(name, replaced(text, "1.5", "nan")), {name, "finite"}));
  EXPECT_TRUE(says(refusal(name, replaced(text, "1.5", "1e999")), {name, "1e999"}));
}

TEST_P(TextFormat, RefusesATruncatedFile) {
  EXPECT_TRUE(says(refusal(name, text.substr(0, text.find("1.5"))), {name, "truncated"}));
  EXPECT_TRUE(says(refusal(name, ""), {name, "empty"}));
}

TEST_P(TextFormat, NeverTakesPartOfTheElementsForAll) {
  for (std::size_t size = text.find("1.5"); size < text.size(); ++size) {
    try {
      const Mesh mesh = read_as(name, text.substr(0, size)).mesh;
      EXPECT_TRUE(mesh.tets == two_tets().tets && mesh.points == two_tets().points) << size;
    } catch (const InputError& error) {
      EXPECT_TRUE(says(error.what(), {name}));
    }
  }
}

TEST_P(TextFormat, RefusesAnotherFormat) {
  EXPECT_TRUE(says(refusal(name, "solid cube\nfacet normal 0 0 1\n"), {name, "format"}));
}

TEST(ReadMesh, NamesAMissingFileAndAnUnknownFormat) {
  const TemporaryFolder folder;
  EXPECT_TRUE(says(refusal_of([&] { read_mesh(folder / "gone.msh"); }), {"gone.msh", "No such"}));
  std::filesystem::create_directory(folder / "folder.msh");
  EXPECT_TRUE(says(refusal_of([&] { read_mesh(folder / "folder.msh"); }), {"directory"}));
  EXPECT_TRUE(says(refusal("part.obj", "v 0 0 0"), {"part.obj", ".msh", ".vtu"}));
}

TEST(Text, DecodesToUtf8) {
  using namespace std::string_literals;
  EXPECT_EQ(decode_text("gr\xE8s \x80\r\nb\rc"), "grès €\nb\nc");
  EXPECT_EQ(decode_text("\xEF\xBB\xBFgrès"), "grès");
  EXPECT_EQ(decode_text("\xFF\xFE\xE8\0\x35\xD8\x00\xDC"s), "è\U0001D400");
  EXPECT_EQ(decode_text("\xFE\xFF\0a\xD8\x35"s), "a\uFFFD");
  EXPECT_EQ(to_utf8("\xC0\xA0"), "À\u00A0");  // An overlong form is not UTF-8.
}

}  // namespace
}  // namespace anisotet
