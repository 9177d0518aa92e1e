#pragma once

#include "casefile/case.hpp"
#include "transient/state.hpp"

/// A run on several ranks keeps its latest mesh, in the case's working numbers, so that a job that
/// was cut short can go on from there.
namespace anisotet {

void keep_round(const std::filesystem::path& path, const Mesh& mesh);

/// Puts that mesh in the place of the starting one. Throws InputError if it is another case's.
void resume_from(const std::filesystem::path& path, Case& input);

/// A file that a run has written, spread over the current team. It does not count as an input, so
/// it may be replaced.
Mesh read_own_result(const std::filesystem::path& path);

/// Reads the mesh of a state in time. Throws InputError if it does not go with the case or the
/// state.
void read_state(const std::filesystem::path& path, const Case& input, State& state);

}  // namespace anisotet
