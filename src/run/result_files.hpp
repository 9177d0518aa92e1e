#pragma once

#include <filesystem>
#include <string>

#include "anisotet/solve.hpp"
#include "casefile/case.hpp"
#include "core/team.hpp"
#include "report/history.hpp"

namespace anisotet {

inline constexpr const char *kSolutionFile = "solution.vtu", *kQuadraticFile = "quadratic.vtu",
                            *kHighOrderFile = "high-order.vtu", *kSummaryFile = "summary.json",
                            *kReportFile = "report.html", *kRatesFile = "rates.csv",
                            *kPressureFile = "pressure.grdecl", *kCellsFile = "cells.vtu",
                            *kInflowFile = "well-inflow.csv", *kHistoryFile = "history.csv",
                            *kSeriesFile = "solution.pvd";

/// Those that hold the solution, each from a higher order on than the one before.
inline constexpr std::array kSolutionFiles{kSolutionFile, kQuadraticFile, kHighOrderFile};
/// The latest mesh of a run on several ranks, from which another can go on.
inline constexpr const char* kRoundFile = "round.pvtu";

/// What a run in time goes on from: a record of each output time, and the state at the last.
inline constexpr const char* kResumeFile = "resume.bin";
inline std::string state_file(std::size_t number, bool in_pieces) {
  return "resume-" + moment_file(number, in_pieces);
}

/// The name of a .vtu file that is in pieces.
inline std::string in_pieces(const std::string& name) {
  return std::filesystem::path(name).replace_extension(".pvtu").string();
}
/// The one of those two that the current team writes.
inline std::string on_this_team(const std::string& name) {
  return Team::current().is_alone() ? name : in_pieces(name);
}

inline std::string probe_file(const std::string& name) { return name + ".csv"; }
inline std::string section_file(const std::string& name) { return "section-" + name + ".png"; }

/// The names of the files that solving this case writes.
std::vector<std::string> result_files(const Case& input);

/// Throws InputError if any file that solving this case may write cannot be written, or would
/// replace an input or another output.
void require_result_files(const Case& input, const SolveOptions& options);

/// Takes away a file of an earlier run from the output folder, with any pieces, unless it is an
/// input.
void remove_result(const std::string& name, const SolveOptions& options);
/// The same for the frames of an earlier run in time, their list, and what it would go on from.
void remove_series(const SolveOptions& options);

}  // namespace anisotet
