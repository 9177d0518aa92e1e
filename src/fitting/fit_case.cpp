#include "fitting/fit_case.hpp"

#include "anisotet/error.hpp"
#include "casefile/load_case.hpp"
#include "fitting/findings.hpp"
#include "io/gmsh/memory.hpp"
#include "io/output.hpp"
#include "report/csv.hpp"
#include "run/curves_of_run.hpp"
#include "run/result_files.hpp"
#include "run/summarise.hpp"

namespace anisotet {
namespace {

constexpr const char *kFitFile = "fit.json", *kFittedFile = "fitted.toml",
                     *kForecastFile = "forecast.csv";

void write_fit(const FitSummary& fit, const Document& fitted, const SolveOptions& options) {
  if (options.out.empty()) return;
  OutputSet files(Team::current());
  files.add(options.out / kFittedFile, to_toml(fitted, options.out));
  if (!fit.bands.empty()) files.add(options.out / kForecastFile, to_csv(forecast_columns(fit)));
  files.add(options.out / kFitFile, to_json(fit));
  files.commit();
  if (fit.bands.empty() && Team::current().leads()) remove_result(kForecastFile, options);
}

void require_fit(const Document& document, const SolveOptions& options) {
  const Entry& root = document.root;
  if (!root["fit"])
    root.fail("there is nothing to fit; add a [fit] table such as parameters = { k = [1, 1000] }");
  if (root["measured"].items().empty())
    root.fail("there is nothing to fit to; add a [[measured]] table with a file and a result");
  if (!options.resume.empty())
    throw InputError(
        "a fit goes on from its fitted.toml; give that as the case, with another folder for the "
        "results");
  if (!options.sensitivities.empty())
    throw InputError("a fit takes no sensitivities; solve its fitted.toml for them");
  if (options.out.empty()) return;
  std::vector<std::filesystem::path> paths;
  for (const char* name : {kFitFile, kFittedFile, kForecastFile})
    paths.push_back(options.out / name);
  for (const std::string& name : result_files(load_case(document)))
    paths.push_back(options.out / name);
  require_writable(paths);
}

}  // namespace

SolveOutcome fit_case(const Document& document, const SolveOptions& options,
                      const OnFitPoint& on_point) {
  const GmshMemory memory;
  const Coordinates coordinates(read_parameters(document));
  require_fit(document, options);
  // A search that looks beyond a plateau may pass through worse points.
  std::optional<Curves> best;
  std::optional<double> tolerance_of_best;
  const auto keep_point = [&](const Search& search) {
    const Trial& trial = search.trial();
    const FitSummary fit = findings_of(search, trial.point, trial.curves, false);
    const std::optional<double> tolerance = trial.start.adapt.tolerance;
    if (on_point) on_point(fit, tolerance);
    if (best && tolerance == tolerance_of_best &&
        search.misfit().residuals(*best).norm() < search.linearisation()->residuals.norm())
      return;
    best = trial.curves;
    tolerance_of_best = tolerance;
    write_fit(fit, coordinates.document_at(document, trial.point), options);
  };
  Search search(document, coordinates, options.progress, keep_point);
  const bool is_converged = search.run();

  const Eigen::VectorXd point = search.best_point();
  const Document fitted = coordinates.document_at(search.document(), point);
  ++search.runs;
  const auto add_fit = [&](SolvedCase& solved) {
    const Curves curves = curves_of(solved);
    FitSummary& fit = solved.summary.fit.emplace(findings_of(search, point, curves, is_converged));
    add_bands(search, curves, fit);
    solved.summary.warnings.insert(solved.summary.warnings.begin(), fit.warnings.begin(),
                                   fit.warnings.end());
    fit.warnings = solved.summary.warnings;
    write_fit(fit, fitted, options);
  };
  return run_case(load_case(fitted), options, {.progress = options.progress, .on_solved = add_fit});
}

}  // namespace anisotet
