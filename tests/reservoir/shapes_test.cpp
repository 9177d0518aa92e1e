#include "refusal.hpp"
#include "reservoir/geometry.hpp"
#include "reservoir/network.hpp"

namespace anisotet {
namespace {

TEST(FracturePolygon, KnowsItsInside) {
  const Polygon ell({{0, 0, 0}, {2, 0, 2}, {2, 1, 2}, {1, 1, 1}, {1, 2, 1}, {0, 2, 0}, {0, 0, 0}},
                    "");
  EXPECT_EQ(ell.corners().size(), 6);
  EXPECT_TRUE(ell.contains({0.5, 1, 0.5}, 1e-9));
  EXPECT_TRUE(ell.contains({2, 0.5, 2}, 1e-9));
  EXPECT_FALSE(ell.contains({1.5, 1.5, 1.5}, 1e-9));
  EXPECT_FALSE(ell.contains({0.5, 1, 0.6}, 1e-9));
  EXPECT_TRUE(ell.meets({0.5, 1, 0}, {0.5, 1, 3}, 1e-9));
  EXPECT_FALSE(ell.meets({0.5, 1, 1}, {0.5, 1, 3}, 1e-9));
  const Outline part = clip_outline(ell.corners(), {{0.5, 0, 0}, {9, 9, 9}});
  EXPECT_NEAR(norm(outline_area(part)), 2 * std::sqrt(2), 1e-14);
}

TEST(FracturePolygon, FlattensRoundingButKeepsItsLevels) {
  const Polygon rounded({{0, 0, 0}, {100, 33.33, 0}, {110, 46.67, 50}, {-20, 3.3, 50}}, "");
  for (const Vec3& p : rounded.corners()) {
    EXPECT_NEAR(rounded.height(p), 0, 1e-12);
    EXPECT_TRUE(p.z == 0 || p.z == 50);
  }
}

TEST(FracturePolygon, RefusesWhatIsNoPolygon) {
  const auto making = [](const Outline& corners) { return [=] { (void)Polygon(corners, "F"); }; };
  EXPECT_TRUE(
      refused_with(making({{0, 0, 0}, {1, 0, 0}, {1, 1, 0.1}, {0, 1, 0}}), {"F:", "planar"}));
  EXPECT_TRUE(refused_with(making({{0, 0, 0}, {1, 1, 1}, {2, 2, 2}}), {"no area"}));
  EXPECT_TRUE(refused_with(making({{0, 0, 0}, {3, 0, 0}, {0, 1, 0}, {1, 1, 0}}), {"cross"}));
}

TEST(FracturePolygon, DipsToTheRightOfItsStrike) {
  // Striking east, it dips to the south.
  const Bounds3 box = outline_box(fracture_rectangle({0, 0, 0}, 10, 4, 90, 30));
  EXPECT_NEAR(norm(box.max - Vec3{10, std::sqrt(3), 1}), 0, 1e-14);
  for (const Vec3& p : fracture_rectangle({0, 0, 0}, 10, 4, 90, 30)) EXPECT_GT(p.y * p.z, 0);
}

TEST(FractureFile, ReadsTheSameHoweverItWasSaved) {
  const Outline expected{{0.5, 0, 0}, {0.5, 1, 0}, {0.5, 1, -1000}};
  const char* const data_frame =
      ",p0_x,p0_y,p0_z,p1_x,p1_y,p1_z,p2_x,p2_y,p2_z,p3_x,p3_y,p3_z\n"
      "0,.5,0,0,.5,1,0,.5,1,-1e3,,,";
  for (const char* text :
       {"0.5,0,0,0.5,1,0,0.5,1,-1e3",
        "# corners, 3 each\n\n0.5, 0, 0, 0.5, 1, 0, 0.5, 1, -1000,,,\n",
        "sep=;\nx1;y1;z1;x2;y2;z2;x3;y3;z3\n0,5;0;0;0,5;1;0;0,5;1;-1000\n;;;\n",
        "\"0,5\",0,0,\"0,5\",1,0,\"0,5\",1,-1000\n", "0,5\t0\t0\t0,5\t1\t0\t0,5\t1\t-1D3\n",
        "Survey 2\n  0.5 0 0  0.5 1 0  0.5 1 -1000\n", "0,5 0 0 0,5 1 0 0,5 1 -1000\n",
        "z3,x1,x2,x3,note,y1,y2,y3,z1,z2\n-,-,-,-,-,-,-,-,-,-\n-1000,0.5,0.5,0.5,ok,0,1,1,0,0\n",
        data_frame, "F 1,0.5,0,0,0.5,1,0,0.5,1,-1000\n", "7,0.5,0,0,0.5,1,0,0.5,1,-1000\n",
        "0,1,2,3,4,5,6,7,8\n0.5,0,0,0.5,1,0,0.5,1,-1000\n"}) {
    const Network network = parse_network(text, "f.csv");
    ASSERT_EQ(network.rows.size(), 1) << text;
    EXPECT_EQ(network.rows[0].corners, expected) << text;
    EXPECT_FALSE(network.box);
  }
  const Network boxed = parse_network("0,0,0,1,2,3\n0,0,0,1,0,0,1,1,0\n", "f.csv");
  EXPECT_EQ(boxed.box.value_or(Bounds3{}).max, (Vec3{1, 2, 3}));
  EXPECT_EQ(boxed.rows.at(0).line, 2);
}

TEST(FractureFile, RefusesWithTheLine) {
  const auto reading = [](const char* text) { return [=] { parse_network(text, "f.csv"); }; };
  EXPECT_TRUE(refused_with(reading("#\n0,0,0,1,0,0,1,1\n"), {"f.csv:2", "8 numbers"}));
  EXPECT_TRUE(refused_with(reading("0,0,0,1,,0,1,1,0\n"), {"f.csv:1", "value 5"}));
  EXPECT_TRUE(refused_with(reading("#DIV/0!,0,0,1,0,0,1,1,0\n"), {"f.csv:1", "#DIV/0!"}));
  EXPECT_TRUE(refused_with(reading("0;0;0;1,500;0;0;1;0.5;0\n"), {"one decimal mark"}));
  EXPECT_TRUE(refused_with(reading("x,y,z\n"), {"no fracture"}));
}

TEST(GeometryScript, HoldsNoneOfTheUsersWords) {
  Reservoir reservoir;
  reservoir.box = {{0, 0, 0}, {1, 1, 1}};
  const std::string name = "\"; Printf(\"mine\"); //";
  reservoir.origin = name;
  reservoir.zones.push_back({name, name, {{{0, 0, 0}, {1, 1, 0.5}}}, {}});
  reservoir.fractures.push_back({name, name, Polygon({{0, 0, 0}, {1, 0, 1}, {0, 1, 1}}, name)});
  reservoir.wells.push_back({name, name, WellPath({{0.5, 0.5, 0}, {0.5, 0.5, 1}}), 0.01});
  const std::string script = geometry_script(reservoir);
  EXPECT_NE(script.find("BooleanFragments"), script.npos);
  EXPECT_EQ(script.find("mine"), script.npos);
}

}  // namespace
}  // namespace anisotet
