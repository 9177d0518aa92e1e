#include "cli/time_tables.hpp"

#include "cli/tables.hpp"
#include "core/format.hpp"

namespace anisotet {

std::string moment_line(const History& history, bool is_first_line) {
  const StepRecord& record = history.moments.back().record;
  const bool has_well = !history.wells.empty();
  std::string text;
  if (is_first_line || history.moments.size() == 1) {
    if (history.log.restarts > 0 && history.moments.size() == 1)
      text = "the errors have added up to more than the tolerance: starting again\n";
    text += fmt::format("{:>11} {:>6} {:>9} {:>11} {:>11} {:>7}  {}\n", "time", "steps", "elements",
                        "u_min", "u_max", "error",
                        has_well ? history.wells[0] + ": rate, pressure" : "content");
  }
  return text + fmt::format("{:>11.6g} {:>6} {:>9} {:>11.5g} {:>11.6g} {:>7}  {}\n", record.time,
                            history.log.steps.size(), record.elements, record.u_min, record.u_max,
                            record.error ? percentage(*record.error) : "",
                            has_well ? fmt::format("{:.5g}, {:.6g}", record.wells[0].rate,
                                                   record.wells[0].value)
                                     : fmt::format("{:.9g}", record.content));
}

std::string history_text(const History& history) {
  const StepRecord& last = history.moments.back().record;
  std::vector<std::string> totals;
  for (std::size_t w = 0; w < history.wells.size() && history.units; ++w) {
    totals.push_back(fmt::format("{}: {} {}", history.wells[w], cumulative_text(last, w),
                                 history.units->volume));
  }
  return labelled("time", fmt::format("{:.9g}{}, after {} steps and {} remeshings", last.time,
                                      history.units ? fmt::format(" {}", history.units->time) : "",
                                      history.log.steps.size(), history.log.remeshings)) +
         listed("produced", totals) +
         (history.units
              ? labelled("in place", fmt::format("{:.5g} {} at first, of which {} is recovered",
                                                 history.in_place(), history.units->volume,
                                                 percentage(history.recovery(last))))
              : "");
}

}  // namespace anisotet
