#include "io/gmsh/script.hpp"

#include <cstdlib>

#include "io/files.hpp"
#include "io/text.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

const std::string kBoxScript =
    "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 2, 3};\n"
    "Mesh.CharacteristicLengthMin = 2;\nPhysical Surface(\"entrée\", 5) = {1};\n";

double volume_of(const Mesh& mesh) {
  double total = 0;
  for (const Tet& tet : mesh.tets) total += volume(corners(mesh, tet));
  return total;
}

TEST(SlowGmshProgram, MeshesAScriptThatNamesNoVolume) {
  const Mesh mesh = mesh_geo_script(kBoxScript, "the box").mesh;
  EXPECT_NEAR(volume_of(mesh), 6, 1e-12);
  EXPECT_TRUE(mesh.groups == (std::vector<Group>{{2, 5, "entrée", {5}}}));
}

TEST(SlowGmshProgram, TakesAnOddFileNameAMarkAndAnInclude) {
  const TemporaryFolder folder;
  write_file(folder / "box.inc", kBoxScript + "Physical Volume(4) = {1};\n");
  for (const std::string_view mark : {std::string_view(), kByteOrderMark}) {
    const auto path = folder / "-é 'a' \"b\" $(c); %s.GEO";
    write_file(path, std::string(mark) + "Include \"box.inc\";\r\n");
    const Mesh mesh = read_mesh(path).mesh;
    EXPECT_NEAR(volume_of(mesh), 6, 1e-12);
    EXPECT_EQ(mesh.regions[0], 4);
  }
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
}

TEST(SlowGmshProgram, PassesOnItsErrors) {
  EXPECT_TRUE(says(refusal_of([] { mesh_geo_script("\nPoint(1) = {0, 0;\n", "the rock"); }),
                   {"the rock: Gmsh failed", "line 2", "syntax error"}));
}

TEST(GmshProgram, SaysHowToInstallIt) {
  const TemporaryFolder folder;
  setenv("ANISOTET_GMSH", (folder / "absent").c_str(), 1);
  EXPECT_TRUE(says(refusal("a.geo", kBoxScript), {"a.geo", "apt install gmsh"}));
  unsetenv("ANISOTET_GMSH");
}

}  // namespace
}  // namespace anisotet
