#include <fmt/core.h>

#include <numbers>

#include "refusal.hpp"
#include "reservoir/description.hpp"
#include "reservoir/height_grid.hpp"
#include "reservoir/survey.hpp"

namespace anisotet {
namespace {

Survey survey_of(std::string_view text) { return read_survey(parse_point_table(text, "s.csv")); }

TEST(Survey, JoinsStationsByArcs) {
  // Down by 100, and then a quarter of a circle of radius 200 to the east.
  const double end = 100 + 100 * std::numbers::pi;
  for (const char* header : {"md,inc,azi", "# MD (m),Inclination (deg),Azimuth (deg)",
                             "Well A-1\nMeasured depth,Incl.,Azim."}) {
    const Survey survey = survey_of(fmt::format("{}\n0,0,0\n100,0,0\n{},90,90\n", header, end));
    EXPECT_TRUE(survey.is_relative);
    EXPECT_LT(norm(survey.points.back() - Vec3{200, 0, -300}), 1e-9);
    ASSERT_GT(survey.points.size(), 10);
    for (std::size_t k = 1; k < survey.points.size(); ++k) {
      EXPECT_NEAR(norm(survey.points[k] - Vec3{200, 0, -100}), 200, 1e-9);
    }
  }
}

TEST(Survey, ReadsPlacesInAnyLayout) {
  const std::vector<Vec3> expected{{1.5, 2, -3}, {4, 5, -6}};
  for (const char* text :
       {"1.5,2,-3\n4,5,-6", "x;y;z\n1,5;2;-3\n4;5;-6\n", "z y x\n-3 2 1.5\n# a note\n-6 5 4\n",
        "name,md,easting,northing,elevation\nA,0,1.5,2,-3\nB,9,4,5,-6\n"}) {
    EXPECT_EQ(survey_of(text).points, expected) << text;
  }
}

TEST(Survey, NamesItsFaults) {
  const auto refused = [](std::string_view text, const std::vector<std::string>& parts) {
    return refused_with([&] { survey_of(text); }, parts);
  };
  EXPECT_TRUE(refused("md,inc,azi\n0,0,0\n50,5,0\n50,9,0\n", {"s.csv:4", "does not increase"}));
  EXPECT_TRUE(refused("md,inc,azi\n0,0,0\n50,190,0\n", {"s.csv:3", "inclination"}));
  EXPECT_TRUE(refused("x,y,z\n0,0,0\n1,one,1\n2,2,2\n", {"s.csv:3", "column 2"}));
  for (const char* first : {"", "nan", "#N/A", "#DIV/0!", "about 3"}) {
    EXPECT_TRUE(
        refused(fmt::format("x,y,z\n{},0,0\n1,1,1\n2,2,3\n", first), {"s.csv:2", "column 1"}));
  }
  EXPECT_TRUE(refused("x,y,tvd\n0,0,0\n1,1,1\n", {"s.csv", "x, y, z"}));
  EXPECT_TRUE(refused("0,0,0,0\n1,1,1,1\n", {"s.csv", "md, inc, azi"}));
  EXPECT_TRUE(refused("", {"s.csv", "no row"}));
}

double saddle(double x, double y) { return 3 + x - 2 * y + 0.5 * x * y; }

std::string grid_text(const Turn& turn, int left_out = 0) {
  std::string text;
  for (const double y : {4.0, 0.0, 1.0}) {
    for (const double x : {0.0, 2.0, 3.0, 5.0}) {
      const Vec3 p = turn.place({x, y, saddle(x, y)});
      if (left_out-- <= 0) text += fmt::format("{:.9f} {:.9f} {}\n", p.x, p.y, p.z);
    }
  }
  return text;
}

TEST(HeightGrid, IsBilinearAlongEitherAxes) {
  for (const Turn& turn : {Turn{}, Turn{{}, 0.8, 0.6}}) {
    const auto height =
        read_height_grid(parse_point_table(grid_text(turn), "g.xyz"), {{0, 0, 0}, {5, 4, 1}}, turn);
    for (const Vec3& p : {Vec3{0, 0}, Vec3{2.5, 3.1}, Vec3{5, 4}, Vec3{0.3, 1}}) {
      EXPECT_NEAR(height(turn.place(p)), saddle(p.x, p.y), 1e-7);
    }
  }
}

TEST(HeightGrid, MustBeWholeAndCoverTheBox) {
  const auto read = [](const std::string& text, double length) {
    read_height_grid(parse_point_table(text, "g.xyz"), {{0, 0, 0}, {length, 4, 1}}, {});
  };
  EXPECT_TRUE(refused_with([&] { read(grid_text({}, 1), 5); }, {"g.xyz", "no whole grid"}));
  EXPECT_TRUE(refused_with([&] { read(grid_text({}), 6); }, {"g.xyz", "x = 6"}));
  EXPECT_TRUE(refused_with([&] { read(grid_text({}, 1) + "0 4 1.70141e38", 5); },
                           {"g.xyz:12", "no height"}));
}

}  // namespace
}  // namespace anisotet
