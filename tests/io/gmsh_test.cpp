#include "io/files.hpp"

namespace anisotet {
namespace {

Bytes binary_start(bool big_endian, const std::string& format) {
  return Bytes{big_endian}
      .text("$MeshFormat\n" + format + "\n")
      .put<int>({1})
      .text("\n$EndMeshFormat\n");
}

TEST(Gmsh, ReadsBinaryVersion2InEitherByteOrder) {
  for (const bool big_endian : {false, true}) {
    Bytes file = binary_start(big_endian, "2.2 1 8").text("$Nodes\n5\n");
    double number = 9;  // Node 10 begins with a line feed.
    for (const Vec3& p : two_tets().points) file.put<int>({++number}).put<double>({p.x, p.y, p.z});
    file.text("\n$EndNodes\n$Elements\n3\n").put<int>({2, 1, 2, 1, 3, 1, 10, 12, 11});
    file.put<int>({4, 2, 2, 2, 7, 1, 10, 11, 12, 13, 3, 8, 2, 11, 12, 13, 14});
    EXPECT_TRUE(read_as("a.msh", file.text("\n$EndElements\n").data).mesh == two_tets());
  }
}

TEST(Gmsh, ReadsBinaryVersion4InEitherByteOrderAndSize) {
  for (const bool big_endian : {false, true}) {
    for (const int size : {4, 8}) {
      Bytes file = binary_start(big_endian, "4.1 1 " + std::to_string(size));
      file.text("$Entities\n").integers(size, {0, 0, 1, 2});
      for (const double group : {3, 7, 8}) {
        file.put<int>({group + 10}).put<double>({0, 0, 0, 1, 1, 1});
        file.integers(size, {1}).put<int>({group}).integers(size, {0});
      }
      file.text("\n$EndEntities\n$Nodes\n").integers(size, {1, 5, 1, 5}).put<int>({2, 13, 1});
      file.integers(size, {5, 1, 2, 3, 4, 5});
      for (const Vec3& p : two_tets().points) file.put<double>({p.x, p.y, p.z, 0.5, 0.5});
      file.text("\n$EndNodes\n$Elements\n").integers(size, {3, 3, 1, 3});
      file.put<int>({2, 13, 2}).integers(size, {1, 1, 1, 3, 2});
      file.put<int>({3, 17, 4}).integers(size, {1, 2, 1, 2, 3, 4});
      file.put<int>({3, 18, 4}).integers(size, {1, 3, 2, 3, 4, 5});
      file.text("\n$EndElements\n$ElementData\n1\n\"k\"\n1\n0\n3\n0\n1\n2\n");
      file.put<int>({3}).put<double>({0.75}).put<int>({2}).put<double>({0.25});
      Mesh expected = two_tets();
      expected.cell_fields = {{"k", 1, {0.25, 0.75}}};
      EXPECT_TRUE(read_as("a.msh", file.text("\n$EndElementData\n").data).mesh == expected);
    }
  }
}

TEST(Gmsh, TakesGapsInTheNumberingAndUnknownSections) {
  std::string text = replaced(kGmsh2Sample, "5 1 1 1.5", "90000000000 1 1 1.5");
  text = replaced(text, "3 4 5\n", "3 4 90000000000\n");
  text = replaced(text, "$Elements\n", "$Comments\n$Nodes cost $5\n$EndComments\n$ELEMENTS\n");
  EXPECT_TRUE(read_as("a.msh", "$Notes\n$EndNotes\n" + text).mesh == two_tets());
}

TEST(Gmsh, ReadsNamesInUtf8AndLatin1) {
  const std::string names =
      "$PhysicalNames\n3\n2 3 \"côté #1\"\n3 7 \"gr\xE8s\"\n3 99 \"unused\"\n$EndPhysicalNames\n";
  EXPECT_TRUE(
      read_as("a.msh", replaced(kGmsh4Sample, "$Entities", names + "$Entities")).mesh.groups ==
      (std::vector<Group>{{2, 3, "côté #1", {3}}, {3, 7, "grès", {7}}}));
}

TEST(Gmsh, KeepsAnEntityInSeveralGroups) {
  std::string repeated = replaced(kGmsh2Sample, "$Elements\n3", "$Elements\n6");
  repeated = replaced(repeated, "$EndElements",
                      "4 4 2 9 1 1 2 3 4\n5 4 2 9 2 2 3 4 5\n6 2 2 4 1 1 3 2\n$EndElements");
  std::string listed = replaced(kGmsh4Sample, " 1 7 0", " 2 9 7 0");
  listed = replaced(replaced(listed, " 1 8 0", " 2 8 -9 0"), " 1 3 0\n", " 2 3 4 0\n");
  for (const std::string& text : {repeated, listed}) {
    Mesh mesh = read_as("a.msh", text).mesh;
    EXPECT_EQ(std::ranges::count(mesh.groups, Group{3, 9, "", {7, 8}}), 1);
    EXPECT_EQ(std::ranges::count(mesh.groups, Group{2, 4, "", {3}}), 1);
    mesh.groups.clear();
    EXPECT_TRUE(mesh == two_tets());
  }
}

TEST(Gmsh, AnEntityInNoGroupBorrowsNoNumber) {
  const Mesh mesh =
      read_as("a.msh", replaced(replaced(kGmsh4Sample, " 1 3 0\n", " 0 0\n"), " 1 8 0", " 0 0"))
          .mesh;
  EXPECT_TRUE(mesh.triangles.empty());
  EXPECT_EQ(mesh.regions, (std::vector{7, 0}));
}

TEST(Gmsh, WithoutGroupsTheEntitiesAreTheTags) {
  const Mesh mesh = read_as("a.msh", replaced(kGmsh4Sample, "Entities", "Other")).mesh;
  EXPECT_EQ(mesh.triangle_tags, std::vector{1});
  EXPECT_EQ(mesh.regions, (std::vector{1, 2}));
}

TEST(Gmsh, UsesTheCornersOfTenNodeTetrahedra) {
  std::string text = replaced(kGmsh2Sample, "$Nodes\n5\n", "$Nodes\n6\n6 0.5 0.5 0.5\n");
  MeshFile file =
      read_as("a.msh", replaced(text, "3 4 2 8 2 2 3 4 5", "3 11 2 8 2 2 3 4 5 6 6 6 6 6 6"));
  ASSERT_EQ(file.mesh.curved_edges.size(), 6);
  for (const CurvedEdge& edge : file.mesh.curved_edges) EXPECT_EQ(edge.node, (Vec3{0.5, 0.5, 0.5}));
  file.mesh.curved_edges.clear();
  EXPECT_TRUE(file.mesh == two_tets());
  EXPECT_TRUE(says(joined(file.warnings), {"10 nodes", "corners"}));
}

TEST(Gmsh, FoldsSymmetricTensorsAndLeavesOutPartialFields) {
  const std::string data =
      "$ElementData\n1\n\"K\"\n0\n3\n0\n9\n2\n2 11 1 2 1 22 3 2 3 33\n3 1 0 0 0 1 0 0 0 1\n"
      "$EndElementData\n$NodeData\n1\n\"half\"\n0\n3\n0\n1\n1\n1 0.5\n$EndNodeData\n";
  const MeshFile file = read_as("a.msh", kGmsh2Sample + data);
  EXPECT_TRUE(file.mesh.cell_fields ==
              (std::vector<Field>{{"K", 6, {11, 1, 2, 22, 3, 33, 1, 0, 0, 1, 0, 1}}}));
  EXPECT_TRUE(file.mesh.point_fields.empty());
  EXPECT_TRUE(says(joined(file.warnings), {"'half'", "only part"}));
}

TEST(Gmsh, RefusesWithThePlaceAndTheCause) {
  const auto after = [](std::string_view from, std::string_view to) {
    return refusal("a.msh", replaced(kGmsh2Sample, from, to));
  };
  EXPECT_TRUE(says(after("3 4 5\n", "3 4 6\n"), {"a.msh:16:", "node 6", "out of range"}));
  EXPECT_TRUE(says(after("3 4 2 8", "3 5 2 8"), {"a.msh:16:", "hexahedra"}));
  EXPECT_TRUE(says(after("$Nodes\n5", "$Nodes\n2000000000"), {"a.msh:5:", "count 2000000000"}));
  EXPECT_TRUE(says(after("$Elements\n3", "$Elements\n2"), {"a.msh:16:", "$EndElements"}));
  EXPECT_TRUE(says(after("5 1 1 1.5", "4 1 1 1.5"), {"number 4"}));
  EXPECT_TRUE(says(after("2.2 0 8", "4 0 8"), {"a.msh:2:", "version 4", "msh41"}));
}

}  // namespace
}  // namespace anisotet
