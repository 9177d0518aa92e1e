#include "run/write_results.hpp"

#include "discrete/flux.hpp"
#include "grids/grdecl_text.hpp"
#include "io/write.hpp"
#include "mesh/clean.hpp"
#include "remeshing/transfer.hpp"
#include "report/csv.hpp"
#include "report/pages.hpp"
#include "report/picture/rock_map.hpp"
#include "run/cell_results.hpp"
#include "run/evaluator.hpp"
#include "run/nodal_cells.hpp"
#include "run/probes.hpp"
#include "run/result_files.hpp"
#include "run/summarise.hpp"
#include "space/element_map.hpp"

namespace anisotet {
namespace {

Field quality_field(const char* name, const std::vector<float>& values) {
  return {name, 1, {values.begin(), values.end()}};
}

std::vector<double> shown_at(std::span<const Vec3> places, std::vector<double> u,
                             const Substitution& variable) {
  for (std::size_t v = 0; v < u.size() && variable; ++v) u[v] = variable.shown(places[v].z, u[v]);
  return u;
}

/// The final mesh as other programs want it: without fields, and joined again at its barriers.
Mesh bare_mesh(const SolvedCase& solved) {
  Mesh mesh = solved.adapted.whole.value_or(solved.adapted.mesh);
  mesh.curving.reset();
  solved.input.numbering.restore(mesh);
  const std::vector<Index>& original = solved.adapted.original;
  if (original.empty() || mesh.share) return mesh;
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
  add_warnings(outcome.summary, stage_mesh(files, folder / on_this_team(kSolutionFile),
                                           outcome.result.mesh, {VtuCells::tetrahedra}));
  for (const ProbeValues& probe : outcome.result.probes) {
    files.add(folder / probe_file(probe.name), to_csv(probe));
  }
  for (const Section& section : pictures.sections) {
    files.add(folder / section_file(section.name), section_png(section, outcome.summary.title));
  }
  const auto& production = outcome.summary.production;
  if (!production || production->wells.empty()) return;
  files.add(folder / kRatesFile, to_csv(*production));
  if (!files.holds(folder / kInflowFile)) files.add(folder / kInflowFile, inflow_csv(*production));
}

}  // namespace

Mesh result_mesh(Mesh mesh, const Adapted& adapted, const Problem& problem,
                 const Numbering& numbering) {
  mesh.cell_fields.push_back(
      flux_field(problem, adapted.solution.on(mesh), adapted.solution.verdict.bounds.range()));
  mesh.cell_fields.push_back(quality_field("q_ali", adapted.quality.q_ali));
  mesh.cell_fields.push_back(quality_field("q_eq", adapted.quality.q_eq));
  mesh.point_fields.push_back(
      {"u", 1, shown_at(mesh.points, adapted.solution.u, problem.variable)});
  mesh.curving.reset();
  numbering.restore(mesh);
  return mesh;
}

SolveOutcome finish_and_write(SolvedCase solved, const SolveOptions& options) {
  Stopwatch watch;
  notify(options.progress, "writing", 0);
  SolveOutcome outcome{{}, std::move(solved.summary)};
  auto& [result, summary] = outcome;
  Team& team = Team::current();
  OutputSet files(team);
  if (!options.mesh_out.empty()) {
    add_warnings(summary, stage_mesh(files, options.mesh_out, bare_mesh(solved)));
  }
  result.probes = sample_probes(solved.input.probes, solved.adapted.mesh, solved.adapted.solution,
                                summary.warnings);
  Pictures pictures;
  if (!options.out.empty()) {
    pictures = draw_pictures(solved.adapted, section_planes(solved.input), summary.warnings,
                             solved.input.problem);
    pictures.frames = std::move(solved.frames);
    if (solved.input.grid && team.leads())
      pictures.rock =
          draw_rock_map(solved.input.grid->grid(), section_planes(solved.input)[0].wells);
  }
  result.mesh = result_mesh(solved.adapted.mesh, solved.adapted, solved.input.problem,
                            solved.input.numbering);
  // Curved elements call for the file of the high orders too.
  const int order_of_files =
      has_curved_elements(solved.adapted.mesh) ? std::max(summary.order, 3) : summary.order;
  if (!options.out.empty() && summary.order > 1) {
    const MeshFunction u = solved.adapted.solution.on(solved.adapted.mesh);
    const auto stage = [&, &regions = result.mesh.regions](const char* name, const Space& space) {
      NodalCells cells = nodal_cells(u, space);
      cells.u = shown_at(cells.points, std::move(cells.u), solved.input.problem.variable);
      stage_nodal_cells(files, options.out / on_this_team(name), cells, regions);
    };
    stage(kQuadraticFile, Space(u.mesh(), solved.input.problem.barriers(), 2));
    if (order_of_files > 2) stage(kHighOrderFile, u.space());
  }
  if (const auto& rock = solved.input.grid; rock && !options.out.empty()) {
    const std::vector<double> pressures =
        cell_pressures(*rock, solved.adapted.mesh, solved.adapted.solution);
    files.add(options.out / kPressureFile, team.leads() ? grdecl_array("PRESSURE", pressures) : "");
    files.add(options.out / kCellsFile, team.leads() ? cells_vtu(rock->grid(), pressures) : "");
  }
  result.u = result.mesh.point_fields.back().values;
  if (team.is_alone()) {
    result.evaluator = std::make_shared<Evaluator>(std::move(solved.adapted.mesh), solved.input,
                                                   std::move(solved.adapted.solution));
  }
  if (!options.out.empty()) stage_results(options.out, pictures, outcome, files);
  add_phase(summary, "output", watch.lap());
  result.summary = to_json(summary);
  result.warnings = summary.warnings;
  if (summary.history) result.history = history_columns(*summary.history);
  if (!options.out.empty()) {
    files.add(options.out / kReportFile, team.leads() ? report_page(summary, pictures) : "");
    files.add(options.out / kSummaryFile, result.summary);
  }
  notify(options.progress, "writing", 1);
  files.commit();
  const bool violated = std::ranges::count(pictures.sections, "violation", &Section::name) > 0;
  if (options.out.empty() || !team.leads()) return outcome;
  // An earlier run's files would tell of a fault that is gone, or show another solution.
  if (!violated) remove_result(section_file("violation"), options);
  for (int from_order = 1; const std::string name : kSolutionFiles) {
    const bool is_written = order_of_files >= from_order++;
    if (!is_written || !team.is_alone()) remove_result(name, options);
    if (!is_written || team.is_alone()) remove_result(in_pieces(name), options);
  }
  if (summary.history) return outcome;
  std::error_code ignored;
  const bool was_in_time = std::filesystem::exists(options.out / kSeriesFile, ignored);
  if (was_in_time && std::ranges::count(result_files(solved.input), kHistoryFile) == 0)
    remove_result(kHistoryFile, options);
  remove_series(options);
  return outcome;
}

}  // namespace anisotet
