#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace anisotet {

/// No key of a case lies near this deep. Parsers recurse, so thousands would overflow the stack.
inline constexpr std::size_t kDeepestNesting = 32;

/// The first line of a TOML text with more dotted parts in a key, or more open brackets, than that.
std::optional<std::size_t> line_nested_too_deep(std::string_view toml);

}  // namespace anisotet
