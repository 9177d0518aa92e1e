#include "run/solve_case.hpp"

#include "casefile/settings.hpp"
#include "core/parallel.hpp"
#include "estimate/bracket.hpp"
#include "fem/flux.hpp"
#include "io/child_process.hpp"
#include "io/input_guard.hpp"
#include "io/write.hpp"
#include "mesh/clean.hpp"
#include "report/csv.hpp"
#include "report/pages.hpp"
#include "run/accuracy_notes.hpp"
#include "run/probes.hpp"
#include "run/quadratic_mesh.hpp"
#include "run/result_files.hpp"

namespace anisotet {
namespace {

/// Adds a phase before the total, and to it.
void add_phase(Summary& summary, const char* phase, double seconds) {
  if (summary.seconds.empty()) summary.seconds.emplace_back("total", 0);
  summary.seconds.back().second += seconds;
  summary.seconds.emplace(summary.seconds.end() - 1, phase, seconds);
}

void add_warnings(Summary& summary, const std::vector<std::string>& warnings) {
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
}

Field quality_field(const char* name, std::vector<float> values) {
  return {name, 1, {values.begin(), values.end()}};
}

/// The final mesh with its fields.
Mesh take_result_mesh(SolvedCase& solved) {
  Adapted& adapted = solved.adapted;
  Mesh mesh = std::move(adapted.mesh);
  mesh.cell_fields.push_back(flux_field(solved.input.problem, adapted.solution.on(mesh)));
  mesh.cell_fields.push_back(quality_field("q_ali", std::move(adapted.quality.q_ali)));
  mesh.cell_fields.push_back(quality_field("q_eq", std::move(adapted.quality.q_eq)));
  mesh.point_fields.push_back({"u", 1, adapted.solution.u});
  solved.input.numbering.restore(mesh);
  return mesh;
}

/// The final mesh as other programs want it: without fields, and joined again at its barriers.
Mesh bare_mesh(const SolvedCase& solved) {
  Mesh mesh = solved.adapted.mesh;
  solved.input.numbering.restore(mesh);
  const std::vector<Index>& original = solved.adapted.original;
  if (original.empty()) return mesh;
  const auto join = [&](auto& elements) {
    for (auto& element : elements) {
      for (Index& v : element) v = original[v];
    }
  };
  join(mesh.tets);
  join(mesh.triangles);
  join(mesh.edges);
  clean_mesh(mesh);
  return mesh;
}

void stage_results(const std::filesystem::path& folder, const Pictures& pictures,
                   SolveOutcome& outcome, OutputSet& files) {
  add_warnings(outcome.summary, stage_mesh(files, folder / kSolutionFile, outcome.result.mesh,
                                           {VtuCells::tetrahedra}));
  for (const ProbeValues& probe : outcome.result.probes) {
    files.add(folder / probe_file(probe.name), to_csv(probe));
  }
  for (const Section& section : pictures.sections) {
    files.add(folder / section_file(section.name), section_png(section, outcome.summary.title));
  }
  const auto& production = outcome.summary.production;
  if (production && !production->wells.empty()) files.add(folder / kRatesFile, to_csv(*production));
}

SolveOutcome finish_and_write(SolvedCase solved, const SolveOptions& options) {
  Stopwatch watch;
  notify(options.progress, "writing", 0);
  SolveOutcome outcome{{}, std::move(solved.summary)};
  auto& [result, summary] = outcome;
  OutputSet files;
  if (!options.mesh_out.empty()) {
    add_warnings(summary, stage_mesh(files, options.mesh_out, bare_mesh(solved)));
  }
  result.probes = sample_probes(solved.input.probes,
                                solved.adapted.solution.on(solved.adapted.mesh), summary.warnings);
  Pictures pictures;
  if (!options.out.empty()) {
    pictures = draw_pictures(solved.adapted, section_planes(solved.input), summary.warnings);
  }
  result.mesh = take_result_mesh(solved);
  const bool quadratic = summary.order == 2;
  if (!options.out.empty() && quadratic) {
    write_quadratic_vtu(files.add(options.out / kQuadraticFile),
                        quadratic_cells(solved.adapted.solution.on(result.mesh)),
                        result.mesh.regions);
  }
  result.u = std::move(solved.adapted.solution.u);
  if (!options.out.empty()) stage_results(options.out, pictures, outcome, files);
  add_phase(summary, "output", watch.lap());
  result.summary = to_json(summary);
  result.warnings = summary.warnings;
  if (!options.out.empty()) {
    files.add(options.out / kReportFile, report_page(summary, pictures));
    files.add(options.out / kSummaryFile, result.summary);
  }
  notify(options.progress, "writing", 1);
  files.commit();
  const bool violated = std::ranges::count(pictures.sections, "violation", &Section::name) > 0;
  if (options.out.empty()) return outcome;
  // An earlier run's files would tell of a fault that is gone, or show another solution.
  const auto remove = [&](const std::string& name) {
    const std::filesystem::path path = options.out / name;
    std::error_code ignored;
    if (is_input(path) || is_same_file(path, options.mesh_out)) return;
    std::filesystem::remove(path, ignored);
  };
  if (!violated) remove(section_file("violation"));
  if (!quadratic) remove(kQuadraticFile);
  return outcome;
}

}  // namespace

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
  summary.files_read = input.files_read;
  if (input.reservoir) {
    summary.production = measure_production(*input.reservoir, mesh, input.problem, solution);
    add_warnings(summary, negative_pressure_warnings(*summary.production, input.problem, solution));
  }
  return summary;
}

SolvedCase solve_case(const Document& document, const Listeners& listeners) {
  Stopwatch watch;
  notify(listeners.progress, "reading", 0);
  const WhileWaiting waiting(listeners.progress);
  Case input = load_case(document);
  if (listeners.on_load) listeners.on_load(input);
  const double setup = watch.lap();
  input.adapt.progress = listeners.progress;
  input.adapt.on_round = listeners.on_round;
  input.adapt.goals = goals_of(input);
  Adapted adapted;
  document.root.blame(
      [&] { adapted = adapt_and_solve(std::move(input.mesh), input.problem, input.adapt); });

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
  add_phase(summary, "setup", setup);
  add_phase(summary, "solve", adapted.seconds.solve);
  add_phase(summary, "metric", adapted.seconds.metric);
  add_phase(summary, "remesh", adapted.seconds.remesh);
  add_phase(summary, "repair", adapted.seconds.repair);
  add_phase(summary, "estimate", adapted.seconds.estimate + assuring.lap());
  add_phase(summary, "measure", adapted.seconds.measure);
  summary.seconds.back().second = setup + watch.lap();
  return {std::move(input), std::move(adapted), std::move(summary)};
}

SolveOutcome solve_and_write(Document document, const SolveOptions& options,
                             const std::function<void(const Figures&)>& on_round) {
  for (const std::string& assignment : options.overrides) document.set(assignment);
  if (!options.out.empty()) require_writable(options.out / kSummaryFile);
  if (!options.mesh_out.empty()) require_mesh_output(options.mesh_out);
  const auto on_load = [&](const Case& input) { require_result_files(input, options); };
  SolveOutcome outcome;
  with_threads(options.threads, [&] {
    outcome =
        finish_and_write(solve_case(document, {options.progress, on_round, on_load}), options);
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
