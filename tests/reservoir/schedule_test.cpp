#include <gtest/gtest.h>

#include "anisotet/error.hpp"
#include "reservoir/schedule_file.hpp"
#include "reservoir/tables/dates.hpp"

namespace anisotet {
namespace {

/// 2024-01-13, in seconds since 1970.
constexpr double kThirteenth = 1705104000;

struct ReadSchedule {
  std::vector<Control> controls;
  std::vector<std::string> warnings;
};

/// With times in days from the first row.
ReadSchedule schedule_in(std::string_view text,
                         const ScheduleRequest& request = {"A-1", kUnitSystems[1]}) {
  TimeTable file = parse_time_table(text, "s.csv");
  file.table.keep_well(request.well);
  auto [times, are_dates] = file.sort_by_time(si::kDay, TimeTable::DateOrder::unknown);
  const double first = times[0];
  for (double& time : times) time = (time - first) / (are_dates ? si::kDay : 1);
  return {controls_in(file, times, request), file.table.warnings};
}

std::string refusal_of_schedule(std::string_view text) {
  try {
    schedule_in(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Dates, HaveManySpellings) {
  for (const char* text :
       {"2024-01-13", "2024/1/13", "13.01.2024", "13.1.24", "1/13/2024", "13/01/24", "13-Jan-24",
        "13 January 2024", "Jan 13, 2024", "Saturday, January 13th 2024", "2024-01-13T00:00:00Z",
        "1/13/2024 12:00 AM", "2024-01-13 02:00+02:00"})
    EXPECT_EQ(DateReadings(text).either(), kThirteenth) << text;
  EXPECT_EQ(DateReadings("13 Jan 2024 6:30:15 PM").either(), kThirteenth + 66615);
  EXPECT_EQ(DateReadings("2024-01").either(), kThirteenth - 12 * si::kDay);
  EXPECT_EQ(date_text(kThirteenth + 3600), "2024-01-13 01:00:00");
  for (const char* text :
       {"2023-02-29", "2024.01", "13/13/2024", "well 3", "1,234.5", "2024-01-13 25:00"})
    EXPECT_FALSE(DateReadings(text).is_date()) << text;
}

TEST(Schedules, ComeInManyShapes) {
  for (const char* text : {
           "Date,Oil rate (m3/d)\n2024-01-13,1.5\n2024-01-15,3\n",
           "Field report\n\nDatum;q [Sm³/d]\n13.01.2024;1,5\n15.01.2024;3,0\nTotal;4,5\n",
           "Date\tTime\tRate\n\t\tm3/h\n1/13/2024\t06:00\t0.0625\n1/15/2024\t06:00\t0.125\n",
           "time_h rate\n0 1.5\n48 3\n",
           "Date,Rate\n\"Jan 15, 2024\",3\n\"Jan 13, 2024\",1.5\n",
           "Date,Rate\n45304,1.5\n45306,3\n",
           "Date,Rate\n20240113,1.5\n20240115,3\n",
           "Well,Date,Oil,Gas\nA-1,2024-01-13,1.5,9\nA-12,2024-01-13,7,9\nA-1,2024-01-15,3,9",
           "Date,Oil,Cum oil\n2024-01-13,1.5,0\n2024-01-15,3,3\n",
           "Date,A-12 rate,A-1 rate\n2024-01-13,7,1.5\n2024-01-14,8,1.5\n2024-01-15,7,3\n",
           "Date,Oil (m3)\n2024-01-13,3\n2024-01-15,6\n",
       }) {
    const auto [controls, warnings] = schedule_in(text);
    ASSERT_EQ(controls.size(), 2) << text;
    EXPECT_DOUBLE_EQ(controls[1].from, 2) << text;
    EXPECT_DOUBLE_EQ(controls[0].rate, 1.5) << text;
    EXPECT_DOUBLE_EQ(controls[1].rate, 3) << text;
    EXPECT_TRUE(warnings.empty()) << text;
  }
}

TEST(Schedules, ConvertUnitsAndSigns) {
  EXPECT_DOUBLE_EQ(schedule_in("day,BHP (psig)\n0,100\n").controls[0].value.value_or(0),
                   6.894757293168 + 1.01325);
  EXPECT_DOUBLE_EQ(schedule_in("day,Injection (bbl/day)\n0,100\n").controls[0].rate,
                   -15.8987294928);
  EXPECT_DOUBLE_EQ(
      schedule_in("day,Oil,Gas MMscf/d\n0,7,2\n", {"A-1", units_for_gas(kUnitSystems[0]), true})
          .controls[0]
          .rate,
      2000);
}

TEST(Schedules, TellOfBlankDays) {
  const char* text = "Date,Rate\n2024-01-13,5\n2024-01-14,\n2024-01-15,#N/A\n";
  const auto [controls, warnings] = schedule_in(text);
  EXPECT_EQ(controls.size(), 1);
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_TRUE(warnings[0].starts_with("s.csv:3: this row has no value"));
  EXPECT_EQ(schedule_in(text, {.well = "A-1", .units = kUnitSystems[1], .shuts_on_blanks = true})
                .controls.back(),
            (Control{1, {}, 0}));
}

TEST(Schedules, RefuseWhatCanBeReadInTwoWays) {
  for (const auto& [text, cause] : std::vector<std::pair<const char*, const char*>>{
           {"Date,Rate\n01/01/2024,1\n01/02/2024,2\n",
            "s.csv:3: \"01/02/2024\" may be 2024-02-01 or 2024-01-02"},
           {"Date,Rate\n13/01/2024,1\n01/14/2024,2\n", "no date with the day first"},
           {"Date,Rate\n2024-01-13,1\n2024-02-30,2\n2024-03-01,2\n",
            "s.csv:3: this line has no time"},
           {"Date,Rate\n2024-01-13,1\n2024-01-13,2\n", "another row has this time"},
           {"day,Rate\n1,1\n3,2\n2,2\n", "out of order"},
           {"day,Rate,BHP\n1,1,100\n", "both a rate and a pressure"},
           {"day,Oil,Water\n1,1,100\n", "not clear which column"},
           {"day,Rate (Mscf/d)\n1,1\n", "cannot be converted to m3/day"},
           {"day,Rate\n1,1,500\n2,3\n", "3 cells for 2 columns"},
       })
    EXPECT_NE(refusal_of_schedule(text).find(cause), std::string::npos)
        << refusal_of_schedule(text);
}

}  // namespace
}  // namespace anisotet
