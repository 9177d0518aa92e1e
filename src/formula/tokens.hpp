#pragma once

#include <string_view>

namespace anisotet {

bool is_number_token(std::string_view token);
bool is_name_token(std::string_view token);

/// Takes a number, a name or an operator off the front of a text. Empty at its end.
std::string_view next_token(std::string_view& text);

}  // namespace anisotet
