#include "run/series_files.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "anisotet/error.hpp"
#include "io/input_guard.hpp"
#include "io/write.hpp"
#include "report/csv.hpp"
#include "run/resume.hpp"

namespace anisotet {

void SeriesFiles::remove_earlier_results() const {
  // The summary goes first, since it vouches for the others.
  remove_result(kSummaryFile, options_);
  remove_series(options_);
  for (const std::string& name : own_files_) remove_result(name, options_);
  remove_result(section_file("violation"), options_);
  for (const std::string name : kSolutionFiles) {
    remove_result(name, options_);
    remove_result(in_pieces(name), options_);
  }
}

std::vector<ResumeRecord> SeriesFiles::take_up(const Case& input) {
  const std::filesystem::path path = options_.out / kResumeFile;
  const auto refuse = [&](std::string_view why) {
    return InputError(fmt::format("--resume {}: {}", options_.resume.string(), why));
  };
  if (options_.out.empty() ||
      (!is_same_file(options_.resume, options_.out) && !is_same_file(options_.resume, path)))
    throw refuse(
        "a run in time goes on in its own folder; give that folder to both --resume and --out");
  std::ostringstream bytes;
  if (Team::current().leads()) bytes << std::ifstream(path, std::ios::binary).rdbuf();
  records_ = Team::current().from_leader(bytes.str());
  std::vector<ResumeRecord> records = resume_records(records_);
  std::optional<Checkpoint>* last = records.empty() ? nullptr : &records.back().checkpoint;
  if (!last || !*last)
    throw refuse(
        "no run has been cut short here after an output time; leave it out to start from the "
        "beginning");
  if (records.back().fingerprint != fingerprint_)
    throw refuse("that run had another case; only the keys of [adapt] may differ");
  read_state(options_.out / state_file(records.size() - 1, records.back().moment.is_in_pieces),
             input, (*last)->state);
  for (const ResumeRecord& record : records) rows_ += record.steps.size();
  return records;
}

void SeriesFiles::stage(std::size_t number, const Mesh& result,
                        std::optional<Checkpoint> checkpoint) {
  const bool in_pieces = !Team::current().is_alone();
  stage_mesh(staged_, options_.out / moment_file(number, in_pieces), result,
             {VtuCells::tetrahedra});
  checkpoint_ = std::move(checkpoint);
  if (checkpoint_)
    stage_mesh(staged_, options_.out / state_file(number, in_pieces),
               std::exchange(checkpoint_->state.mesh, {}));
}

void SeriesFiles::commit(const History& history) {
  Team& team = Team::current();
  const std::size_t number = history.moments.size() - 1;
  if (number == 0 && team.leads()) remove_earlier_results();
  team.wait_for_all();
  staged_.commit();
  if (!team.leads()) return;
  // What a run that was cut short has written of itself is out of date now.
  remove_result(kSummaryFile, options_);
  remove_result(moment_file(number, team.is_alone()), options_);
  extend_tables(history);
  if (history.is_finished) remove_result(kResumeFile, options_);
  remove_result(state_file(number, team.is_alone()), options_);
  if (number > 0)
    remove_result(state_file(number - 1, history.moments[number - 1].is_in_pieces), options_);
}

void SeriesFiles::extend_tables(const History& history) {
  const std::size_t number = history.moments.size() - 1;
  const auto extend = [&](const char* name, std::size_t& size, std::size_t dropped,
                          const std::string& more, const std::function<std::string()>& whole) {
    if (number > 0 && size > 0 && replace_end(options_.out / name, size, dropped, more)) {
      size += more.size() - dropped;
      return;
    }
    const std::string text = whole();
    write_file(options_.out / name, text);
    size = text.size();
  };
  const std::vector<StepRecord>& steps = history.log.steps;
  const std::size_t first_row = number == 0 ? 0 : rows_;
  rows_ = steps.size();
  extend(kHistoryFile, history_bytes_, 0, to_csv(history_columns(history, first_row), false),
         [&] { return to_csv(history_columns(history)); });
  extend(kSeriesFile, series_bytes_, kEndOfPvd.size(), to_pvd(history, number),
         [&] { return to_pvd(history); });
  if (history.is_finished) return;

  // It comes last, since it vouches for all that a resumed run needs.
  if (number == 0) records_.clear();
  const std::string record = to_bytes({fingerprint_,
                                       history.log,
                                       {steps.begin() + std::ptrdiff_t(first_row), steps.end()},
                                       history.moments.back(),
                                       std::move(checkpoint_)});
  std::size_t size = records_.size();
  records_ += record;
  extend(kResumeFile, size, 0, record, [&] { return records_; });
}

}  // namespace anisotet
