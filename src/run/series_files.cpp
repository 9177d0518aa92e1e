#include "run/series_files.hpp"

#include "io/write.hpp"
#include "report/csv.hpp"

namespace anisotet {

void SeriesFiles::remove_earlier_results() const {
  // The summary goes first, since it vouches for the others.
  remove_result(kSummaryFile, options_);
  remove_series(options_);
  for (const std::string& name : own_files_) remove_result(name, options_);
  remove_result(section_file("violation"), options_);
  for (const std::string name : {kSolutionFile, kQuadraticFile}) {
    remove_result(name, options_);
    remove_result(in_pieces(name), options_);
  }
}

void SeriesFiles::stage(std::size_t number, const Mesh& result) {
  stage_mesh(staged_, options_.out / moment_file(number), result, {VtuCells::tetrahedra});
}

void SeriesFiles::commit(const History& history) {
  const std::size_t number = history.moments.size() - 1;
  if (number == 0) remove_earlier_results();
  staged_.commit();

  const auto extend = [&](const char* name, std::size_t& size, std::size_t dropped,
                          const std::string& more, const std::function<std::string()>& whole) {
    if (number > 0 && replace_end(options_.out / name, size, dropped, more)) {
      size += more.size() - dropped;
      return;
    }
    const std::string text = whole();
    write_file(options_.out / name, text);
    size = text.size();
  };
  const std::size_t first_row = number == 0 ? 0 : rows_;
  rows_ = history.course.steps.size();
  extend(kHistoryFile, history_bytes_, 0, to_csv(history_columns(history, first_row), false),
         [&] { return to_csv(history_columns(history)); });
  extend(kSeriesFile, series_bytes_, kEndOfPvd.size(), to_pvd(history, number),
         [&] { return to_pvd(history); });
}

}  // namespace anisotet
