#include "run/result_files.hpp"

#include "io/input_guard.hpp"
#include "io/vtk/pvtu_write.hpp"
#include "io/write.hpp"
#include "report/history.hpp"

namespace anisotet {

std::vector<std::string> result_files(const Case& input) {
  std::vector<std::string> names{on_this_team(kSolutionFile), kSummaryFile, kReportFile};
  const int order = highest_order(input.adapt);
  if (order > 1) names.push_back(on_this_team(kQuadraticFile));
  if (order > (input.adapt.surfaces.true_surface ? 1 : 2))
    names.push_back(on_this_team(kHighOrderFile));
  if (!Team::current().is_alone() && !input.timeline) names.emplace_back(kRoundFile);
  if (input.reservoir && !input.reservoir->wells.empty()) names.emplace_back(kRatesFile);
  if (input.grid) names.insert(names.end(), {kPressureFile, kCellsFile});
  for (const Probe& probe : input.probes) names.push_back(probe_file(probe.name));
  if (std::ranges::count(names, kRatesFile) > std::ranges::count(names, kInflowFile))
    names.emplace_back(kInflowFile);
  if (input.timeline) {
    names.insert(names.end(), {kHistoryFile, kSeriesFile, kResumeFile});
    for (std::size_t k = 0; k < input.timeline->outputs.size(); ++k)
      names.push_back(moment_file(k, !Team::current().is_alone()));
  }
  for (const Plane& plane : input.sections) names.push_back(section_file(plane.name));
  if (input.sections.empty()) {
    for (const char* axis : {"x", "y", "z"}) names.push_back(section_file(axis));
  }
  return names;
}

void require_result_files(const Case& input, const SolveOptions& options) {
  std::vector<std::filesystem::path> paths;
  if (!options.out.empty()) {
    for (const std::string& name : result_files(input)) paths.push_back(options.out / name);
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
  // A link or a pipe is the user's own way to where the next result is to go.
  if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(path, ignored)) ||
      is_input(path) || is_same_file(path, options.mesh_out) ||
      !std::filesystem::remove(path, ignored) || path.extension() != ".pvtu")
    return;
  for (const std::filesystem::path& piece : earlier_pieces(path))
    std::filesystem::remove(piece, ignored);
}

void remove_series(const SolveOptions& options) {
  remove_result(kResumeFile, options);
  remove_result(kSeriesFile, options);
  std::vector<std::string> frames;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(options.out, ignored)) {
    constexpr std::string_view kOfState = "resume-";
    if (std::string name = entry.path().filename();
        is_moment_file(name.starts_with(kOfState) ? name.substr(kOfState.size()) : name))
      frames.push_back(std::move(name));
  }
  for (const std::string& name : frames) remove_result(name, options);
}

}  // namespace anisotet
