#include "run/solve_case.hpp"

#include "casefile/settings.hpp"
#include "core/parallel.hpp"
#include "core/watch.hpp"
#include "estimate/bracket.hpp"
#include "io/folder_lock.hpp"
#include "io/input_guard.hpp"
#include "io/write.hpp"
#include "run/accuracy_notes.hpp"
#include "run/curved_body.hpp"
#include "run/result_files.hpp"
#include "run/resume.hpp"
#include "run/solve_in_time.hpp"
#include "run/write_results.hpp"

namespace anisotet {

void add_phase(Summary& summary, const char* phase, double seconds) {
  if (summary.seconds.empty()) summary.seconds.emplace_back("total", 0);
  summary.seconds.back().second += seconds;
  summary.seconds.emplace(summary.seconds.end() - 1, phase, seconds);
}

void add_phases(Summary& summary, double setup, const PhaseSeconds& seconds) {
  add_phase(summary, "setup", setup);
  add_phase(summary, "solve", seconds.solve);
  add_phase(summary, "metric", seconds.metric);
  add_phase(summary, "remesh", seconds.remesh);
  if (summary.history) add_phase(summary, "transfer", seconds.transfer);
  add_phase(summary, "repair", seconds.repair);
  add_phase(summary, "estimate", seconds.estimate);
  add_phase(summary, "measure", seconds.measure);
}

void add_warnings(Summary& summary, const std::vector<std::string>& warnings) {
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
}

std::vector<SectionPlane> section_planes(const Case& input) {
  std::vector<SectionPlane> planes;
  planes.reserve(input.sections.size());
  for (const auto& [name, normal, point] : input.sections) planes.push_back({name, normal, point});
  return planes;
}

Summary begin_summary(const Document& document, const Case& input, const Mesh& mesh,
                      const Solution& solution) {
  Summary summary;
  summary.title = document.title;
  summary.metric = word_for(MetricKind::none);
  summary.bounds_mode = word_for(BoundsMode::report);
  summary.order = solution.space.order();
  summary.outlets = input.outlets;
  summary.patches = input.patches;
  summary.warnings = input.warnings;
  if (const auto warning = hypre_warning()) summary.warnings.push_back(*warning);
  summary.files_read = input.files_read;
  if (input.reservoir) {
    summary.production = measure_production(*input.reservoir, mesh, input.problem, solution);
    if (!input.timeline)
      add_warnings(summary,
                   negative_pressure_warnings(*summary.production, input.problem, solution));
  }
  return summary;
}

void require_steady(const Document& document) {
  if (const Entry& time = document.root["time"]) {
    time.fail("only `solve` takes a case in time; leave this table out");
  }
}

SolvedCase solve_case(const Document& document, const Listeners& listeners) {
  Stopwatch watch;
  notify(listeners.progress, "reading", 0);
  require_steady(document);
  Case input = load_case(document);
  if (listeners.on_load) listeners.on_load(input);
  const double setup = watch.lap();
  input.adapt.progress = listeners.progress;
  input.adapt.on_round = listeners.on_round;
  input.adapt.goals = goals_of(input);
  Adapted adapted;
  document.root.blame([&] {
    adapted = adapt_and_solve(std::move(input.mesh), input.problem,
                              leaving_room_for_shape(input, input.adapt));
  });
  add_shape_error(input, input.problem, input.adapt.goals, adapted);

  Summary summary = begin_summary(document, input, adapted.mesh, adapted.solution);
  summary.metric = word_for(input.adapt.metric);
  summary.bounds_mode = word_for(adapted.bounds);
  add_warnings(summary, adapted.warnings);
  Stopwatch assuring;
  document.root.blame([&] {
    summary.assurance =
        assure(input, input.problem, input.adapt, adapted, flow_bracket, summary.warnings);
  });
  summary.rounds = std::move(adapted.rounds);
  adapted.seconds.estimate += assuring.lap();
  add_phases(summary, setup, adapted.seconds);
  summary.seconds.back().second = setup + watch.lap();
  return {std::move(input), std::move(adapted), std::move(summary)};
}

SolveOutcome solve_and_write(Document document, const SolveOptions& options,
                             const std::function<void(const Figures&)>& on_round,
                             const MomentListener& on_moment, const std::filesystem::path& resume) {
  for (const std::string& assignment : options.overrides) document.set(assignment);
  if (!options.out.empty()) require_writable(options.out / kSummaryFile);
  if (!options.mesh_out.empty()) require_mesh_output(options.mesh_out);
  if (!resume.empty() && document.root["time"])
    throw InputError("--resume: only a steady case can go on from a round; leave it out");
  const FolderLock lock(options.out);
  const std::filesystem::path round_file = options.out / kRoundFile;
  const auto on_load = [&](Case& input) {
    if (!resume.empty()) resume_from(resume, input);
    allow_mesh_in_place(resume, round_file);
    require_result_files(input, options);
    if (!Team::current().is_alone() && !options.out.empty())
      input.adapt.on_mesh = [&](const Mesh& mesh) { keep_round(round_file, mesh); };
  };
  SolveOutcome outcome;
  with_threads(options.threads, [&] {
    const Watch watch(options.progress);
    outcome = document.root["time"]
                  ? solve_in_time(document, options, on_moment)
                  : finish_and_write(solve_case(document, {options.progress, on_round, on_load}),
                                     options);
  });
  return outcome;
}

SolveResult solve(const std::filesystem::path& case_file, const SolveOptions& options) {
  const InputGuard guard;
  return solve_and_write(read_document(case_file), options).result;
}

SolveResult solve_text(std::string_view toml, const SolveOptions& options,
                       const std::filesystem::path& folder) {
  const InputGuard guard;
  return solve_and_write(parse_document(toml, folder), options).result;
}

}  // namespace anisotet
