#pragma once

#include "report/pictures.hpp"
#include "run/run_case.hpp"

namespace anisotet {

/// The adapted mesh, or a copy, with its fields and the user's numbers.
Mesh result_mesh(Mesh mesh, const Adapted& adapted, const Problem& problem,
                 const Numbering& numbering);

/// Samples the probes, and writes the files that the options ask for.
SolveOutcome finish_and_write(SolvedCase solved, const SolveOptions& options);

}  // namespace anisotet
