#pragma once

#include "casefile/case.hpp"

/// A run on several ranks keeps its latest mesh, in the case's working numbers, so that a job that
/// was cut short can go on from there.
namespace anisotet {

void keep_round(const std::filesystem::path& path, const Mesh& mesh);

/// Puts that mesh in the place of the starting one. Throws InputError if it is another case's.
void resume_from(const std::filesystem::path& path, Case& input);

}  // namespace anisotet
