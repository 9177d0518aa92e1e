#include "casefile/time_file.hpp"

#include <fmt/format.h>

#include "io/input.hpp"
#include "io/text.hpp"
#include "reservoir/tables/dates.hpp"

namespace anisotet {

TimeFile::TimeFile(const Entry& entry, const std::string& well, const Document& document,
                   double unit) {
  const std::filesystem::path path =
      (entry.is(Entry::Kind::table) ? entry.require("file", "\"data.csv\"") : entry)
          .file(document.folder);
  file = parse_time_table(read_text(path), path.string());
  if (!well.empty()) file.table.keep_well(well);
  const Entry& dates = entry["dates"];
  const auto order = TimeTable::DateOrder(
      dates ? 1 + dates.choice({"day first", "month first"}, "order of dates") : 0);
  times = file.sort_by_time(unit, order);
}

std::vector<double> TimeFile::times_in(const TimeUse& use) const {
  std::vector<double> all = times.values;
  for (double& time : all)
    time = times.are_dates ? (time - use.start.value_or(0)) / use.unit : time;
  return all;
}

std::string TimeFile::extent() const {
  const auto text = [&](double time) {
    return times.are_dates ? date_text(time) : fmt::format("{:g}", time);
  };
  return fmt::format("from {} to {}, from {}", text(times.values.front()),
                     text(times.values.back()), file.table.file);
}

std::string column_choice(const Entry& entry) {
  return !entry                          ? ""
         : entry.is(Entry::Kind::number) ? fmt::format("{}", entry.number)
                                         : entry.text();
}

}  // namespace anisotet
