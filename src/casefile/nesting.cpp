#include "casefile/nesting.hpp"

#include <algorithm>

namespace anisotet {
namespace {

/// The position after the string that starts at `begin`.
std::size_t end_of_string(std::string_view toml, std::size_t begin) {
  const char quote = toml[begin];
  const std::string_view triple = quote == '"' ? R"(""")" : "'''";
  const bool spans_lines = toml.substr(begin).starts_with(triple);
  for (std::size_t at = begin + (spans_lines ? triple.size() : 1); at < toml.size(); ++at) {
    if (toml[at] == '\\' && quote == '"') {
      ++at;
    } else if (spans_lines && toml.substr(at).starts_with(triple)) {
      return std::min(toml.size(), toml.find_first_not_of(quote, at));
    } else if (!spans_lines && (toml[at] == quote || toml[at] == '\n')) {
      return at + 1;
    }
  }
  return toml.size();
}

}  // namespace

std::optional<std::size_t> line_nested_too_deep(std::string_view toml) {
  std::size_t dots = 0, open = 0;
  for (std::size_t at = 0; at < toml.size();) {
    const char c = toml[at];
    if (c == '.') ++dots;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '[' || c == '{') ++open;
    if ((c == ']' || c == '}') && open > 0) --open;
    if (std::max(dots, open) > kDeepestNesting) {
      return 1 + std::count(toml.begin(), toml.begin() + at, '\n');
    }
    at = c == '"' || c == '\'' ? end_of_string(toml, at) : c == '#' ? toml.find('\n', at) : at + 1;
  }
  return {};
}

}  // namespace anisotet
