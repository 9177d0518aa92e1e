#pragma once

#include "casefile/entry.hpp"
#include "cli/arguments.hpp"

namespace anisotet {

/// A flag's value as an entry, so that it is checked as the case file's values are.
Entry flag_entry(std::string_view flag, const std::string& value);

/// The flags of `remesh`, with the names in them looked up in the mesh.
RemeshOptions remesh_options(const Arguments& arguments, const Mesh& mesh);

}  // namespace anisotet
