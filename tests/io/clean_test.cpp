#include "mesh/clean.hpp"

#include "io/files.hpp"
#include "mesh/box.hpp"
#include "mesh/elements.hpp"
#include "mesh/memberships.hpp"

namespace anisotet {
namespace {

std::string cleaning_refusal(Mesh mesh) {
  return refusal_of([&] { clean_mesh(mesh); });
}

TEST(Clean, LeavesAGoodMeshAloneAtAnyScaleAndPlace) {
  const Vec3 far{512000, 6100000, -2400};
  for (const Bounds3& extent : {Bounds3{{}, {1e-6, 1e-6, 1e-6}}, Bounds3{{}, {1e6, 1e6, 1e-1}},
                                Bounds3{far, far + Vec3{1, 1, 1e-3}}}) {
    const Mesh original = box_mesh({extent, {3, 3, 3}, {}});
    Mesh mesh = original;
    EXPECT_EQ(joined(clean_mesh(mesh).warnings), "");
    EXPECT_TRUE(mesh == original);
  }
}

TEST(Clean, ReorientsAndDropsUnusedVertices) {
  Mesh mesh = two_tets();
  mesh.points.insert(mesh.points.begin(), {9, 9, 9});
  mesh.tets = {{1, 2, 4, 3}, {2, 3, 4, 5}};
  mesh.triangles = {{1, 3, 2}};
  mesh.required.points = {5, 0};
  mesh.point_fields = {{"u", 1, {-1, 0, 1, 2, 3, 4}}};
  const Cleaning cleaning = clean_mesh(mesh);

  Mesh expected = two_tets();
  expected.required.points = {4};
  expected.point_fields = {{"u", 1, {0, 1, 2, 3, 4}}};
  EXPECT_TRUE(mesh == expected);
  EXPECT_EQ(cleaning.inverted_tets, 1U);
  EXPECT_EQ(cleaning.kept_points, (std::vector{1, 2, 3, 4, 5}));
}

TEST(Clean, RefusesFlatRepeatedAndTangledTetrahedra) {
  Mesh mesh = two_tets();
  mesh.points[4] = {1, 1, -1};
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"tetrahedron 2", "flat"}));
  mesh.points[4] = {0.1, 0.1, 0.1};
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"tetrahedra 1, 2 overlap", "0.333"}));
  mesh = two_tets();
  mesh.tets.push_back({4, 3, 2, 1});
  mesh.regions.push_back(8);
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"2, 3 overlap"}));
}

TEST(Clean, RefusesWrongIndicesAndLengths) {
  Mesh mesh = two_tets();
  mesh.tets[1][0] = -1;
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"number 2 of the tetrahedra", "out of range"}));
  mesh = two_tets();
  mesh.required.triangles = {1};
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"required triangles", "out of range"}));
  mesh = two_tets();
  mesh.cell_fields = {{"k", 3, {1, 2}}};
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"'k'", "2 values"}));
}

TEST(Clean, WarnsOfCoincidentVerticesThatSplitTheMesh) {
  Mesh mesh = two_tets();
  mesh.points.push_back({1 + 1e-13, 0, 0});
  mesh.tets[1][0] = 5;
  EXPECT_TRUE(says(joined(clean_mesh(mesh).warnings), {"coincident", "(1, 0, 0)", "split"}));
}

TEST(Clean, DropsAStraySurfaceButRefusesOneThatFitsInPart) {
  Mesh mesh = two_tets();
  mesh.triangles.push_back({0, 1, 4});
  mesh.triangle_tags.push_back(3);
  EXPECT_TRUE(says(cleaning_refusal(mesh), {"tag 3", "no tetrahedron"}));
  mesh.triangle_tags[1] = 4;
  mesh.groups = {{2, 4, "astray", {4}}};
  EXPECT_TRUE(says(joined(clean_mesh(mesh).warnings), {"tag 4", "left out"}));
  EXPECT_TRUE(mesh == two_tets());
}

TEST(Clean, MergesRepeatedTrianglesAndKeepsThemRequired) {
  Mesh mesh = two_tets();
  mesh.triangles = {{0, 2, 1}, {0, 1, 2}, {1, 0, 2}};
  mesh.triangle_tags = {0, 3, 3};
  mesh.required.triangles = {2};
  clean_mesh(mesh);
  Mesh expected = two_tets();
  expected.required.triangles = {0};
  EXPECT_TRUE(mesh == expected);
}

TEST(Clean, AListOfAllFacesMakesNoInnerSurfaces) {
  Mesh mesh = two_tets();
  mesh.triangles = {{1, 2, 3}, {0, 2, 1}, {0, 1, 3}, {0, 2, 3}, {1, 2, 4}, {1, 3, 4}};
  mesh.triangle_tags.clear();
  clean_mesh(mesh);
  EXPECT_EQ(mesh.triangles.front(), (Triangle{1, 2, 3}));
  mesh.triangles.push_back({2, 3, 4});
  mesh.triangle_tags.push_back(0);
  clean_mesh(mesh);
  EXPECT_EQ(mesh.triangles.size(), 6U);
  EXPECT_EQ(mesh.triangles.front(), (Triangle{0, 2, 1}));
}

TEST(Memberships, EachGetsATagOfItsOwnThatLeadsBackToIt) {
  std::map<Membership, int> tag_of{{{1}, 0}, {{2}, 0}, {{1, 2}, 0}, {{2, 5}, 0}, {{1, 2, 5}, 0}};
  std::vector<Group> groups;
  tag_memberships(tag_of, 2, groups);
  EXPECT_EQ(tag_of.at({1}), 1);
  EXPECT_EQ(tag_of.at({2}), 2);
  for (const auto& [membership, tag] : tag_of) EXPECT_EQ(membership_of(tag, 2, groups), membership);
}

}  // namespace
}  // namespace anisotet
