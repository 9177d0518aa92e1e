#pragma once

#include "io/output.hpp"
#include "report/resume_record.hpp"
#include "run/result_files.hpp"

namespace anisotet {

/// Writes the output times of a run as they come, at a cost that does not grow with their number.
/// Whenever the run is killed, the folder holds files of one run only, and all that it takes to go
/// on from the last output time.
class SeriesFiles {
 public:
  /// The options must outlive it.
  SeriesFiles(const Case& input, const SolveOptions& options)
      : options_(options),
        own_files_(result_files(input)),
        fingerprint_(input.fingerprint),
        staged_(Team::current()) {}

  /// The output times of a run of this case that was cut short. The last has its checkpoint whole.
  /// Throws InputError if the folder holds no such run.
  std::vector<ResumeRecord> take_up(const Case& input);

  /// Writes the solution of an output time, and any checkpoint's mesh, under temporary names.
  void stage(std::size_t number, const Mesh& result, std::optional<Checkpoint> checkpoint);

  /// Puts those in place as the history's last moment. The first replaces all that was there.
  void commit(const History& history);

 private:
  void remove_earlier_results() const;
  void extend_tables(const History& history);

  const SolveOptions& options_;
  std::vector<std::string> own_files_;
  std::uint64_t fingerprint_;
  OutputSet staged_;
  std::optional<Checkpoint> checkpoint_;
  std::string records_;  ///< All of the resume file.
  std::size_t rows_ = 0, history_bytes_ = 0, series_bytes_ = 0;
};

}  // namespace anisotet
