#pragma once

#include "report/history.hpp"
#include "run/result_files.hpp"

namespace anisotet {

/// Writes the output times of a run as they come, at a cost that does not grow with their number.
/// Whenever the run is killed, the folder holds files of one run only.
class SeriesFiles {
 public:
  /// The options must outlive it.
  SeriesFiles(const Case& input, const SolveOptions& options)
      : options_(options), own_files_(result_files(input)) {}

  /// Adds the history's last moment. The first takes the place of all that was there.
  void add(const History& history, const Mesh& result);

 private:
  void remove_earlier_results() const;

  const SolveOptions& options_;
  std::vector<std::string> own_files_;
  std::size_t rows_ = 0, history_bytes_ = 0, series_bytes_ = 0;
};

}  // namespace anisotet
