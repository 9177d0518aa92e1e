#include "jobs/solve_document.hpp"

#include "anisotet/error.hpp"
#include "casefile/parameters.hpp"
#include "core/parallel.hpp"
#include "core/watch.hpp"
#include "fitting/sensitivities.hpp"
#include "io/folder_lock.hpp"
#include "io/gmsh/memory.hpp"
#include "io/output.hpp"
#include "io/write.hpp"
#include "run/result_files.hpp"

namespace anisotet {

namespace {

/// Applies the overrides, and does the work with its folder locked, on its threads, and under
/// watch.
SolveOutcome run_guarded(Document& document, const SolveOptions& options,
                         const std::function<SolveOutcome()>& work) {
  for (const std::string& assignment : options.overrides) document.set(assignment);
  if (!options.out.empty()) require_writable(options.out / kSummaryFile);
  if (!options.mesh_out.empty()) require_mesh_output(options.mesh_out);
  const FolderLock lock(options.out);
  SolveOutcome outcome;
  with_threads(options.threads, [&] {
    const Watch watch(options.progress);
    notify(options.progress, "reading", 0);
    outcome = work();
  });
  return outcome;
}

SolveOutcome run_with_sensitivities(const Document& document, const SolveOptions& options,
                                    Observer observer) {
  if (!options.resume.empty())
    throw InputError(
        "sensitivities need all meshes and steps of a run, so it cannot be resumed; start it anew");
  std::vector<std::string> constants;
  for (const std::string& name : options.sensitivities) {
    document.root.blame([&] { value_of_constant(document, name); });
    if (std::ranges::count(constants, name) == 0) constants.push_back(name);
  }
  const GmshMemory memory;
  Trail trail;
  Case start = load_case(document);
  start.adapt.trail = &trail;
  observer.on_solved = [&](SolvedCase& solved) {
    add_sensitivities(document, start, trail, constants, solved);
  };
  return run_case(start, options, observer);
}

}  // namespace

SolveOutcome solve_document(Document document, const SolveOptions& options, Observer observer) {
  observer.progress = options.progress;
  return run_guarded(document, options, [&] {
    return options.sensitivities.empty() ? run_case(load_case(document), options, observer)
                                         : run_with_sensitivities(document, options, observer);
  });
}

SolveOutcome fit_document(Document document, const SolveOptions& options,
                          const OnFitPoint& on_point) {
  return run_guarded(document, options, [&] { return fit_case(document, options, on_point); });
}

void require_steady(const Document& document) {
  if (const Entry& time = document.root["time"]) {
    time.fail("only `solve` takes a case in time; leave this table out");
  }
}

}  // namespace anisotet
