#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The tensors that a field of sizes, or of 6 or 9 components, stands for. `rows` is the field's
/// row for each vertex, unless it is empty. Errors start with `source`, and recall the `order` that
/// the numbers had in the file, where the field begins at `first_row`.
std::vector<Sym3> metric_in_field(const Field& field, const Mesh& mesh,
                                  const std::vector<Index>& rows, std::string_view source,
                                  std::string_view order, std::int64_t first_row = 0);

/// The same for the mesh's vertex field of this name.
std::vector<Sym3> metric_named(const std::string& name, const Mesh& mesh, std::string_view source);

}  // namespace anisotet
