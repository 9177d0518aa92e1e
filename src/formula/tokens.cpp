#include "formula/tokens.hpp"

#include <algorithm>
#include <cctype>

namespace anisotet {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_letter(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalpha(byte) != 0 || c == '_' || byte > 127;
}

}  // namespace

bool is_number_token(std::string_view token) {
  return !token.empty() && (is_digit(token[0]) || token[0] == '.');
}

bool is_name_token(std::string_view token) { return !token.empty() && is_letter(token[0]); }

std::string_view next_token(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n\v\f\r"), text.size()));
  std::size_t end = std::min<std::size_t>(1, text.size());
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  if (is_number_token(text)) {
    while (is_digit(at(end)) || at(end) == '.') ++end;
    const std::size_t digits = end + (at(end + 1) == '-' || at(end + 1) == '+' ? 2 : 1);
    if ((at(end) == 'e' || at(end) == 'E') && is_digit(at(digits))) {
      for (end = digits; is_digit(at(end));) ++end;
    }
  } else if (is_name_token(text)) {
    while (is_letter(at(end)) || is_digit(at(end))) ++end;
  } else {
    for (const std::string_view pair : {"**", "<=", ">=", "==", "!=", "&&", "||"}) {
      if (text.starts_with(pair)) end = 2;
    }
  }
  const std::string_view token = text.substr(0, end);
  text.remove_prefix(end);
  return token;
}

}  // namespace anisotet
