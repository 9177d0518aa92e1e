#include "jobs/study.hpp"

#include <cmath>

#include "casefile/settings.hpp"
#include "io/folder_lock.hpp"
#include "io/output.hpp"
#include "report/csv.hpp"
#include "report/pages.hpp"
#include "run/summarise.hpp"

namespace anisotet {
namespace {

struct PlannedRun {
  Document document;
  std::size_t elements;
};

/// Checks every metric and size before the first run takes its time.
std::vector<PlannedRun> plan_runs(Document document, const StudyPlan& plan) {
  // The study sets the counts, so a tolerance in the file would only change the order unseen.
  for (Entry& table : document.root.children) {
    if (table.name != "adapt") continue;
    std::erase_if(table.children,
                  [](const Entry& key) { return key.name == "tolerance" && !key.overridden; });
  }
  const Scope scope(document.root["constants"]);
  const bool has_cells = document.root["mesh"].one_of({"file", "box"}).name == "box";
  std::vector<PlannedRun> runs;
  for (const std::string& metric : plan.metrics) {
    for (const std::string& elements : plan.elements) {
      Document variant = document;
      variant.set("adapt.metric=" + metric, "--metrics");
      variant.set("adapt.elements=" + elements, "--elements");
      const AdaptOptions options = read_adapt(variant.root, scope);
      if (options.metric == MetricKind::none && !has_cells) {
        // No size changes this mesh, so it is solved on once.
        runs.push_back({document, 0});
        runs.back().document.set("adapt.metric=none");
        break;
      }
      runs.push_back({std::move(variant), options.elements});
    }
  }
  return runs;
}

std::optional<double> observed_order(const Summary& before, const Summary& now) {
  const Figures &first = before.rounds.back(), &second = now.rounds.back();
  if (before.metric != now.metric || !first.errors || !second.errors) return {};
  const double order = 3 * std::log(first.errors->l2 / second.errors->l2) /
                       std::log(double(second.elements) / double(first.elements));
  return std::isfinite(order) ? std::optional(order) : std::nullopt;
}

}  // namespace

std::vector<StudyRow> run_study(const Document& document, const StudyPlan& plan,
                                const Progress& progress,
                                const std::function<void(const StudyRow&)>& on_row) {
  require_steady(document);
  const std::vector<PlannedRun> runs = plan_runs(document, plan);
  const FolderLock lock(plan.out);
  std::vector<StudyRow> rows;
  std::vector<Section> sections;
  for (const PlannedRun& run : runs) {
    notify(progress, "reading", 0);
    Case input = load_case(run.document);
    for (const char* name : {"study.csv", "study.json", "study.html", "study.png"})
      require_writable(plan.out / name);
    SolvedCase solved = solve_case(std::move(input), {progress});
    sections.push_back(
        draw_study_section(solved.adapted, section_planes(solved.input), solved.input.problem));
    const auto order =
        rows.empty() ? std::nullopt : observed_order(rows.back().summary, solved.summary);
    rows.push_back({run.elements, std::move(solved.summary), order});

    OutputSet files;
    files.add(plan.out / "study.csv", to_csv(rows));
    files.add(plan.out / "study.json", to_json(rows));
    files.add(plan.out / "study.html", study_page(rows, sections));
    files.add(plan.out / "study.png", study_png(rows, sections));
    files.commit();
    if (on_row) on_row(rows.back());
  }
  return rows;
}

}  // namespace anisotet
