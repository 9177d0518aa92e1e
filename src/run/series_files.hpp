#pragma once

#include "io/output.hpp"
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

  /// Writes the solution of an output time under a temporary name.
  void stage(std::size_t number, const Mesh& result);
  /// Puts that in place as the history's last moment. The first replaces all that was there.
  void commit(const History& history);

 private:
  void remove_earlier_results() const;

  const SolveOptions& options_;
  std::vector<std::string> own_files_;
  OutputSet staged_;
  std::size_t rows_ = 0, history_bytes_ = 0, series_bytes_ = 0;
};

}  // namespace anisotet
