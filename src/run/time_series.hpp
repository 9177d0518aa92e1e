#pragma once

#include "report/pictures.hpp"
#include "run/accuracy_notes.hpp"
#include "run/series_files.hpp"
#include "transient/march.hpp"

namespace anisotet {

/// Gathers the output times of a run, and writes them as they come. The arguments must outlive it.
class TimeSeries {
 public:
  TimeSeries(const Case& input, const Timeline& timeline, const SolveOptions& options);

  /// Takes up what a run that was cut short has left in the options' folder.
  void resume(MarchOptions& marching);

  /// An output is either taken whole, or not at all if the run is stopped meanwhile.
  void add(Output& output);

  const History& history() const { return history_; }
  std::vector<std::string> warnings() const;
  std::optional<WorstMoment> worst_moment() const;
  /// What a run that is resumed has taken before.
  double seconds_before() const { return seconds_before_; }

  std::pair<History, std::vector<TimeFrame>> history_and_frames() && {
    return {std::move(history_), std::move(frames_)};
  }

 private:
  bool is_drawn(std::size_t number) const;
  void draw_again(std::size_t number);

  const Case& input_;
  const Timeline& timeline_;
  const SolveOptions& options_;
  SeriesFiles files_;
  History history_;
  std::vector<TimeFrame> frames_;
  double seconds_before_ = 0;
};

}  // namespace anisotet
