#pragma once

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// The `name` in a table, or else a word with the table's number from one.
std::string name_or_number(const Entry& table, std::string_view word, std::size_t position);

/// Adds the fractures of every [[fracture]] to a reservoir that has its wells. Returns the box
/// that the first file with one gives.
std::optional<Bounds3> read_fractures(const Document& document, const Scope& scope,
                                      Reservoir& reservoir);

}  // namespace anisotet
