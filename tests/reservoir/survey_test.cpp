#include "reservoir/survey.hpp"

#include <fmt/core.h>

#include <numbers>

#include "refusal.hpp"

namespace anisotet {
namespace {

struct Reading {
  Survey survey;
  std::vector<std::string> warnings;
};

Reading reading_of(std::string_view text, bool has_start = false, const FileMeaning& meaning = {}) {
  Table table = parse_coordinate_table(text, "s.csv");
  table.keep_well("A");
  Survey survey = read_survey(table, meaning, has_start);
  return {survey, table.warnings};
}

testing::AssertionResult survey_refused(std::string_view text,
                                        const std::vector<std::string>& parts) {
  return refused_with([&] { reading_of(text); }, parts) << "\n" << text;
}

/// Whether it is the straight well that goes 3,000 m to the east at 60 degrees from the vertical.
testing::AssertionResult is_slant_well(std::string_view text, std::size_t warnings = 0) try {
  const Reading reading = reading_of(text, true);
  const Vec3 end = reading.survey.points.back(), expected{1500 * std::sqrt(3), 0, -1500};
  if (norm(end - expected) < 0.1 && reading.warnings.size() == warnings)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << end.x << " " << end.y << " " << end.z
                                     << testing::PrintToString(reading.warnings) << " from\n"
                                     << text;
} catch (const InputError& error) {
  return testing::AssertionFailure() << error.what() << " from\n" << text;
}

TEST(Survey, JoinsStationsByArcs) {
  // Down by 100, and then a quarter of a circle of radius 200 to the east.
  const double end = 100 + 100 * std::numbers::pi;
  for (const char* header : {"md,inc,azi", "# MD (m),Inclination (deg),Azimuth (deg)",
                             "Well A-1\nMeasured depth,Incl.,Azim.", "# md inc azi"}) {
    const Survey survey =
        reading_of(fmt::format("{}\n0,0,0\n100,0,0\n{},90,90\n", header, end)).survey;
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
        "name,md,easting,northing,elevation\nA,0,1.5,2,-3\nB,9,4,5,-6\n",
        "Easting,Northing,TVDSS\n1.5,2,3\n4,5,6\n", "X Y Depth\n1.5 2 3\n1.5 2 3\n4 5 6\n",
        "A 1.5 2 -3\nA 4 5 -6\n",
        "1.0\nUnknown\nA 1.5 2 25\n1\nGR UNK lin\n1.5 2 3 80\n4 5 6 90\n"}) {
    EXPECT_EQ(reading_of(text).survey.points, expected) << text;
  }
  EXPECT_EQ(reading_of("1.5 2 3\n4 5 6", false, {.depths = true}).survey.points, expected);
  EXPECT_EQ(reading_of("x y tvdss\n1.5 2 -3\n4 5 -6", false, {.depths = false}).survey.points,
            expected);
}

TEST(Survey, JoinsHeadingsOfSeveralWords) {
  for (const char* header :
       {"Measured Depth  Inclination  Azimuth  TVD", "Measured Depth Inclination Azimuth TVD",
        "Measured Depth (m) Inc (deg) Azi (deg) True Vertical Depth (m)",
        "Depth MD Inc Azi Depth TVD", "MD m Inc deg Azi deg Vertical Section m",
        "\"Hole depth\" \"Hole inclination\" \"Grid azimuth\" TVD"}) {
    EXPECT_TRUE(is_slant_well(fmt::format("{}\n0 60 90 0\n3000 60 90 1500\n", header)));
  }
  EXPECT_TRUE(survey_refused("Depth below floor Inc Azi TVD\n0 60 90 0\n3000 60 90 1500\n",
                             {"s.csv:2", "4 cells for 6 columns"}));
}

TEST(Survey, TellsThousandsFromDecimals) {
  for (const char* text :
       {"MD\tInc\tAzi\n6,500\t60.0\t90.0\n9,500\t60.0\t90.0",
        "MD Inc Azi\n500.5 60 90\n3,500.5 60 90",
        "MD,Inc,Azi\n\"6,500.0\",60,90\n\"9,500.0\",60,90",
        "MD;Inc;Azi\n6.500;60,0;90\n9.500;60,0;90", "MD;Inc;Azi\n6 500,5;60;90\n9\u00a0500,5;60;90",
        "MD;Inc;Azi\n6'500;60;90\n9'500;60;90",
        "MD;Inc;Azi\n0,000;60,000;90,000\n3000,000;60,000;90,000"}) {
    EXPECT_TRUE(is_slant_well(text));
  }
  EXPECT_TRUE(
      survey_refused("MD\tInc\tAzi\n6,500\t60\t90\n9,500\t60\t90", {"s.csv:2", "6500 or 6.5"}));
  EXPECT_TRUE(
      survey_refused("x;y;z\n100;100;-2.010\n400;100;-2.010", {"s.csv:2", "-2.01 or -2010"}));
  EXPECT_TRUE(survey_refused("MD,Inc,Azi\n900,60,90\n1,100,60,90", {"s.csv:3", "thousands"}));
  EXPECT_TRUE(survey_refused("MD,Inc,Azi\n1,100,60,90\n3,120,60,90", {"s.csv:2", "thousands"}));
}

TEST(Survey, NeverTakesAVerticalDepthForAMeasuredOne) {
  for (const char* header : {"Depth TVD,Depth MD", "TVD,Depth", "Depth (TVD),Depth (MD)",
                             "Vertical Depth,Measured Depth", "Depth_mTVD,Depth_mMD"}) {
    EXPECT_TRUE(is_slant_well(fmt::format("{},Inc,Azi\n0,0,60,90\n1500,3000,60,90\n", header)));
  }
  EXPECT_TRUE(survey_refused("Depth TVD,Inc,Azi\n0,60,90\n1500,60,90\n", {"along the well"}));
  EXPECT_TRUE(
      survey_refused("Depth,Depth,Inc,Azi\n0,0,60,90\n15,30,60,90\n", {"1 and 2", "rename"}));
  EXPECT_TRUE(survey_refused("x,y,tvd\n0,0,0\n1,1,1\n", {"rig floor", "from ="}));
  EXPECT_TRUE(is_slant_well("+N/-S,+E/-W,TVD\n10,0,100\n10,2598.08,1600\n"));
}

TEST(Survey, ConvertsUnitsOrRefusesThem) {
  for (const char* header :
       {"MD (ft),Inc,Azi", "MD_ft,Inc [°],Azi [°]", "Depth (ftKB),Inc,Azi",
        "MD,Inc,Azi\nft,deg,deg", "MD,Inc,Azi\n(usft),,", "Depth units: feet\nMD,Inc,Azi"}) {
    EXPECT_TRUE(is_slant_well(fmt::format("{}\n0,60,90\n9842.52,60,90\n", header)));
  }
  EXPECT_TRUE(is_slant_well("MD (km),Inc (rad),Azi (gon)\n0,1.047198,100\n3,1.047198,100\n"));
  const Survey in_feet =
      reading_of("MD (m),Inc,Azi\n0,0,0\n304.8,0,0", true, {kUnitSystems[0]}).survey;
  EXPECT_NEAR(in_feet.points.back().z, -1000, 1e-9);
  EXPECT_TRUE(survey_refused("MD (fathom),Inc,Azi\n0,0,0\n1,0,0", {"fathom", "m or ft"}));
  EXPECT_EQ(reading_of("x,y,z (ft)\n0,0,0\n1,1,1").warnings.size(), 1);
}

TEST(Survey, TakesOneWellOfSeveral) {
  const std::vector<Vec3> expected{{1, 1, -5}, {4, 1, -5}};
  for (const char* text :
       {"well,x,y,z\nB,1,3,-6\nB,4,3,-6\nA,1,1,-5\nA,4,1,-5\n",
        "Well Name,x,y,z\na,1,1,-5\n,4,1,-5\nB,1,3,-6\n,4,3,-6\n",
        "A 1 1 -5\nA 4 1 -5\nB 1 3 -6\nB 4 3 -6\n",
        "Well: B\nx y z\n1 3 -6\n4 3 -6\n-999\nWell: A\nx y z\n1 1 -5\n4 1 -5\n"}) {
    EXPECT_EQ(reading_of(text).survey.points, expected) << text;
  }
  EXPECT_TRUE(survey_refused("uwi,x,y,z\n7,1,3,-6\n7,4,3,-6\n8,1,1,-5\n8,4,1,-5\n",
                             {"2 wells", "\"7\", \"8\"", "none is \"A\""}));
  EXPECT_TRUE(
      survey_refused("1,3,-6\n4,3,-6\nNorth\n1,1,-5\n4,1,-5\n", {"s.csv:3", "another well"}));
  EXPECT_EQ(reading_of("1,3,-6\n4,3,-6\n\n1,1,-5\n4,1,-5\n").warnings.size(), 1);
}

TEST(Survey, RefusesNullValues) {
  for (const char* null : {"-999.25", "-9999", "1e30", "NaN", ""}) {
    for (const char* row : {"50,5,{}", "50,{},5", "{},5,5"}) {
      const std::string faulty = fmt::format(fmt::runtime(row), null);
      EXPECT_TRUE(
          survey_refused("md,inc,azi\n0,5,0\n" + faulty + "\n90,5,0", {"s.csv:3", "column"}));
    }
    EXPECT_EQ(reading_of(fmt::format("md,inc,azi\n0,0,{}\n9,0,0", null)).survey.points[1].z, -9);
  }
  EXPECT_TRUE(survey_refused("x y z\n0 0 -2000\n1 0 -999.25\n2 0 -2001", {"s.csv:3", "no value"}));
  EXPECT_EQ(reading_of("x y z\n0 0 -990\n1 0 -999.25\n2 0 -1010").survey.points[1].z, -999.25);
}

TEST(Survey, PassesOverTitlesFootersAndRepeats) {
  const std::string table = "MD,Inc,Azi\n0,60,90\n3000,60,90\n";
  EXPECT_TRUE(is_slant_well(table + "\nEnd of survey\n2 stations\n"));
  EXPECT_TRUE(is_slant_well(table + "Total,3000,\n"));
  EXPECT_TRUE(is_slant_well("Survey,2019,3\nKB,25.5\n" + table));
  EXPECT_TRUE(is_slant_well("Well 15 9 of 2019\nMD Inc Azi\n0 60 90\n0 60 90\n3000 60 90\n"));
  EXPECT_TRUE(is_slant_well(table + "MD,Inc,Azi\n3000,60,90\n"));
  EXPECT_TRUE(is_slant_well("MD,Inc,Azi\n0,60,90\nCasing shoe\n3000,60,90\n", 1));
  EXPECT_TRUE(survey_refused(table + "3100,60", {"s.csv:4", "column 3"}));
}

TEST(Survey, ReadsADipFromTheHorizontal) {
  EXPECT_TRUE(is_slant_well("Depth,Azimuth,Dip\n0,90,-30\n3000,90,-30\n"));
  EXPECT_TRUE(is_slant_well("Depth,Azimuth,Dip\n0,90,30\n3000,90,30\n", 1));
}

TEST(Survey, ReadsLas) {
  const auto las = [](const char* wrap, const char* rows) {
    return fmt::format(
        "# A note\n~Version\n VERS. 2.0 : CWLS\n WRAP. {} :\n~Well\n STRT.F 0 : Start\n"
        " NULL. -123.5 :\n~Curve\n DEPT.F : 1 Depth\n TVD .F : 2\n DEVI.DEG : 3\n HAZI.DEG : 4\n"
        "~Parameter\n EKB.F 80 :\n~A DEPT TVD DEVI HAZI\n{}",
        wrap, rows);
  };
  EXPECT_TRUE(is_slant_well(las("NO", "0 0 60 90\n9842.52 -123.5 60 90\n")));
  EXPECT_TRUE(is_slant_well(las("YES", "0\n0 60 90\n9842.52\n4921 60\n90\n")));
  EXPECT_TRUE(survey_refused(las("NO", "0 0 60 90\n9 4 60 -123.5\n"), {"s.csv:17", "no value"}));
  EXPECT_TRUE(survey_refused(las("NO", "0 0 60 90\n9 60 90\n"), {"s.csv:17", "3 values"}));
}

TEST(Survey, ReadsReportsOfSurveyPrograms) {
  const char* trace = R"(# WELL NAME:              B-2
# WELL HEAD X-COORDINATE: 1000.00 (m)
# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM AND INCREASE DOWNWARDS
# DX DY ARE GIVEN IN GRID NORTH IN m-UNITS
#=========
   MD      X       Y     Z    TVD   DX     DY  AZIM_TN INCL DLS AZIM_GN
#=========
   0    1000.00  500     25     0     0     0   92     60    0   90
 3000   3598.08  500  -1475  1500  2598.08  0   92     60    0   90
)";
  EXPECT_TRUE(is_slant_well(trace));
  EXPECT_EQ(reading_of(trace).survey.points.back(), (Vec3{3598.08, 500, -1475}));
  EXPECT_TRUE(is_slant_well(R"(Company: Example 7     Job 12 of 2019
  Measured                        Vertical                       Dogleg
   Depth   Inclination  Azimuth    Depth     +N/-S     +E/-W      Rate
   (usft)      (°)        (°)      (usft)    (usft)    (usft)  (°/100usft)
-------------------------------------------------------------------------
      0.00     60.00     90.00       0.00      0.00      0.00
  4,000.00     60.00     90.00   2,000.00      0.00  3,464.10      0.00
  9,842.50     60.00     90.00   4,921.25      0.00  8,523.86      0.00
Page 1 of 1
)",
                            1));
}

TEST(Survey, NamesItsFaults) {
  EXPECT_TRUE(
      survey_refused("md,inc,azi\n0,0,0\n50,5,0\n50,9,0\n", {"s.csv:4", "does not increase"}));
  EXPECT_TRUE(survey_refused("md,inc,azi\n0,0,0\n50,190,0\n", {"s.csv:3", "inclination"}));
  EXPECT_TRUE(survey_refused("x,y,z\n0,0,0\n1,one,1\n2,2,2\n", {"s.csv:3", "column 2"}));
  for (const char* first : {"", "nan", "#N/A", "#DIV/0!", "about 3"}) {
    EXPECT_TRUE(survey_refused(fmt::format("x,y,z\n{},0,0\n1,1,1\n2,2,3\n", first),
                               {"s.csv:2", "column 1"}));
  }
  EXPECT_TRUE(
      survey_refused("md inc azi tvd\n0 0 0 0\n10 45 10\n20 2 45 20\n", {"s.csv:3", "3 cells"}));
  EXPECT_TRUE(survey_refused("0,0,0,0\n1,1,1,1\n", {"s.csv", "md, inc, azi"}));
  EXPECT_TRUE(survey_refused("", {"s.csv", "no row"}));
}

}  // namespace
}  // namespace anisotet
