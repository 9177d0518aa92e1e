#pragma once

#include "reservoir/tables/listed_columns.hpp"

namespace anisotet {

/// Tells the rows of a text from its titles, its header and its footers. `lines` are those of
/// `text`. If the first `listed` of them have given the table its headings, it needs no header.
void read_layout(std::string_view text, const TextLines& lines, std::size_t listed,
                 const KnowsHeading& knows, Table& table);

/// The name in a line such as "# WELL NAME: A-1" or "Well A-1".
std::optional<std::string> well_named_in(std::string_view line);

}  // namespace anisotet
