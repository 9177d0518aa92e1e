#include "run/result_files.hpp"

#include "io/input_guard.hpp"
#include "io/vtk/pvtu_write.hpp"
#include "io/write.hpp"
#include "report/history.hpp"

namespace anisotet {

void require_result_files(const Case& input, const SolveOptions& options) {
  std::vector<std::string> names{on_this_team(kSolutionFile), kSummaryFile, kReportFile};
  if (solver_options(input.adapt).order == 2) names.push_back(on_this_team(kQuadraticFile));
  if (!Team::current().is_alone()) names.emplace_back(kRoundFile);
  if (input.reservoir && !input.reservoir->wells.empty()) names.emplace_back(kRatesFile);
  for (const Probe& probe : input.probes) names.push_back(probe_file(probe.name));
  if (std::ranges::count(names, kRatesFile) > std::ranges::count(names, kInflowFile))
    names.emplace_back(kInflowFile);
  if (input.timeline) {
    names.insert(names.end(), {kHistoryFile, kSeriesFile});
    for (std::size_t k = 0; k < input.timeline->outputs.size(); ++k)
      names.push_back(moment_file(k));
  }
  for (const Plane& plane : input.sections) names.push_back(section_file(plane.name));
  if (input.sections.empty()) {
    for (const char* axis : {"x", "y", "z"}) names.push_back(section_file(axis));
  }

  std::vector<std::filesystem::path> paths;
  if (!options.out.empty()) {
    for (const std::string& name : names) paths.push_back(options.out / name);
    require_writable(options.out / section_file("violation"));
  }
  if (!options.mesh_out.empty()) {
    allow_mesh_in_place(input.mesh_file, options.mesh_out);
    paths.push_back(options.mesh_out);
  }
  require_writable(paths);
}

void remove_result(const std::string& name, const SolveOptions& options) {
  const std::filesystem::path path = options.out / name;
  std::error_code ignored;
  if (is_input(path) || is_same_file(path, options.mesh_out) ||
      !std::filesystem::remove(path, ignored) || path.extension() != ".pvtu")
    return;
  for (const std::filesystem::path& piece : earlier_pieces(path))
    std::filesystem::remove(piece, ignored);
}

}  // namespace anisotet
