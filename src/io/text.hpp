#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace anisotet {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or Latin-1 (Windows-1252).
std::string decode_text(std::string_view bytes);

/// The decoded text of a file. Throws InputError if it cannot be read.
std::string read_text(const std::filesystem::path& path);

/// A name as UTF-8: unchanged if it is that already, and otherwise taken as Latin-1.
std::string to_utf8(std::string_view bytes);

/// The letters of a name, which is taken as to_utf8 takes it.
std::u32string code_points(std::string_view bytes);

bool is_utf16(std::string_view bytes);

/// Lowers ASCII letters only.
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);

}  // namespace anisotet
