#include "jobs/solve_document.hpp"

#include "core/parallel.hpp"
#include "core/watch.hpp"
#include "io/folder_lock.hpp"
#include "io/output.hpp"
#include "io/write.hpp"
#include "run/result_files.hpp"

namespace anisotet {

SolveOutcome solve_document(Document document, const SolveOptions& options, Observer observer) {
  for (const std::string& assignment : options.overrides) document.set(assignment);
  if (!options.out.empty()) require_writable(options.out / kSummaryFile);
  if (!options.mesh_out.empty()) require_mesh_output(options.mesh_out);
  const FolderLock lock(options.out);
  observer.progress = options.progress;
  SolveOutcome outcome;
  with_threads(options.threads, [&] {
    const Watch watch(options.progress);
    notify(options.progress, "reading", 0);
    outcome = run_case(load_case(document), options, observer);
  });
  return outcome;
}

void require_steady(const Document& document) {
  if (const Entry& time = document.root["time"]) {
    time.fail("only `solve` takes a case in time; leave this table out");
  }
}

}  // namespace anisotet
