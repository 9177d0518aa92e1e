#include "reservoir/horizons/height_map.hpp"

#include <fmt/core.h>

#include <random>

#include "refusal.hpp"

namespace anisotet {
namespace {

double saddle(double x, double y) { return -2000 + x - 2 * y + 0.5 * x * y; }
double incline(double x, double y) { return -2000 + x - 2 * y; }

using RowText = std::function<std::string(const Vec3&)>;

std::string plain_row(const Vec3& p) { return fmt::format("{:.9f} {:.9f} {}\n", p.x, p.y, p.z); }

/// The saddle over x from 0 to 6 and y from 0 to 4.
std::string grid_text(const RowText& row = plain_row, const Turn& turn = {}) {
  std::string text;
  for (const double y : {4.0, 0.0, 1.0}) {
    for (const double x : {0.0, 2.0, 3.0, 5.0, 6.0}) text += row(turn.place({x, y, saddle(x, y)}));
  }
  return text;
}

struct Mapped {
  Coefficient<double> height;
  std::vector<std::string> warnings;
};

Mapped mapped(std::string_view text, double length = 5, const FileMeaning& meaning = {},
              const Turn& turn = {}) {
  HeightPoints given = parse_heights(text, "g.xyz", meaning);
  const HeightMap map = map_heights(given, {{0, 0, -2020}, {length, 4, -1980}}, turn);
  return {map.height, given.source.warnings};
}

double summed_misses(const Mapped& map, double (*truth)(double, double) = saddle,
                     const Turn& turn = {}) {
  double sum = 0;
  for (const Vec3& p : {Vec3{0, 0}, Vec3{2.5, 3.1}, Vec3{5, 4}, Vec3{0.3, 1}, Vec3{4.9, 0.5}})
    sum += std::abs(map.height(turn.place(p)) - truth(p.x, p.y));
  return sum;
}

TEST(HeightMap, IsBilinearAlongEitherAxes) {
  for (const Turn& turn : {Turn{}, Turn{{}, 0.8, 0.6}})
    EXPECT_LT(summed_misses(mapped(grid_text(plain_row, turn), 5, {}, turn), saddle, turn), 1e-6);
}

TEST(HeightMap, FindsTheAngleOfAGrid) {
  const Turn turn{{}, 0.8, 0.6};
  std::string text;
  for (int i = -10; i <= 10; ++i) {
    for (int j = -10; j <= 10; ++j) text += plain_row(turn.place({1.0 * i, 1.0 * j, saddle(i, j)}));
  }
  const Vec3 own = turn.inverse().place({2.5, 3.1, 0});
  EXPECT_NEAR(mapped(text).height({2.5, 3.1, 0}), saddle(own.x, own.y), 1e-6);
}

TEST(HeightMap, TurnsDepthsAndConvertsUnits) {
  const std::string depths = grid_text([](const Vec3& p) { return plain_row({p.x, p.y, -p.z}); });
  for (const char* header : {"x y depth\n", "Easting Northing TVDSS (m)\n"})
    EXPECT_LT(summed_misses(mapped(header + depths)), 1e-9);
  EXPECT_LT(summed_misses(mapped("Top sand 2019 v 3\n" + depths + "End\n", 5, {.depths = true})),
            1e-9);
  const std::string feet = grid_text([](auto& p) { return plain_row({p.x, p.y, p.z / 0.3048}); });
  EXPECT_LT(summed_misses(mapped("X (m) Y (m) Z (ft)\n" + feet)), 1e-9);
  EXPECT_TRUE(refused_with([&] { mapped("x y z[ms]\n" + feet); }, {"g.xyz", "\"ms\"", "m or ft"}));
}

TEST(HeightMap, HasGapsOutsideTheBoxOnly) {
  for (const std::string null : {"-999.25", "-9999", "-99999", "9999900", "1e30", "NaN", "0", ""}) {
    const std::string text = grid_text([&](const Vec3& p) {
      if (p.x != 6 || p.y != 1) return plain_row(p);
      return null.empty() ? "" : "6 1 " + null + "\n";
    });
    EXPECT_LT(summed_misses(mapped(text)), 1e-9) << null;
    EXPECT_TRUE(mapped(text).warnings.empty());
    // The saddle is straight along x and y, so its continuation is exact.
    EXPECT_EQ(mapped(text, 5.5).warnings.size(), 1);
    EXPECT_NEAR(mapped(text, 5.5).height({5.5, 1, 0}), saddle(5.5, 1), 1e-9);
    EXPECT_TRUE(refused_with([&] { mapped(text, 6); },
                             {null.empty() ? "g.xyz: " : "g.xyz:15", "no height at x = 6, y = 1"}));
  }
  EXPECT_TRUE(refused_with([&] { mapped(grid_text(), 7); }, {"g.xyz", "x = 7"}));
  EXPECT_TRUE(refused_with([&] { mapped(grid_text() + "0 4 -2001"); }, {"g.xyz:16", "line 1 "}));
}

TEST(HeightMap, KeepsATrueHeightThatLooksLikeANullAndWarnsOfSpikes) {
  const Mapped map = mapped(grid_text([](auto& p) { return plain_row({p.x, p.y, p.z + 999.75}); }));
  EXPECT_EQ(map.height({2, 1, 0}), -999.25);
  const Mapped spiked = mapped(grid_text([](const Vec3& p) {
    return plain_row({p.x, p.y, p.x == 2 && p.y == 1 ? -1500 : p.z});
  }));
  ASSERT_EQ(spiked.warnings.size(), 1);
  EXPECT_NE(spiked.warnings[0].find("g.xyz:12: the horizon has a spike"), std::string::npos);
}

TEST(HeightMap, ReadsTheFormatsOfMappingPrograms) {
  const std::string fields =
      "# Type: scattered data\n# Field: 1 x\n# Field: 2 y\n# Field: 3 z meters\n"
      "# Field: 4 column integer\n# Field: 5 row integer\n# End:\n# Grid_size: 5 x 3\n";
  const RowText numbered = [](auto& p) { return fmt::format("{} {} {} 1 1\n", p.x, p.y, p.z); };
  EXPECT_LT(summed_misses(mapped(fields + grid_text(numbered))), 1e-9);
  EXPECT_LT(
      summed_misses(mapped("VERSION 1\nBEGIN HEADER\nX\nY\nZ\nINT,Column\nINT,Row\nEND HEADER\n" +
                           grid_text(numbered))),
      1e-9);

  // Two rows and three columns, the last of which is null. Each column starts in the north.
  const auto zmap = [](const char* values) {
    return fmt::format(
        "! A note\n@top HEADER, GRID, 4\n 7, -123.00, , 1, 1\n 2, 3, 0, 10, 0, 4\n"
        " 0.0, 0.0, 0.0\n@\n+ The data\n{}",
        values);
  };
  for (const char* values : {" -2008.0 -2000.0\n -1993.0 -1995.0\n -123.0 -123.0\n",
                             "-2008.0-2000.0\n-1993.0-1995.0\n -123.0 -123.0\n",
                             " -20080 -20000 -19930 -19950\n -123.0 -123.0\n"}) {
    EXPECT_LT(summed_misses(mapped(zmap(values))), 1e-9) << values;
    EXPECT_TRUE(refused_with([&] { mapped(zmap(values), 10); }, {"no height at x = 10"}));
  }
  EXPECT_TRUE(refused_with([&] { mapped(zmap("1.0 2.0")); }, {"g.xyz:4", "2 by 3", "2 values"}));

  EXPECT_LT(summed_misses(mapped("-996 2 5 4\n0 10 0 4\n3 0 0 0\n0 0 0 0 0 0 0\n"
                                 "-2000 -1995 9999900 -2008 -1993 9999900\n")),
            1e-9);
}

TEST(HeightMap, InterpolatesScatteredPoints) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> place(-1, 6);
  std::string plane, curved, picks;
  for (int k = 0; k < 2000; ++k) {
    const double x = place(random), y = place(random), line = std::round(y) + 0.05 * x;
    if (k < 30) plane += plain_row({x, y, incline(x, y)});
    curved += plain_row({x, y, saddle(x, y)});
    if (k < 400) picks += plain_row({x, line, incline(x, line)});
  }
  EXPECT_LT(summed_misses(mapped(plane), incline), 1e-4);
  EXPECT_LT(summed_misses(mapped(picks), incline), 1e-3);
  // The spacing is 0.16 and the curvature 0.5.
  EXPECT_LT(summed_misses(mapped(curved)), 5 * 0.5 * 0.16 * 0.16);
  EXPECT_TRUE(refused_with([&] { mapped(curved, 9); }, {"short of", "x = 9"}));
  EXPECT_TRUE(refused_with([&] { mapped(plane + "2.5 3 -9999"); }, {"g.xyz:31", "x = 2.5, y = 3"}));
  EXPECT_TRUE(refused_with([&] { mapped("0 0 1\n1 1 2\n2 2 3\n"); }, {"one line"}));
  EXPECT_TRUE(refused_with([&] { mapped("x y z surface\n0 0 1 top\n1 3 2 base\n"); },
                           {"g.xyz:3", "another horizon"}));
}

}  // namespace
}  // namespace anisotet
