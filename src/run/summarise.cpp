#include "run/summarise.hpp"

#include "casefile/words.hpp"
#include "report/pictures.hpp"
#include "reservoir/production.hpp"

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
  if (!input.reservoir) return planes;
  if (planes.empty()) planes = middle_planes(input.reservoir->box);
  for (SectionPlane& plane : planes) {
    for (const Completions::Connection& well : input.reservoir->wells)
      plane.wells.push_back(well.path.points());
    for (const Completions::Connection& fracture : input.reservoir->fractures)
      plane.fractures.push_back(fracture.outline);
  }
  return planes;
}

KnownInflows estimated_inflows(const std::vector<Goal>& goals, const std::vector<Figures>& rounds) {
  KnownInflows inflows;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind != Goal::Kind::inflow) continue;
    if (const std::optional<ErrorEstimate>& estimate = rounds.back().estimate)
      inflows[goals[g].name] = estimate->goals[g].values;
  }
  return inflows;
}

Summary begin_summary(const Case& input, const Mesh& mesh, const Solution& solution,
                      const KnownInflows& inflows) {
  Summary summary;
  summary.title = input.title;
  summary.metric = word_for(MetricKind::none);
  summary.bounds_mode = word_for(BoundsMode::report);
  summary.order = solution.space.order();
  summary.outlets = input.outlets;
  summary.patches = input.patches;
  summary.warnings = input.warnings;
  if (const auto warning = hypre_warning()) summary.warnings.push_back(*warning);
  summary.files_read = input.files_read;
  if (input.reservoir) {
    summary.production =
        measure_production(*input.reservoir, mesh, input.problem, solution, inflows);
    if (!input.timeline)
      add_warnings(summary,
                   negative_pressure_warnings(*summary.production, input.problem, solution));
  }
  return summary;
}

}  // namespace anisotet
