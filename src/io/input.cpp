#include "io/input.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "anisotet/error.hpp"
#include "core/memory.hpp"
#include "io/input_guard.hpp"
#include "io/text.hpp"

namespace anisotet {

void refuse_input(const std::filesystem::path& path, int code) {
  throw InputError(fmt::format("{}: cannot read: {}; check the path", path.string(),
                               std::generic_category().message(code)));
}

std::string read_bytes(const std::filesystem::path& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             &std::fclose);
  if (!file) refuse_input(path, errno);
  note_input(path);
  std::error_code no_size;  // A pipe has none.
  const std::uintmax_t expected = std::filesystem::file_size(path, no_size);
  std::string bytes;
  bytes.reserve(no_size ? 4096 : expected + 1);
  claim_pages(bytes.data(), bytes.capacity());
  bytes.resize(bytes.capacity());
  std::size_t size = 0;
  while ((size += std::fread(&bytes[size], 1, bytes.size() - size, file.get())) == bytes.size()) {
    bytes.resize(2 * size);
  }
  if (std::ferror(file.get())) refuse_input(path, errno);
  bytes.resize(size);
  return bytes;
}

std::string read_data_file(const std::filesystem::path& path) {
  std::string bytes = read_bytes(path);
  if (is_utf16(bytes)) return decode_text(bytes);
  if (bytes.starts_with(kByteOrderMark)) bytes.erase(0, kByteOrderMark.size());
  return bytes;
}

std::string extension_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string());
}

bool is_medit(const std::filesystem::path& path) {
  return extension_of(path) == ".mesh" || extension_of(path) == ".meshb";
}

std::filesystem::path file_beside(const std::filesystem::path& path, std::string extension) {
  std::filesystem::path other = path;
  std::error_code ignored;
  if (std::filesystem::exists(other.replace_extension(extension), ignored)) return other;
  for (char& c : extension) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  if (std::filesystem::exists(other.replace_extension(extension), ignored)) return other;
  return {};
}

}  // namespace anisotet
