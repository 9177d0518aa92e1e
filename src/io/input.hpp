#pragma once

#include <filesystem>
#include <string>

namespace anisotet {

/// Throws InputError for a file that the system could not read, with this error code.
[[noreturn]] void refuse_input(const std::filesystem::path& path, int code);

/// All of a file. Throws InputError if it cannot be read.
std::string read_bytes(const std::filesystem::path& path);

/// All of a file that may be text or binary: only a byte-order mark and UTF-16 are undone.
std::string read_data_file(const std::filesystem::path& path);

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

bool is_medit(const std::filesystem::path& path);

/// The file with this extension beside `path`, in lower or upper case. Empty if there is none.
std::filesystem::path file_beside(const std::filesystem::path& path, std::string extension);

}  // namespace anisotet
